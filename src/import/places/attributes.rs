//! The attribute that a column or property becomes, under the name that OpenStreetMap's places have for it.

use crate::import::table::simplified;

/// Of Overture and Foursquare.
const RENAMED: [(&str, &str); 11] = [
    ("brand.names.primary", "brand"),
    ("brand.wikidata", "brand:wikidata"),
    ("addresses.freeform", "address"),
    ("addresses.locality", "locality"),
    ("addresses.postcode", "postcode"),
    ("addresses.region", "region"),
    ("addresses.country", "country"),
    ("phones", "phone"),
    ("tel", "phone"),
    ("websites", "website"),
    ("emails", "email"),
];
/// What those two keep for their own books, with all that is nested in it.
const BOOKKEEPING: [&str; 12] = [
    "bbox",
    "brand",
    "date_created",
    "date_refreshed",
    "fsq_category_ids",
    "geom",
    "names",
    "placemaker_url",
    "sources",
    "theme",
    "type",
    "version",
];
/// These mean the same wherever they are nested, as in `contact.phone`.
const UNIVERSAL: [&str; 7] =
    ["address", "brand", "opening_hours", "operator", "phone", "website", "wheelchair"];

/// `key` is in lower case. `is_published` says that the file is Overture's or Foursquare's.
pub fn name_for(key: &str, is_published: bool) -> Option<String> {
    let outermost = key.split('.').next().unwrap_or_default();
    if is_published {
        if let Some((_, name)) = RENAMED.iter().find(|(published, _)| *published == key) {
            return Some((*name).to_owned());
        }
        if BOOKKEEPING.contains(&outermost) && key != "brand" {
            return None;
        }
    }
    let innermost = key.rsplit('.').next().unwrap_or_default();
    let name = match key {
        // What Overpass, osmium and AllThePlaces add, the nodes that osmnx lists, and the index of a data frame.
        _ if key.starts_with('@') || key.starts_with("__index_level_") => return None,
        "geometry.type" => return None,
        "" | "nodes" | "ways" => return None,
        "brand.name" => "brand",
        _ if simplified(innermost) == "openinghours" => "opening_hours",
        _ if UNIVERSAL.contains(&innermost) && !UNIVERSAL.contains(&outermost) => innermost,
        _ => key,
    };
    Some(name.to_owned())
}
