//! What a place's attributes say of its hours, and of those of its services.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::network::{Place, normalize_keyword};

const KEY: &str = "opening_hours";

static SERVICES: LazyLock<Services> =
    LazyLock::new(|| toml::from_str(include_str!("services.toml")).expect("the tests load it"));

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Services {
    other_keywords: FxHashMap<String, Vec<String>>,
    detached: Vec<Detached>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Detached {
    keyword: String,
    hosts: Vec<String>,
    #[serde(default)]
    outdoors: Vec<String>,
    #[serde(default)]
    indoors: Vec<String>,
}

/// How a service's hours differ from those of its place.
pub enum Service<'a> {
    Own(&'a str),
    /// Open with the place, and perhaps for longer.
    Detached,
}

/// The tag, or a column with a header such as "Opening Hours".
pub fn is_hours_key(key: &str) -> bool {
    key == KEY || (key.len() == KEY.len() && normalize_keyword(key) == "opening hours")
}

pub fn hours_of(place: &Place) -> Option<&str> {
    let values = place.attributes.iter().filter(|(key, _)| is_hours_key(key));
    values.map(|(_, value)| value.trim()).find(|value| !value.is_empty())
}

/// For normalized keywords: one of the place's, and its first. `None` if the service keeps the place's hours.
pub fn service_of<'a>(place: &'a Place, keyword: &str, host: &str) -> Option<Service<'a>> {
    let names_service = |key: &str| {
        let name = (key.strip_prefix("opening_hours:")).or_else(|| key.strip_suffix(":opening_hours"));
        name.is_some_and(|name| {
            let mut others = SERVICES.other_keywords.get(name).into_iter().flatten();
            normalize_keyword(name) == keyword || others.any(|other| other == keyword)
        })
    };
    if let Some((_, hours)) = place.attributes.iter().find(|(key, _)| names_service(key)) {
        return Some(Service::Own(hours.trim()));
    }
    let detached =
        SERVICES.detached.iter().find(|detached| detached.keyword == keyword && keyword != host)?;
    if has_any(place, &detached.outdoors) {
        return Some(Service::Own("24/7"));
    }
    let is_detached =
        detached.hosts.iter().any(|listed| listed == host) && !has_any(place, &detached.indoors);
    is_detached.then_some(Service::Detached)
}

/// Whether the place is an object of OpenStreetMap, going by its id. In a places file, the one column of
/// hours holds for all keywords.
pub fn is_tagged(place: &Place) -> bool {
    place.id.strip_prefix(['n', 'w', 'r']).is_some_and(|number| number.parse::<i64>().is_ok())
}

/// Whether a thing that usually has no door, such as a cash machine, is behind somebody else's.
pub fn is_indoors(place: &Place) -> bool {
    has_any(place, &["indoor=yes", "location=indoor"])
}

fn has_any(place: &Place, tags: &[impl AsRef<str>]) -> bool {
    let has =
        |tag: &str| place.attributes.iter().any(|(key, value)| tag.split_once('=') == Some((key, value)));
    tags.iter().any(|tag| has(tag.as_ref()))
}
