//! One line of text for each stop of a route.

use super::printer::needs_named;
use crate::api;
use crate::cli::query::time::{from_message, seconds};
use crate::cli::query::{Departure, wording};

/// A shorter way to the door is no more than crossing the pavement.
const NOTABLE_WALK_METERS: f64 = 15.0;
/// Times are shown to the minute.
const NOTABLE_WAIT_SECONDS: f64 = 30.0;

/// Such as `Aldi [n12]: groceries (40 m on foot)`.
pub fn untimed(request: &api::FindRoutesRequest, stop: &api::Stop) -> String {
    line(stop, &needs_named(request, &stop.needs), walk(stop).into_iter().collect())
}

/// Such as `17:52  Aldi [n12]: groceries 18:00-18:20 (wait 8 min, closes 20:00)`.
pub fn timed(
    request: &api::FindRoutesRequest,
    stop: &api::Stop,
    departure: &Departure,
    stop_seconds: f64,
) -> String {
    let Some(arrival) = from_message(stop.arrival_time) else { return untimed(request, stop) };
    let (mut visits, mut waiting, mut free_at) = (Vec::new(), -stop_seconds, arrival);
    for visit in &stop.visits {
        let (Some(start), Some(end)) = (from_message(visit.start_time), from_message(visit.end_time)) else {
            continue;
        };
        waiting += start.duration_since(free_at).as_secs_f64();
        free_at = end;
        let (need, from) = (needs_named(request, &[visit.need]).concat(), departure.tell(start));
        visits.push(if start < end {
            format!("{need} {from}-{}", departure.clock.briefly(end, start))
        } else if from == departure.tell(arrival) {
            need
        } else {
            format!("{need} {from}")
        });
    }
    // A closing time is within a day of the visit, so its day goes without saying.
    let closing =
        from_message(stop.closing_time).map(|time| format!("closes {}", departure.clock.briefly(time, time)));
    let remarks = [
        walk(stop),
        (waiting >= NOTABLE_WAIT_SECONDS).then(|| format!("wait {}", wording::minutes(waiting))),
        closing,
        stop.hours_assumed.then(|| "hours assumed".to_owned()),
    ];
    format!("{}  {}", departure.tell(arrival), line(stop, &visits, remarks.into_iter().flatten().collect()))
}

/// Such as `, ends 18:32, with 4 min of waiting`. Empty for a route that is not timed.
pub fn ending(route: &api::Route, departure: Option<&Departure>) -> String {
    let Some((departure, end)) = departure.zip(from_message(route.arrival_time)) else {
        return String::new();
    };
    match seconds(route.wait) {
        wait if wait >= NOTABLE_WAIT_SECONDS => {
            format!(", ends {}, with {} of waiting", departure.tell(end), wording::minutes(wait))
        }
        _ => format!(", ends {}", departure.tell(end)),
    }
}

fn walk(stop: &api::Stop) -> Option<String> {
    let meters = stop.access?.distance_meters;
    (meters >= NOTABLE_WALK_METERS).then(|| format!("{meters:.0} m on foot"))
}

fn line(stop: &api::Stop, visits: &[String], remarks: Vec<String>) -> String {
    let remarks = if remarks.is_empty() { String::new() } else { format!(" ({})", remarks.join(", ")) };
    format!("{}: {}{remarks}", wording::place(stop.place.as_ref()), visits.join(", "))
}
