//! The distinct keywords of a network's places.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{KeywordId, Place};

/// The form in which keywords are compared: letter case, Unicode form and `_` for a space are ignored.
pub fn normalize_keyword(text: &str) -> String {
    let spaced = |folded: String| folded.replace('_', " ").split_whitespace().collect::<Vec<_>>().join(" ");
    if text.is_ascii() {
        return spaced(text.to_ascii_lowercase());
    }
    // The way through upper case also joins the likes of "ß" and "ss".
    spaced(text.nfkc().collect::<String>().to_uppercase().to_lowercase()).nfkc().collect()
}

/// Keywords that differ only as [`normalize_keyword`] ignores are one, spelled as first seen.
#[derive(Debug, Default)]
pub struct Vocabulary {
    pub spellings: Vec<String>,
    /// For each place its keywords, in the order given and without repeats.
    pub of_place: Vec<Vec<KeywordId>>,
}

impl Vocabulary {
    pub fn of(places: &[Place]) -> Self {
        let mut vocabulary = Self::default();
        let mut known = FxHashMap::default();
        for place in places {
            let mut keywords = Vec::new();
            for spelling in &place.keywords {
                let id = *known.entry(normalize_keyword(spelling)).or_insert_with(|| {
                    vocabulary.spellings.push(spelling.clone());
                    KeywordId::at(vocabulary.spellings.len() - 1)
                });
                if !keywords.contains(&id) {
                    keywords.push(id);
                }
            }
            vocabulary.of_place.push(keywords);
        }
        vocabulary
    }
}
