//! Which objects are worth drawing on a map, and as what.

use crate::import::tagging::Tags;
use crate::network::FeatureKind::{self, *};

/// The first that fits decides.
#[rustfmt::skip]
const WAYS: &[(&str, &[&str], FeatureKind)] = &[
    ("natural", &["coastline"], Coast),
    ("natural", &["water"], Water),
    ("waterway", &["riverbank", "dock"], Water),
    ("landuse", &["reservoir", "basin", "pond"], Water),
    ("waterway", &["river", "canal"], River),
    ("waterway", &["stream"], Stream),
    ("railway", &["rail", "light_rail", "narrow_gauge", "subway", "monorail"], Railway),
    ("railway", &["tram", "funicular"], Tram),
    ("leisure", &["park", "garden", "golf_course", "pitch", "playground"], Park),
    ("landuse", &["cemetery", "allotments", "recreation_ground", "village_green"], Park),
    ("landuse", &["forest"], Wood),
    ("natural", &["wood"], Wood),
    ("landuse", &["grass", "meadow", "farmland", "orchard", "vineyard"], Field),
    ("natural", &["grassland", "heath", "scrub", "wetland"], Field),
    ("place", &["square"], Square),
    ("highway", &["motorway", "motorway_link", "trunk", "trunk_link"], Highway),
    ("highway", &["primary", "primary_link", "secondary", "secondary_link"], MainStreet),
    ("highway", &["tertiary", "tertiary_link", "unclassified", "residential", "living_street", "pedestrian"], Street),
    ("highway", &["service", "track", "footway", "cycleway", "path", "steps"], Path),
];

const SPOTS: &[(&str, &[&str], FeatureKind)] = &[
    ("railway", &["station", "halt"], Station),
    ("place", &["city", "town"], Town),
    ("place", &["village", "hamlet", "suburb", "quarter", "neighbourhood"], District),
];

/// For a way, or for a multipolygon if `is_area`.
pub fn of_way(tags: &Tags, is_area: bool) -> Option<FeatureKind> {
    let is_underground = tags.get("tunnel").is_some_and(|tunnel| tunnel != "no");
    match first_fit(tags, WAYS)? {
        River | Stream | Railway | Tram if is_underground => None,
        Street | Path if is_area || tags.get("area") == Some("yes") => {
            (tags.get("highway") == Some("pedestrian")).then_some(Square)
        }
        // The routable network draws the paths, so only their names are wanted.
        Path => tags.get("name").map(|_| Path),
        kind => Some(kind),
    }
}

pub fn of_node(tags: &Tags) -> Option<FeatureKind> {
    first_fit(tags, SPOTS).filter(|_| tags.get("name").is_some())
}

fn first_fit(tags: &Tags, table: &[(&str, &[&str], FeatureKind)]) -> Option<FeatureKind> {
    let fits = |key, values: &[&str]| tags.get(key).is_some_and(|value| values.contains(&value));
    table.iter().find(|(key, values, _)| fits(key, values)).map(|&(.., kind)| kind)
}
