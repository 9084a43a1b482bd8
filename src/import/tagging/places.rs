//! Which objects are places, and what they offer, by the rules in `places.toml`.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use serde::Deserialize;

use super::pattern::{Condition, Pattern};
use super::tags::{Tags, parts};
use crate::network::{Attributes, Place};

static RULES: LazyLock<Rules> =
    LazyLock::new(|| toml::from_str(include_str!("places.toml")).expect("the tests load it"));

/// No rule says anything of an object that has none of these, as most have not.
static TELLING_KEYS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    let first_keys = RULES.kinds.iter().chain(&RULES.services).map(Rule::key);
    RULES.keyword_keys.iter().map(String::as_str).chain(first_keys).collect()
});

/// OpenStreetMap allows a value 255 characters, and no real object has thousands of tags. The rules compare
/// each value with every other, so a file without these limits could stall a build.
const MAX_TAG_BYTES: usize = 4 * 255;
const MAX_TAGS: usize = 5_000;

const VACANT: &str = "vacant or disused";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rules {
    keyword_keys: Vec<String>,
    empty_values: Vec<String>,
    vacant_values: Vec<String>,
    furniture_values: Vec<String>,
    private: Vec<Condition>,
    disused: Vec<Pattern>,
    former_prefixes: Vec<String>,
    name_keys: Vec<String>,
    attribute_keys: Vec<String>,
    ignored_keys: Vec<String>,
    kinds: Vec<Rule>,
    services: Vec<Rule>,
    restrictions: Vec<Restriction>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rule {
    tags: Vec<Pattern>,
    #[serde(default)]
    unless: Vec<Pattern>,
    /// `{}` stands for each value of the first tag.
    keyword: String,
}

impl Rule {
    fn key(&self) -> &str {
        self.tags[0].key()
    }

    fn fits(&self, tags: &Tags) -> bool {
        tags.has_all(&self.tags) && !tags.has_any(&self.unless)
    }
}

/// Narrows a keyword, or withdraws it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Restriction {
    keyword: String,
    when: Vec<Condition>,
    becomes: Option<String>,
}

/// Whether a value of this key can make a place, as those of `shop` and `railway` do.
pub fn is_kind_key(key: &str) -> bool {
    is_in(&RULES.keyword_keys, key) || RULES.kinds.iter().any(|rule| rule.key() == key)
}

/// The name, keywords and attributes that tags give a place, its main kind first. `None` for what is
/// no place of any kind, and else the reason why it is left out.
pub fn describe(tags: &Tags) -> Option<Result<Place, &'static str>> {
    let rules = &*RULES;
    if !tags.iter().any(|(key, _)| TELLING_KEYS.contains(key)) {
        return None;
    }
    if tags.iter().any(|(key, value)| value.len() > MAX_TAG_BYTES && is_kind_key(key)) {
        return Some(Err("with a tag longer than OpenStreetMap allows"));
    }
    if tags.iter().count() > MAX_TAGS {
        return Some(Err("with more than 5,000 tags"));
    }
    let Kinds { mut keywords, excuse } = rules.kinds_of(tags);
    // What is left on closed premises, such as `atm=yes`, is no longer on offer.
    if keywords.is_empty() && (excuse == Some(VACANT) || rules.former_values(tags).next().is_some()) {
        return Some(Err(VACANT));
    }
    keywords.extend(rules.services.iter().filter(|rule| rule.fits(tags)).map(|rule| rule.keyword.clone()));
    rules.restrict(&mut keywords, tags);
    if keywords.is_empty() {
        return excuse.map(Err);
    }
    if tags.has_any(&rules.disused) {
        return Some(Err(VACANT));
    }
    if tags.meets_any(&rules.private) {
        return Some(Err("private"));
    }
    let name = rules.name_keys.iter().find_map(|key| tags.get(key).filter(|name| !name.is_empty()));
    let mut place = Place { name: name.unwrap_or_default().to_owned(), ..Place::default() };
    enrich(&mut place, keywords, &Attributes::from_iter(rules.attributes(tags)));
    Some(Ok(place))
}

/// What an object is, or else why that makes no place of it.
#[derive(Default)]
struct Kinds {
    keywords: Vec<String>,
    excuse: Option<&'static str>,
}

impl Rules {
    fn kinds_of(&self, tags: &Tags) -> Kinds {
        let mut kinds = Kinds::default();
        for key in &self.keyword_keys {
            // A closed restaurant often keeps its cuisine.
            let is_gone = || kinds.excuse.is_some() || self.former_values(tags).next().is_some();
            if !(key == "cuisine" && kinds.keywords.is_empty() && is_gone()) {
                self.add_values(tags, key, "{}", &mut kinds);
            }
        }
        for alternatives in self.kinds.chunk_by(|a, b| a.key() == b.key()) {
            match alternatives.iter().find(|rule| rule.fits(tags)) {
                Some(rule) if rule.keyword.contains("{}") => {
                    self.add_values(tags, rule.key(), &rule.keyword, &mut kinds)
                }
                Some(rule) => kinds.keywords.push(rule.keyword.clone()),
                None => {}
            }
        }
        kinds
    }

    fn add_values(&self, tags: &Tags, key: &str, template: &str, kinds: &mut Kinds) {
        let values = parts(tags.get(key).unwrap_or_default()).flat_map(|part| part.split(','));
        for value in values.map(|value| value.trim().to_lowercase()) {
            // `healthcare=doctor` is the twin of `amenity=doctors`, and closed with it.
            let is_twin = |(former_key, former): (&str, &str)| {
                former_key != key && former.trim_end_matches('s') == value.trim_end_matches('s')
            };
            if is_in(&self.vacant_values, &value) || self.former_values(tags).any(is_twin) {
                kinds.excuse = Some(VACANT);
            } else if is_in(&self.furniture_values, &value) {
                kinds.excuse.get_or_insert("street furniture");
            } else if is_in(&self.empty_values, &value) || !value.contains(char::is_alphanumeric) {
                kinds.excuse.get_or_insert("of no stated kind");
            } else {
                kinds.keywords.push(template.replace("{}", value.replace('_', " ").trim()));
            }
        }
    }

    /// The key and value of each kind that the object once was: `amenity` and `bank` for `disused:amenity=bank`.
    fn former_values<'a>(&self, tags: &Tags<'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
        tags.iter().filter_map(|(key, value)| {
            let (prefix, key) = key.split_once(':')?;
            (is_in(&self.former_prefixes, prefix) && is_kind_key(key)).then_some((key, value))
        })
    }

    fn restrict(&self, keywords: &mut Vec<String>, tags: &Tags) {
        keywords.retain_mut(|keyword| {
            let applies = |rule: &&Restriction| rule.keyword == *keyword && tags.meets_any(&rule.when);
            let Some(restriction) = self.restrictions.iter().find(applies) else { return true };
            restriction.becomes.as_ref().map(|narrower| keyword.clone_from(narrower)).is_some()
        });
    }

    /// The address, and then the kept tags in order of key. `contact:phone` stands in for `phone`.
    fn attributes(&self, tags: &Tags) -> impl Iterator<Item = (String, String)> {
        let is_listed = |list: &[String], key: &str| list.iter().any(|listed| fits_key(listed, key));
        let mut kept: Vec<_> = tags
            .iter()
            .map(|(key, value)| (key.strip_prefix("contact:").unwrap_or(key), key.len(), value))
            .filter(|&(key, _, value)| {
                !value.is_empty()
                    && is_listed(&self.attribute_keys, key)
                    && !is_listed(&self.ignored_keys, key)
            })
            .collect();
        kept.sort_unstable();
        let kept = kept.into_iter().map(|(key, _, value)| (key.to_owned(), value.to_owned()));
        address(tags).map(|address| ("address".to_owned(), address)).into_iter().chain(kept)
    }
}

fn is_in(list: &[String], value: &str) -> bool {
    list.iter().any(|listed| listed == value)
}

/// A `*` in the listed key stands for any text.
fn fits_key(listed: &str, key: &str) -> bool {
    match listed.split_once('*') {
        Some((start, end)) => key.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        None => listed == key,
    }
}

/// Adds the keywords and attributes that a place lacks.
pub fn enrich(place: &mut Place, keywords: Vec<String>, attributes: &Attributes) {
    for keyword in keywords {
        if !place.keywords.contains(&keyword) {
            place.keywords.push(keyword);
        }
    }
    let mut pairs: Vec<_> = place.attributes.iter().collect();
    for (key, value) in attributes.iter() {
        if pairs.iter().all(|&(own, _)| own != key) {
            pairs.push((key, value));
        }
    }
    place.attributes = pairs.into_iter().collect();
    // A country's places are all in memory at once.
    place.keywords.shrink_to_fit();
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
