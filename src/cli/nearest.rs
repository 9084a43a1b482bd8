//! `korsp nearest`.

use serde_json::json;

use super::query::geojson::FeatureCollection;
use super::query::{Format, MatchingArgs, Source, Where, parse_need, wording};
use super::terminal::{print_json, say};
use crate::api;

#[derive(clap::Args)]
pub struct Args {
    /// What to get done: free text such as "get cash", or keywords:atm,bank for any of those
    #[arg(value_parser = parse_need)]
    need: api::Need,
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
    #[command(flatten)]
    source: Source,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let service = args.source.open()?;
    let origin = args.from.resolve(&service, "--from")?;
    let found = service.find_nearest(api::FindNearestRequest {
        origin: Some(origin.clone()),
        need: Some(args.need.clone()),
        k: args.k.unwrap_or_default(),
        matching: args.matching.matching(),
        min_similarity: args.matching.min_similarity,
        ..Default::default()
    })?;
    match args.format {
        Format::Text => print_text(&origin, &args.need, found, &service.describe()?),
        Format::Json => print_json(&found),
        Format::Geojson => {
            let mut features = FeatureCollection::begin(&service.describe()?)?;
            for (rank, neighbor) in (1..).zip(&found.neighbors) {
                features.place(neighbor.place.as_ref(), json!({"rank": rank, "cost": neighbor.cost}))?;
            }
            features.end(None)
        }
    }
}

fn print_text(
    origin: &api::Location,
    need: &api::Need,
    found: api::FindNearestResponse,
    about: &api::DescribeIndexResponse,
) -> anyhow::Result<()> {
    say!("From   {}", wording::location(Some(origin), found.origin))?;
    say!("Need   {}", wording::need_as_understood(need, &found.need.unwrap_or_default()))?;
    say!()?;
    if found.neighbors.is_empty() {
        say!("No such place can be reached from there.")?;
    }
    let row = |found: &api::Neighbor| {
        (wording::cost(found.cost, &about.cost_unit), wording::place(found.place.as_ref()))
    };
    wording::print_cost_table(&found.neighbors.iter().map(row).collect::<Vec<_>>())?;
    wording::print_attribution(about)
}
