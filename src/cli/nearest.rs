//! `korsp nearest`.

use jiff::SignedDuration;
use serde_json::json;

use super::query::geojson::FeatureCollection;
use super::query::gpx::Gpx;
use super::query::time::to_message;
use super::query::{
    ChoiceArgs, Departure, Format, MatchingArgs, Needs, Source, TimingArgs, Where, WrittenNeed, wording,
};
use super::terminal::{print_json, say};
use crate::api;
use crate::hours::{self, seconds_per_cost};

#[derive(clap::Args)]
pub struct Args {
    /// What to get done: free text such as "get cash", keywords:atm,bank for any of those, or
    /// at:WHERE,WHERE... for any of those locations
    need: WrittenNeed,
    /// Where from: LAT,LON, vertex:ID or place:ID. A bare ID is a vertex or, failing that, a place
    #[arg(long, value_name = "WHERE", allow_hyphen_values = true)]
    from: Where,
    /// How many places, up to 1000 [default: 10]
    #[arg(short, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    k: Option<u32>,
    #[command(flatten)]
    matching: MatchingArgs,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten, next_help_heading = "Choosing places")]
    choices: ChoiceArgs,
    #[command(flatten, next_help_heading = "Listing only what is open on arrival")]
    timing: TimingArgs,
    #[command(flatten)]
    source: Source,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let service = args.source.open()?;
    let about = service.describe()?;
    let origin = args.from.resolve(&service, "--from")?;
    let mut needs = Needs::one(&args.need, &service)?;
    args.choices.add_conditions(&mut needs)?;
    let departure = args.timing.is_given().then(|| args.timing.schedule(&mut needs, &about)).transpose()?;
    let need = needs.messages.remove(0);
    let found = service.find_nearest(api::FindNearestRequest {
        origin: Some(origin.clone()),
        need: Some(need.clone()),
        k: args.k.unwrap_or_default(),
        matching: args.matching.matching(),
        min_similarity: args.matching.min_similarity,
        departure_time: departure.as_ref().map(|departure| to_message(departure.time)),
        unknown_hours: args.timing.unknown_hours(),
        avoid_places: args.choices.avoided_places(),
    })?;
    match args.format {
        Format::Text => {
            say!("From   {}", wording::location(Some(&origin), found.origin))?;
            if let Some(Departure { clock, time }) = &departure {
                say!("Leave  {}", clock.in_full(*time))?;
            }
            let understood = found.need.unwrap_or_default();
            say!("Need   {}", wording::need_as_understood(&need, &understood, departure.as_ref()))?;
            say!()?;
            print_neighbors(&found.neighbors, departure.as_ref(), &about)
        }
        Format::Json => print_json(&found),
        Format::Geojson => {
            let mut features = FeatureCollection::begin(&about)?;
            for (rank, neighbor) in (1..).zip(&found.neighbors) {
                features.place(neighbor.place.as_ref(), json!({"rank": rank, "cost": neighbor.cost}))?;
            }
            features.end(None)
        }
        Format::Gpx => {
            let mut document = Gpx::default();
            for api::Neighbor { place, cost } in &found.neighbors {
                let Some(place) = place else { continue };
                document.waypoint(place, None, &wording::cost(*cost, &about.cost_unit));
            }
            document.print(&about)
        }
    }
}

fn print_neighbors(
    neighbors: &[api::Neighbor],
    departure: Option<&Departure>,
    about: &api::DescribeIndexResponse,
) -> anyhow::Result<()> {
    match (neighbors, departure) {
        ([], None) => say!("No such place can be reached from there.")?,
        ([], Some(_)) => say!("No such place that can be reached from there is open on arrival.")?,
        _ => {}
    }
    let arrival = |cost: f64| {
        let travel = SignedDuration::try_from_secs_f64(cost * seconds_per_cost(&about.cost_unit)?).ok()?;
        let departure = departure?;
        Some(format!("{}  ", departure.tell(departure.time.checked_add(travel).ok()?)))
    };
    let row = |found: &api::Neighbor| {
        let hours = departure.and(found.place.as_ref()).and_then(hours_remark).unwrap_or_default();
        let text = arrival(found.cost).unwrap_or_default() + &wording::place(found.place.as_ref()) + &hours;
        (wording::cost(found.cost, &about.cost_unit), text)
    };
    wording::print_cost_table(&neighbors.iter().map(row).collect::<Vec<_>>())?;
    wording::print_attribution(about)
}

/// The hours as the data has them, which tells a place that is known to be open from one that is assumed to be.
/// A point or vertex of `at:` has no keywords, and no hours to speak of.
fn hours_remark(place: &api::Place) -> Option<String> {
    match place.attributes.iter().find(|(key, _)| hours::is_hours_key(key)) {
        Some((_, hours)) => Some(format!(" ({hours})")),
        None => (!place.keywords.is_empty()).then(|| " (hours unknown)".to_owned()),
    }
}
