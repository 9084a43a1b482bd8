//! The fields of a request that concern time, checked and made relative to its departure.

use std::fmt::{Arguments, Display};

use pbjson_types::{Duration, Timestamp};

use super::{Coordinator, Error, fields};
use crate::api;
use crate::hours::{OpeningHours, UnknownHours};
use crate::network::seconds_per_cost;
use crate::search::timed::{Clock, NEVER, Time, VisitRule};

pub const SECOND: i64 = 1_000;
pub const DAY: i64 = 86_400 * SECOND;
const MAX_DAYS: i64 = 7;

/// What a `google.protobuf.Timestamp` can hold, less room for the longest errand at the end.
const FIRST_SECOND: i64 = -62_135_596_800;
const LAST_SECOND: i64 = 253_402_300_799;
const LAST_DEPARTURE: i64 = LAST_SECOND * SECOND - (MAX_DAYS + 2) * DAY;

pub struct Timing<'a> {
    pub hours: &'a OpeningHours,
    pub unknown: UnknownHours,
    /// In milliseconds since 1970.
    pub departure: i64,
    pub clock: Clock,
    /// One for each need.
    pub rules: Vec<VisitRule>,
}

impl Coordinator {
    /// `None` for a request without a departure time. Each need comes with the name of its field.
    pub(super) fn timing(
        &self,
        departure: Option<Timestamp>,
        unknown_hours: i32,
        needs: &[(&api::Need, String)],
    ) -> Result<Option<Timing<'_>>, Error> {
        let unknown = match fields::enumeration("unknown_hours", unknown_hours)? {
            api::UnknownHours::Unspecified | api::UnknownHours::Typical => UnknownHours::Typical,
            api::UnknownHours::Open => UnknownHours::Open,
            api::UnknownHours::Closed => UnknownHours::Closed,
        };
        let Some(departure) = departure else {
            return needs.iter().try_for_each(|(need, field)| check_untimed(need, field)).map(|()| None);
        };
        let departure = milliseconds(departure, "departure_time")?;
        if departure > LAST_DEPARTURE {
            return Err(Error::invalid(
                "departure_time",
                "is too near the end of the year 9999; leave earlier",
            ));
        }
        let rule =
            |(need, field): &(&api::Need, String)| visit_rule(need, departure, format_args!("{field}"));
        let rules = needs.iter().map(rule).collect::<Result<_, _>>()?;

        let manifest = &self.index.manifest;
        let lacks = |problem| Error::unsupported("departure_time", problem);
        if manifest.format_version == 1 {
            return Err(lacks("this index is of format 1, which has no opening hours; build it again"));
        }
        let seconds = seconds_per_cost(&manifest.contents.cost_unit).ok_or_else(|| {
            lacks(
                "this index's costs are not times; build it with a unit of time, such as --cost-unit seconds",
            )
        })?;
        let hours = self.hours.as_ref().ok_or_else(|| {
            lacks("this index has no time zone; build it with coordinates, or with --time-zone")
        })?;
        let clock = Clock::new(self.scale().to_real(1) * seconds);
        Ok(Some(Timing { hours, unknown, departure, clock, rules }))
    }
}

impl Timing<'_> {
    pub fn timestamp(&self, time: Time) -> Timestamp {
        let instant = self.departure + i64::from(time);
        Timestamp {
            seconds: instant.div_euclid(SECOND),
            nanos: instant.rem_euclid(SECOND) as i32 * 1_000_000,
        }
    }
}

pub fn seconds(time: Time) -> f64 {
    f64::from(time) / SECOND as f64
}

/// The latest end of a route, from a `max_cost` in seconds.
pub fn deadline(max_cost: Option<f64>) -> Result<Time, Error> {
    // The hair keeps a cost that was reported, such as 4.35, from falling just short of itself.
    max_cost.map_or(Ok(DAY as Time), |given| Ok((within_limit(given, MAX_DAYS, "max_cost")? + 1e-6) as Time))
}

pub fn stop_time(stop_cost: f64) -> Result<Time, Error> {
    Ok(within_limit(stop_cost, 1, "stop_cost")?.round() as Time)
}

/// Seconds as milliseconds.
fn within_limit(seconds: f64, days: i64, field: &str) -> Result<f64, Error> {
    let most = days * DAY / SECOND;
    if !(0.0..=most as f64).contains(&seconds) {
        let problem = format!("with a departure time, must be from 0 to {most} seconds, not {seconds:?}");
        return Err(Error::invalid(field, problem));
    }
    Ok(seconds * SECOND as f64)
}

fn check_untimed(need: &api::Need, field: &str) -> Result<(), Error> {
    let parts = [
        ("duration", need.duration.is_some()),
        ("earliest_start", need.earliest_start.is_some()),
        ("latest_start", need.latest_start.is_some()),
    ];
    match parts.into_iter().find(|&(_, is_set)| is_set) {
        Some((part, _)) => Err(Error::invalid(
            format_args!("{field}.{part}"),
            "needs a departure_time; set one, or leave this out",
        )),
        None => Ok(()),
    }
}

fn visit_rule(need: &api::Need, departure: i64, field: Arguments) -> Result<VisitRule, Error> {
    let instant = |given: Option<Timestamp>, part| {
        given.map(|given| milliseconds(given, format_args!("{field}.{part}"))).transpose()
    };
    let (earliest, latest) =
        (instant(need.earliest_start, "earliest_start")?, instant(need.latest_start, "latest_start")?);
    if let (Some(earliest), Some(latest)) = (earliest, latest)
        && latest < earliest
    {
        return Err(Error::invalid(
            format_args!("{field}.latest_start"),
            "is before earliest_start; swap them",
        ));
    }
    // A window that is over by the departure is empty, which is an answer and not a fault.
    let since_departure = |instant: i64| (instant - departure).clamp(0, NEVER.into()) as Time;
    let starts =
        earliest.map_or(0, since_departure)..latest.map_or(NEVER, |latest| since_departure(latest + 1));
    let duration = need.duration.map_or(Ok(0), |given| duration(given, format_args!("{field}.duration")))?;
    Ok(VisitRule { duration, starts })
}

fn duration(given: Duration, field: Arguments) -> Result<Time, Error> {
    let total = given.seconds.saturating_mul(SECOND).saturating_add(i64::from(given.nanos) / 1_000_000);
    if given.seconds < 0 || !(0..1_000_000_000).contains(&given.nanos) || total > DAY {
        return Err(Error::invalid(field, "must be from 0 to 24 hours"));
    }
    Ok(total as Time)
}

fn milliseconds(given: Timestamp, field: impl Display) -> Result<i64, Error> {
    if !(FIRST_SECOND..=LAST_SECOND).contains(&given.seconds) || !(0..1_000_000_000).contains(&given.nanos) {
        return Err(Error::invalid(field, "must be a time in the years 1 to 9999, in seconds since 1970"));
    }
    Ok(given.seconds * SECOND + i64::from(given.nanos) / 1_000_000)
}
