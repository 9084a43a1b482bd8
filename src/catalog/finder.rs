//! Which places have a keyword and meet some conditions.
//!
//! The lists are derived from the catalog when it is opened, so they serve an index of any format.

#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Catalog;
use super::attributes::Attributes;
use super::condition::{Condition, KEYWORDS, NAME, NAMING_ATTRIBUTES};
use super::groups::Groups;
use super::selection::{Marks, Selection};
use super::titles::{Run, Titles, word_spans};
use crate::cache::Cache;
use crate::network::{KeywordId, PlaceId, normalize_keyword};

const CACHE_BYTES: usize = 32 << 20;
const SUGGESTED_KEYS: usize = 3;
/// The Jaro-Winkler similarity from which a key is worth suggesting.
const CLOSE_KEY: f64 = 0.7;

pub struct Finder {
    catalog: Catalog,
    by_keyword: Groups<PlaceId>,
    /// By normalised spelling.
    keywords: FxHashMap<String, KeywordId>,
    attributes: Attributes,
    names: Titles,
    cache: Cache<(Vec<KeywordId>, Vec<Condition>), Arc<Selection>>,
}

/// The position of the condition that the last of the places failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unmet(pub usize);

impl Finder {
    pub fn new(catalog: &Catalog) -> Self {
        let offers = |place| catalog.keywords(place).iter().map(move |keyword| (keyword.0, place));
        let offers: Vec<_> = catalog.places().flat_map(offers).collect();
        let attributes = Attributes::new(catalog);
        let own_names = catalog.places().map(|place| (place, catalog.name(place)));
        let other_names = attributes.parts(catalog, |key| NAMING_ATTRIBUTES.contains(&key));
        let spelled = |keyword| (normalize_keyword(catalog.spelling(keyword)), keyword);
        Self {
            keywords: (0..catalog.keyword_count()).map(KeywordId::at).map(spelled).collect(),
            catalog: catalog.clone(),
            by_keyword: Groups::new(catalog.keyword_count(), &offers),
            names: Titles::new(own_names.chain(other_names)),
            attributes,
            cache: Cache::new(CACHE_BYTES),
        }
    }

    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    /// What a condition on the name tests.
    pub fn names(&self) -> &Titles {
        &self.names
    }

    /// The values of some attributes, as titles of their places.
    pub fn titles_under(&self, is_wanted: impl Fn(&str) -> bool) -> Titles {
        Titles::new(self.attributes.parts(&self.catalog, is_wanted))
    }

    /// A run of [`names`](Self::names) as a place spells it, and so a value that finds that run.
    pub fn spelling(&self, run: Run) -> String {
        let words: Vec<_> = run.words().collect();
        let within = |title: &str| {
            let spans: Vec<_> = word_spans(title).collect();
            let is_run = |spans: &&[Range<usize>]| {
                spans.iter().zip(&words).all(|(span, word)| normalize_keyword(&title[span.clone()]) == *word)
            };
            let spans = spans.windows(words.len()).find(is_run)?;
            Some(title[spans[0].start..spans[words.len() - 1].end].to_owned())
        };
        let titles = run.places().flatten().take(1).flat_map(|&place| {
            let others = self.catalog.attributes(place).filter(|(key, _)| NAMING_ATTRIBUTES.contains(key));
            [self.catalog.name(place)].into_iter().chain(others.map(|(_, value)| value))
        });
        titles.filter_map(within).next().unwrap_or_else(|| words.join(" "))
    }

    /// The places that have any of the keywords and meet every condition.
    pub fn select(
        &self,
        keywords: Vec<KeywordId>,
        conditions: &[Condition],
    ) -> Result<Arc<Selection>, Unmet> {
        let key = (keywords, conditions.to_vec());
        if let Some(selection) = self.cache.get(&key) {
            return Ok(selection);
        }
        let mut marks = self.marks(key.0.iter().map(|keyword| self.by_keyword.get(keyword.index())));
        for (position, condition) in conditions.iter().enumerate() {
            if condition.negate {
                marks.remove(&self.passing(condition));
            } else {
                marks.keep(&self.passing(condition));
            }
            if marks.is_empty() {
                return Err(Unmet(position));
            }
        }
        let selection = Arc::new(Selection::from(marks));
        let key_bytes = size_of_val(&*key.0) + conditions.iter().map(Condition::heap_bytes).sum::<usize>();
        self.cache.insert(key, selection.clone(), key_bytes + selection.heap_bytes());
        Ok(selection)
    }

    pub fn keep_meeting(&self, places: &mut Vec<PlaceId>, condition: &Condition) {
        let passing = self.passing(condition);
        places.retain(|&place| passing.contains(place) != condition.negate);
    }

    /// Whether a condition can test this attribute of any place.
    pub fn has_attribute(&self, attribute: &str) -> bool {
        [NAME, KEYWORDS].contains(&attribute) || self.attributes.keys().any(|key| key == attribute)
    }

    /// The attributes that are spelled most like this one, the closest first.
    pub fn closest_attributes(&self, attribute: &str) -> Vec<&str> {
        let typed = normalize_keyword(attribute);
        let likeness = |key: &str| match normalize_keyword(key) {
            key if key.contains(&typed) => 1.0,
            key => strsim::jaro_winkler(&typed, &key),
        };
        let mut keys: Vec<_> = self.attributes.keys().chain([NAME]).map(|key| (likeness(key), key)).collect();
        keys.sort_by(|a, b| b.0.total_cmp(&a.0));
        // With nothing close, any keys at least show what they look like.
        let close = keys.partition_point(|&(likeness, _)| likeness >= CLOSE_KEY);
        let shown = if close == 0 { SUGGESTED_KEYS } else { close.min(SUGGESTED_KEYS) };
        keys.into_iter().take(shown).map(|(_, key)| key).collect()
    }

    /// The places that pass a condition's test, before any negation.
    fn passing(&self, Condition { attribute, values: wanted, .. }: &Condition) -> Marks {
        if attribute == NAME {
            return match wanted.as_slice() {
                [] => self.marks([self.names.all_places()]),
                _ => self.marks(wanted.iter().filter_map(|name| self.names.find(name)).flat_map(Run::places)),
            };
        }
        match self.attributes.values(&self.catalog, attribute) {
            None if attribute == KEYWORDS && wanted.is_empty() => self.marks([self.by_keyword.all()]),
            None if attribute == KEYWORDS => {
                let keywords = wanted.iter().filter_map(|value| self.keywords.get(&normalize_keyword(value)));
                self.marks(keywords.map(|keyword| self.by_keyword.get(keyword.index())))
            }
            None => self.marks([]),
            Some(values) if wanted.is_empty() => self.marks([values.places_with_any()]),
            Some(values) => self.marks(wanted.iter().map(|value| values.places_with(value))),
        }
    }

    fn marks<'a>(&self, lists: impl IntoIterator<Item = &'a [PlaceId]>) -> Marks {
        let mut marks = Marks::none(self.catalog.size());
        lists.into_iter().for_each(|places| marks.insert_all(places));
        marks
    }
}
