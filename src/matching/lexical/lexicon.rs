//! The words of a glossary, and which of them a typed word may stand for.

use rustc_hash::FxHashMap;

use super::spelling::Spelling;
use crate::matching::words::stem;

/// A word's position in its [`Lexicon`].
pub type WordId = usize;

/// How alike a plural is to its singular, and other words of one stem to each other: "parking" is not "park".
const PLURAL: f32 = 0.98;
const SAME_STEM: f32 = 0.85;

#[derive(Default)]
pub struct Lexicon {
    words: Vec<(String, Spelling)>,
    ids: FxHashMap<String, WordId>,
    by_stem: FxHashMap<String, Vec<WordId>>,
}

impl Lexicon {
    pub fn add(&mut self, word: String) -> WordId {
        *self.ids.entry(word).or_insert_with_key(|word| {
            let id = self.words.len();
            self.words.push((word.clone(), Spelling::of(word)));
            self.by_stem.entry(stem(word).into_owned()).or_default().push(id);
            id
        })
    }

    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    pub fn word(&self, id: WordId) -> &str {
        &self.words[id].0
    }

    /// The words that share a stem, group by group.
    pub fn families(&self) -> impl Iterator<Item = &[WordId]> {
        self.by_stem.values().map(Vec::as_slice)
    }

    /// The known forms of a word, and how alike each is to it.
    pub fn forms(&self, word: &str) -> Vec<(WordId, f32)> {
        let likeness = |form: &str| match form {
            _ if form == word => 1.0,
            _ if is_plural(form, word) || is_plural(word, form) => PLURAL,
            _ => SAME_STEM,
        };
        let family = self.by_stem.get(&*stem(word)).into_iter().flatten();
        family.map(|&id| (id, likeness(self.word(id)))).collect()
    }

    /// The known word that an unknown one is likeliest a misspelling of. Ties go to the word added first,
    /// and so to the index's own keywords.
    pub fn correction(&self, word: &str) -> Option<(&str, f32)> {
        let typed = Spelling::of(word);
        let near =
            self.words.iter().filter_map(|(word, known)| Some((word.as_str(), typed.likeness(known)?)));
        near.min_by(|a, b| b.1.total_cmp(&a.1))
    }

    /// An unknown word as two known ones, such as "shoeshop".
    pub fn halves<'a>(&self, word: &'a str) -> Option<[&'a str; 2]> {
        let is_word = |half: &str| half.chars().count() >= 3 && self.ids.contains_key(half);
        word.char_indices()
            .map(|(at, _)| word.split_at(at).into())
            .find(|&[a, b]: &[&str; 2]| is_word(a) && is_word(b))
    }
}

fn is_plural(plural: &str, singular: &str) -> bool {
    matches!(plural.strip_prefix(singular), Some("s" | "es"))
        || plural.strip_suffix("ies").is_some_and(|root| singular.strip_suffix('y') == Some(root))
}
