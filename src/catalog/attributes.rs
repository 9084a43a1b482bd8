//! Finding places by the value of an attribute.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Catalog;
use super::condition::parts;
use super::groups::Groups;
use crate::network::{PlaceId, normalize_keyword};

/// Inverted lists for each key. Those of a key are made when it is first tested, because the keys with
/// the most values, such as an address, seldom are.
pub(super) struct Attributes(BTreeMap<String, Key>);

struct Key {
    /// Its number among the catalog's attribute texts.
    text: u32,
    values: OnceLock<Values>,
}

pub(super) struct Values {
    /// By normalised part of a value.
    numbers: FxHashMap<String, u32>,
    places: Groups<PlaceId>,
}

impl Attributes {
    pub fn new(catalog: &Catalog) -> Self {
        let mut is_key = vec![false; catalog.attribute_texts.len()];
        for place in catalog.places() {
            catalog.attributes.get(place.index()).iter().for_each(|&[key, _]| is_key[key as usize] = true);
        }
        let key = |text: usize| {
            (
                catalog.attribute_texts.text(text).to_owned(),
                Key { text: text as u32, values: OnceLock::new() },
            )
        };
        Self((0..is_key.len()).filter(|&text| is_key[text]).map(key).collect())
    }

    /// In ascending order.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// `None` if no place has the key.
    pub fn values(&self, catalog: &Catalog, key: &str) -> Option<&Values> {
        let key = self.0.get(key)?;
        Some(key.values.get_or_init(|| Values::new(catalog, key.text)))
    }

    /// Each place that has a wanted key, with each part of its value as it is spelled.
    pub fn parts<'a, Wanted: Fn(&str) -> bool>(
        &self,
        catalog: &'a Catalog,
        is_wanted: Wanted,
    ) -> impl Iterator<Item = (PlaceId, &'a str)> + use<'a, Wanted> {
        let keys = self.0.iter().filter(|(spelling, _)| is_wanted(spelling));
        parts_under(catalog, keys.map(|(_, key)| key.text).collect())
    }
}

impl Values {
    fn new(catalog: &Catalog, key: u32) -> Self {
        let (mut numbers, mut by_spelling) = (FxHashMap::default(), FxHashMap::default());
        let mut number = |part| {
            *by_spelling.entry(part).or_insert_with(|| {
                let next = numbers.len() as u32;
                *numbers.entry(normalize_keyword(part)).or_insert(next)
            })
        };
        let pairs: Vec<_> =
            parts_under(catalog, vec![key]).map(|(place, part)| (number(part), place)).collect();
        Self { places: Groups::new(numbers.len(), &pairs), numbers }
    }

    pub fn places_with(&self, value: &str) -> &[PlaceId] {
        self.numbers.get(&normalize_keyword(value)).map_or(&[], |&number| self.places.get(number as usize))
    }

    pub fn places_with_any(&self) -> &[PlaceId] {
        self.places.all()
    }
}

fn parts_under(catalog: &Catalog, mut keys: Vec<u32>) -> impl Iterator<Item = (PlaceId, &str)> {
    keys.sort_unstable();
    let pairs_of =
        |place: PlaceId| catalog.attributes.get(place.index()).iter().map(move |pair| (place, pair));
    let pairs =
        catalog.places().flat_map(pairs_of).filter(move |(_, [key, _])| keys.binary_search(key).is_ok());
    pairs.flat_map(|(place, &[_, value])| {
        parts(catalog.attribute_texts.text(value as usize)).map(move |part| (place, part))
    })
}
