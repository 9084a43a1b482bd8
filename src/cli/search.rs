//! `korsp search`.

use super::query::{PlainFormat, Source};
use super::terminal::{print_json, say};
use crate::api::{self, NameKind};

#[derive(clap::Args)]
pub struct Args {
    /// A name or its beginning, with a house number if you like
    text: String,
    /// Prefer what is near this point
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true, value_parser = parse_point)]
    near: Option<api::Point>,
    /// How many matches, up to 100 [default: 10]
    #[arg(short, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    k: Option<u32>,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    format: PlainFormat,
    #[command(flatten)]
    source: Source,
}

fn parse_point(text: &str) -> Result<api::Point, &'static str> {
    let degrees = |text: &str| text.trim().parse().ok();
    let point = text.split_once(',').and_then(|(lat, lon)| degrees(lat).zip(degrees(lon)));
    point.map(|(lat, lon)| api::Point { lat, lon }).ok_or("a point is written LAT,LON")
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let request =
        api::SearchNamesRequest { text: args.text.clone(), k: args.k.unwrap_or(0), near: args.near };
    let found = args.source.open()?.search_names(request)?;
    if args.format == PlainFormat::Json {
        return print_json(&found);
    }
    if found.matches.is_empty() {
        return say!("Nothing in the index has such a name.");
    }
    let locations = Vec::from_iter(found.matches.iter().map(location));
    let width = locations.iter().map(|location| location.chars().count()).max().unwrap_or(0);
    for (found, location) in found.matches.iter().zip(locations) {
        let facts = [kind(found), &found.vicinity].into_iter().filter(|fact| !fact.is_empty());
        say!("{location:<width$}  {} ({})", found.name, Vec::from_iter(facts).join(", "))?;
    }
    Ok(())
}

/// As `--from` and `--to` take it.
fn location(found: &api::NameMatch) -> String {
    match (&found.place, found.point.unwrap_or_default()) {
        (Some(place), _) => format!("place:{}", place.id),
        (None, point) => format!("{:.5},{:.5}", point.lat, point.lon),
    }
}

fn kind(found: &api::NameMatch) -> &str {
    match found.kind() {
        NameKind::Street => "street",
        NameKind::Address => "address",
        NameKind::Station => "station",
        NameKind::District => "district",
        NameKind::Place | NameKind::Unspecified => {
            found.place.as_ref().and_then(|place| place.keywords.first()).map_or("place", String::as_str)
        }
    }
}
