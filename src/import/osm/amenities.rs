//! Which objects are places, by the rules in `rules/places.toml`.

use std::sync::LazyLock;

use serde::Deserialize;

use super::element::{NodeId, WayId};
use super::tags::{Pattern, Tags, parts};
use crate::network::{Place, Point};

static RULES: LazyLock<Rules> =
    LazyLock::new(|| toml::from_str(include_str!("rules/places.toml")).expect("the tests load it"));

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rules {
    keyword_keys: Vec<String>,
    empty_values: Vec<String>,
    vacant_values: Vec<String>,
    furniture_values: Vec<String>,
    private: Vec<Pattern>,
    disused: Vec<Pattern>,
    former_prefixes: Vec<String>,
    attribute_keys: Vec<String>,
    services: Vec<Service>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Service {
    tags: Vec<Pattern>,
    #[serde(default)]
    unless: Vec<Pattern>,
    keyword: String,
}

/// The object that a place is mapped as.
pub enum Site {
    Node(NodeId, Point),
    Way(WayId),
    /// A multipolygon, with its outer ways.
    Relation(i64, Vec<WayId>),
}

impl Site {
    /// The letter and number of the place's id.
    pub fn key(&self) -> (char, i64) {
        match *self {
            Self::Node(id, _) => ('n', id),
            Self::Way(id) => ('w', id),
            Self::Relation(id, _) => ('r', id),
        }
    }

    pub fn ways(&self) -> &[WayId] {
        match self {
            Self::Node(..) => &[],
            Self::Way(id) => std::slice::from_ref(id),
            Self::Relation(_, outer) => outer,
        }
    }
}

pub struct Amenity {
    pub site: Site,
    /// With at least one keyword, and as yet without a point or a vertex.
    pub place: Place,
}

impl Amenity {
    pub fn new(site: Site, place: Place) -> Self {
        let (letter, number) = site.key();
        Self { site, place: Place { id: format!("{letter}{number}"), ..place } }
    }
}

/// The name, keywords and attributes that tags give a place. `None` for what is no place of any kind,
/// and else the reason why it is left out.
pub fn describe(tags: &Tags) -> Option<Result<Place, &'static str>> {
    let rules = &*RULES;
    let is_in = |list: &[String], value: &str| list.iter().any(|listed| listed == value);
    let (mut keywords, mut excuse) = (Vec::new(), None);
    for (key, value) in rules.keyword_keys.iter().filter_map(|key| Some((key, tags.get(key)?))) {
        // A closed restaurant often keeps its cuisine.
        if key == "cuisine" && keywords.is_empty() && (excuse.is_some() || rules.is_former(tags)) {
            continue;
        }
        for value in parts(value).flat_map(|part| part.split(',')).map(|part| part.trim().to_lowercase()) {
            if is_in(&rules.vacant_values, &value) {
                excuse = Some("vacant or disused");
            } else if is_in(&rules.furniture_values, &value) {
                excuse = excuse.or(Some("street furniture"));
            } else if is_in(&rules.empty_values, &value) || !value.contains(char::is_alphanumeric) {
                excuse = excuse.or(Some("of no stated kind"));
            } else {
                keywords.push(value.replace('_', " ").trim().to_owned());
            }
        }
    }
    if keywords.is_empty() && (excuse == Some("vacant or disused") || rules.is_former(tags)) {
        return Some(Err("vacant or disused"));
    }
    let offered =
        |service: &&Service| service.tags.iter().all(|tag| tags.has(tag)) && !tags.has_any(&service.unless);
    keywords.extend(rules.services.iter().filter(offered).map(|service| service.keyword.clone()));
    if keywords.is_empty() {
        return excuse.map(Err);
    }
    if tags.has_any(&rules.disused) {
        return Some(Err("vacant or disused"));
    }
    if tags.has_any(&rules.private) {
        return Some(Err("private"));
    }
    let mut place = Place {
        name: tags.get("name").or(tags.get("brand")).unwrap_or_default().to_owned(),
        ..Place::default()
    };
    let listed = rules
        .attribute_keys
        .iter()
        .filter_map(|key| Some((key.clone(), tags.get(key).or(tags.get_sub("contact", key))?.to_owned())));
    enrich(
        &mut place,
        keywords,
        address(tags).map(|address| ("address".to_owned(), address)).into_iter().chain(listed),
    );
    Some(Ok(place))
}

impl Rules {
    fn is_former(&self, tags: &Tags) -> bool {
        let was = |prefix: &String| {
            tags.keys_under(prefix).any(|key| self.keyword_keys.iter().any(|listed| listed == key))
        };
        self.former_prefixes.iter().any(was)
    }
}

/// Adds the keywords and attributes that a place lacks.
pub fn enrich(
    place: &mut Place,
    keywords: Vec<String>,
    attributes: impl IntoIterator<Item = (String, String)>,
) {
    for keyword in keywords {
        if !place.keywords.contains(&keyword) {
            place.keywords.push(keyword);
        }
    }
    for (key, value) in attributes {
        if place.attributes.iter().all(|(own, _)| *own != key) {
            place.attributes.push((key, value));
        }
    }
}

/// Such as `Markt 1, 52062 Aachen`.
fn address(tags: &Tags) -> Option<String> {
    let join = |parts: [Option<&str>; 2], separator| {
        Some(parts.into_iter().flatten().collect::<Vec<_>>().join(separator))
            .filter(|joined| !joined.is_empty())
    };
    let street =
        join([tags.get("addr:street").or(tags.get("addr:place")), tags.get("addr:housenumber")], " ");
    let town = join([tags.get("addr:postcode"), tags.get("addr:city")], " ");
    tags.get("addr:full").map(str::to_owned).or_else(|| join([street.as_deref(), town.as_deref()], ", "))
}
