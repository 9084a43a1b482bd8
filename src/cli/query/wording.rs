//! The parts of requests and answers, in words.

use std::borrow::Cow;

use super::time::{from_message, seconds};
use super::timing::Departure;
use crate::api::{self, location::Kind};
use crate::cli::terminal::say;

/// How many of a need's keywords are named.
const KEYWORDS_SHOWN: usize = 6;

/// Seconds are told in hours and minutes, and other units as they are.
pub fn cost(cost: f64, unit: &str) -> String {
    let whole = cost.round() as u64;
    match unit {
        "seconds" if whole >= 3_600 => {
            format!("{} h {:02} min {:02} s", whole / 3_600, whole / 60 % 60, whole % 60)
        }
        "seconds" if cost >= 60.0 => format!("{} min {:02} s", whole / 60, whole % 60),
        "seconds" => format!("{cost} s"),
        "" => cost.to_string(),
        unit => format!("{cost} {unit}"),
    }
}

pub fn count(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

pub fn location(location: Option<&api::Location>, snap: Option<api::Snap>) -> String {
    match location.and_then(|location| location.kind.as_ref()) {
        Some(Kind::Vertex(id)) => format!("vertex {id}"),
        Some(Kind::Place(id)) => format!("place {id}"),
        Some(Kind::Point(api::Point { lat, lon })) => {
            format!("{lat},{lon} ({:.0} m from the road)", snap.unwrap_or_default().distance_meters)
        }
        None => "the last stop".to_owned(),
    }
}

pub fn need(need: &api::Need) -> Cow<'_, str> {
    let spot = |location: &api::Location| match &location.kind {
        Some(Kind::Vertex(id) | Kind::Place(id)) => id.clone(),
        Some(Kind::Point(api::Point { lat, lon })) => format!("{lat},{lon}"),
        None => String::new(),
    };
    match (&need.at[..], &need.keywords[..]) {
        ([], []) => need.text.as_str().into(),
        ([], keywords) => keywords.join(" or ").into(),
        (at @ ([_] | [_, _] | [_, _, _]), _) => {
            format!("at {}", at.iter().map(spot).collect::<Vec<_>>().join(" or ")).into()
        }
        ([first, others @ ..], _) => format!("at {} or {} others", spot(first), others.len()).into(),
    }
}

/// Such as `get cash = atm, bank; wheelchair is yes; takes 5 min`.
pub fn need_as_understood(
    asked: &api::Need,
    understood: &api::NeedMatch,
    departure: Option<&Departure>,
) -> String {
    let shown: Vec<_> =
        understood.keywords.iter().take(KEYWORDS_SHOWN).map(|hit| hit.keyword.as_str()).collect();
    let kind = match understood.keywords.len() - shown.len() {
        _ if shown.is_empty() => need(asked).into_owned(),
        0 => format!("{} = {}", need(asked), shown.join(", ")),
        more => format!("{} = {} and {more} more", need(asked), shown.join(", ")),
    };
    let mut parts = vec![kind];
    parts.extend(understood.conditions.iter().map(condition));
    parts.extend(asked.duration.map(|duration| format!("takes {}", minutes(seconds(Some(duration))))));
    parts.extend(departure.and_then(|departure| window(asked, departure)));
    parts.join("; ")
}

pub fn condition(condition: &api::Condition) -> String {
    let (key, values) = (condition.attribute.as_str(), condition.values.join(" or "));
    match (key, values.is_empty(), condition.negate) {
        (_, true, false) => format!("has {key}"),
        (_, true, true) => format!("has no {key}"),
        ("name", false, false) => format!("named {values}"),
        ("name", false, true) => format!("not named {values}"),
        (_, false, false) => format!("{key} is {values}"),
        (_, false, true) => format!("{key} is not {values}"),
    }
}

fn window(need: &api::Need, departure: &Departure) -> Option<String> {
    let tell = |time| from_message(time).map(|time| departure.tell(time));
    Some(match (tell(need.earliest_start), tell(need.latest_start)) {
        (None, None) => return None,
        (Some(earliest), None) => format!("begins {earliest} or later"),
        (None, Some(latest)) => format!("begins by {latest}"),
        (Some(earliest), Some(latest)) if earliest == latest => format!("begins at {earliest}"),
        (Some(earliest), Some(latest)) => format!("begins {earliest} to {latest}"),
    })
}

/// A length of time to the minute, unless it is less than one.
pub fn minutes(seconds: f64) -> String {
    match (seconds / 60.0).round() as u64 {
        _ if seconds < 60.0 => format!("{seconds:.0} s"),
        minutes @ ..60 => format!("{minutes} min"),
        minutes if minutes % 60 == 0 => format!("{} h", minutes / 60),
        minutes => format!("{} h {:02} min", minutes / 60, minutes % 60),
    }
}

/// The id is always told, since it is what a later command can start from.
pub fn place(place: Option<&api::Place>) -> String {
    match place {
        None => String::new(),
        Some(place) if place.name.is_empty() && place.keywords.is_empty() => format!("[{}]", place.id),
        Some(place) => format!("{} [{}]", place_name(place), place.id),
    }
}

pub fn place_name(place: &api::Place) -> &str {
    if place.name.is_empty() { place.keywords.first().unwrap_or(&place.id) } else { &place.name }
}

/// Prints lines that begin with costs, aligned on the right.
pub fn print_cost_table(rows: &[(String, String)]) -> anyhow::Result<()> {
    let width = rows.iter().map(|(cost, _)| cost.chars().count()).fold(10, usize::max);
    rows.iter().try_for_each(|(cost, text)| say!("   {cost:>width$}  {text}"))
}

/// Gives the data the credit that its licence asks for.
pub fn print_attribution(about: &api::DescribeIndexResponse) -> anyhow::Result<()> {
    if about.attribution.is_empty() { Ok(()) } else { say!("Data: {}", about.attribution) }
}
