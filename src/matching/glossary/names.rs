//! Recognising a described thing under the name that another vocabulary has for it.

use rustc_hash::FxHashMap;

use super::Entry;
use crate::matching::words::words;

/// The entry that each name belongs to. An entry's keyword goes before another's synonym.
pub struct Names(FxHashMap<String, usize>);

impl Names {
    pub fn of(entries: &[Entry]) -> Self {
        let mut names = FxHashMap::default();
        let numbered = || entries.iter().enumerate();
        let keywords = numbered().map(|(number, entry)| (number, &entry.keyword));
        let synonyms =
            numbered().flat_map(|(number, entry)| entry.synonyms.iter().map(move |name| (number, name)));
        let all: Vec<_> = keywords.chain(synonyms).collect();
        for &(number, name) in &all {
            names.entry(name.clone()).or_insert(number);
        }
        for &(number, name) in &all {
            names.entry(plain(name)).or_insert(number);
        }
        Self(names)
    }

    /// One entry at most, unless the keyword lists several things, as "gym / fitness center" does.
    pub fn meanings(&self, keyword: &str) -> Vec<usize> {
        if let Some(number) = self.find(keyword) {
            return vec![number];
        }
        let parts = keyword.split('/').flat_map(|part| part.split(" or "));
        let mut numbers: Vec<_> = parts.filter_map(|part| self.find(part)).collect();
        numbers.dedup();
        numbers
    }

    fn find(&self, name: &str) -> Option<usize> {
        let plain = plain(name);
        // OpenStreetMap calls a shop by its goods alone.
        let forms = [Some(name), Some(&plain), plain.strip_suffix(" shop")];
        forms.into_iter().flatten().find_map(|form| self.0.get(form)).copied()
    }
}

/// Without accents, punctuation, or the differences between American and British signs.
fn plain(name: &str) -> String {
    let words = words(name);
    let british = words.iter().map(|word| match word.as_str() {
        "store" => "shop",
        "center" => "centre",
        "theater" => "theatre",
        "parlor" => "parlour",
        "harbor" => "harbour",
        other => other,
    });
    british.collect::<Vec<_>>().join(" ")
}
