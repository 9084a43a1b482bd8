//! The parts of requests and answers, in words.

use std::borrow::Cow;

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
    if need.keywords.is_empty() { need.text.as_str().into() } else { need.keywords.join(" or ").into() }
}

/// Such as `get cash = atm, bank`.
pub fn need_as_understood(asked: &api::Need, understood: &api::NeedMatch) -> String {
    let shown: Vec<_> =
        understood.keywords.iter().take(KEYWORDS_SHOWN).map(|hit| hit.keyword.as_str()).collect();
    let rest = match understood.keywords.len() - shown.len() {
        0 => String::new(),
        more => format!(" and {more} more"),
    };
    format!("{} = {}{rest}", need(asked), shown.join(", "))
}

/// The id is always told, since it is what a later command can start from.
pub fn place(place: Option<&api::Place>) -> String {
    let Some(api::Place { id, name, keywords, .. }) = place else { return String::new() };
    match (name.as_str(), keywords.first()) {
        ("", Some(keyword)) => format!("{keyword} [{id}]"),
        (name, _) => format!("{name} [{id}]"),
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_seconds_carries_into_minutes_and_hours() {
        let told = [0.0, 59.9, 119.6, 3_599.5].map(|seconds| cost(seconds, "seconds"));
        assert_eq!(told, ["0 s", "59.9 s", "2 min 00 s", "1 h 00 min 00 s"]);
        assert_eq!([cost(0.3, ""), cost(6e9, "metres")], ["0.3", "6000000000 metres"]);
    }
}
