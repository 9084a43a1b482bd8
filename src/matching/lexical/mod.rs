//! Matching by shared stems and near spellings, in keywords and their descriptions.

mod lexicon;
mod spelling;

pub use lexicon::Lexicon;
use lexicon::WordId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::glossary::Glossary;
use super::words::content_words;
use super::{MAX_INEXACT, MatchError, Matcher, Scores};
use crate::network::KeywordId;

/// Words that go with any errand, so that having or lacking them says little.
#[rustfmt::skip]
const WEAK_WORDS: &[&str] = &[
    "buy", "center", "centre", "cheap", "good", "joint", "local", "new", "place", "purchase", "quick",
    "see", "shop", "shops", "spot", "store", "stores", "up", "use", "visit",
];
const WEAK_WEIGHT: f32 = 0.7;
const BEFORE_VERBS: [&str; 3] = ["i", "to", "we"];
/// What an entry's phrases count for beside its keyword. Each use counts a little less than the one before.
const SYNONYM: f32 = 0.97;
const FIRST_USE: f32 = 0.93;
const LATER_USE: f32 = 0.002;
/// What a word of the need counts for when it is in another phrase of the same entry.
const ELSEWHERE: f32 = 0.7;
/// What a phrase scores for holding the whole need, however much else it holds.
const CONTAINING: f32 = 0.55;

struct Phrase {
    entry: usize,
    words: Vec<WordId>,
    /// The score of a need that is this very phrase.
    strength: f32,
}

/// A word of a need.
struct Term {
    /// The known words that it may stand for, and how surely.
    readings: Vec<(WordId, f32)>,
    weight: f32,
}

pub struct Lexical {
    lexicon: Lexicon,
    phrases: Vec<Phrase>,
    /// For each word, the phrases that have it, and how much it tells.
    postings: Vec<Vec<usize>>,
    weights: Vec<f32>,
    /// Keywords that become another keyword with "ing" added.
    also_verbs: FxHashSet<String>,
    entry_count: usize,
    keyword_count: usize,
}

impl Lexical {
    pub fn new(glossary: &Glossary) -> Self {
        let (mut lexicon, mut phrases, mut postings) = (Lexicon::default(), Vec::new(), Vec::<Vec<_>>::new());
        for (number, entry) in glossary.entries.iter().enumerate() {
            for (at, text) in entry.phrases().enumerate() {
                let strength = match at.checked_sub(entry.names().count()) {
                    None if at == 0 => 1.0,
                    None => SYNONYM,
                    Some(earlier_uses) => FIRST_USE - LATER_USE * earlier_uses.min(20) as f32,
                };
                let words: Vec<_> = content_words(text).into_iter().map(|word| lexicon.add(word)).collect();
                for &word in &words {
                    postings.resize_with(postings.len().max(word + 1), Vec::new);
                    postings[word].push(phrases.len());
                }
                phrases.push(Phrase { entry: number, words, strength });
            }
        }
        let entry_count = glossary.entries.len();
        let mut weights = vec![0.0; postings.len()];
        for family in lexicon.families() {
            let mut users: Vec<_> =
                family.iter().flat_map(|&word| &postings[word]).map(|&at| phrases[at].entry).collect();
            users.sort_unstable();
            users.dedup();
            for &word in family {
                let is_weak = WEAK_WORDS.contains(&lexicon.word(word));
                weights[word] = if is_weak { WEAK_WEIGHT } else { rarity(users.len(), entry_count) };
            }
        }
        let keywords: FxHashSet<_> = glossary.entries.iter().map(|entry| entry.keyword.as_str()).collect();
        let verbs = keywords.iter().filter_map(|keyword| keyword.strip_suffix("ing"));
        let also_verbs = verbs.filter(|verb| keywords.contains(verb)).map(str::to_owned).collect();
        Self {
            lexicon,
            phrases,
            postings,
            weights,
            also_verbs,
            entry_count,
            keyword_count: glossary.keyword_count,
        }
    }

    /// For each entry of the glossary, from 0 to 1, how nearly the text is one of its phrases.
    pub fn overlaps(&self, text: &str) -> Vec<f32> {
        let words = content_words(&self.with_verbs_marked(text));
        let mut overlaps = vec![0.0; self.entry_count];
        self.raise(&mut overlaps, &self.terms(&words));
        // "Book shop" is also "bookshop".
        for at in 1..words.len() {
            let joined = words[at - 1..=at].concat();
            if !self.lexicon.forms(&joined).is_empty() {
                self.raise(
                    &mut overlaps,
                    &self.terms(&[&words[..at - 1], &[joined], &words[at + 1..]].concat()),
                );
            }
        }
        overlaps
    }

    /// What a word is likely a misspelling of, unless the glossary has some form of it.
    #[cfg(feature = "model")]
    pub fn correction(&self, word: &str) -> Option<&str> {
        self.lexicon.forms(word).is_empty().then(|| self.lexicon.correction(word))?.map(|(meant, _)| meant)
    }

    /// "Somewhere to park" is about parking, although a park is a place too.
    pub fn with_verbs_marked(&self, text: &str) -> String {
        let mut words: Vec<_> = text.split(' ').map(str::to_owned).collect();
        for at in 1..words.len() {
            let bare = words[at].trim_end_matches(|c: char| !c.is_alphanumeric());
            if BEFORE_VERBS.contains(&words[at - 1].as_str()) && self.also_verbs.contains(bare) {
                words[at] = format!("{bare}ing");
            }
        }
        words.join(" ")
    }

    fn terms(&self, words: &[String]) -> Vec<Term> {
        let mut terms = Vec::new();
        for word in words {
            let term = self.term(word, 1.0);
            if !term.readings.is_empty() {
                terms.push(term);
            } else if let Some((meant, sureness)) = self.lexicon.correction(word) {
                terms.push(self.term(meant, sureness));
            } else if let Some(halves) = self.lexicon.halves(word) {
                terms.extend(halves.map(|half| self.term(half, 0.9)));
            } else {
                terms.push(term);
            }
        }
        terms
    }

    fn term(&self, word: &str, sureness: f32) -> Term {
        let mut readings = self.lexicon.forms(word);
        readings.iter_mut().for_each(|reading| reading.1 *= sureness);
        // An unknown word weighs most: it is likely the very thing that is wanted.
        let known = readings.iter().map(|&(word, _)| self.weights[word]).reduce(f32::min);
        let weight = known.unwrap_or_else(|| rarity(1, self.entry_count));
        Term { readings, weight: if WEAK_WORDS.contains(&word) { WEAK_WEIGHT } else { weight } }
    }

    /// Raises each entry's overlap to that of its best phrase with these terms.
    fn raise(&self, overlaps: &mut [f32], terms: &[Term]) {
        let mut in_entry: FxHashMap<usize, Vec<f32>> = FxHashMap::default();
        let mut touched = Vec::new();
        for (number, term) in terms.iter().enumerate() {
            for &(word, likeness) in &term.readings {
                for &phrase in &self.postings[word] {
                    let found =
                        in_entry.entry(self.phrases[phrase].entry).or_insert_with(|| vec![0.0; terms.len()]);
                    found[number] = found[number].max(likeness);
                    touched.push(phrase);
                }
            }
        }
        touched.sort_unstable();
        touched.dedup();
        for phrase in touched.into_iter().map(|at| &self.phrases[at]) {
            let of_need =
                weighted_mean(terms.iter().zip(&in_entry[&phrase.entry]).map(|(term, elsewhere)| {
                    let here = phrase.words.iter().map(|&word| term.likeness(word));
                    (here.fold(ELSEWHERE * elsewhere, f32::max), term.weight)
                }));
            let of_phrase = weighted_mean(phrase.words.iter().map(|&word| {
                (terms.iter().map(|term| term.likeness(word)).fold(0.0, f32::max), self.weights[word])
            }));
            let overlap = phrase.strength * of_need * (CONTAINING + (1.0 - CONTAINING) * of_phrase);
            overlaps[phrase.entry] = overlaps[phrase.entry].max(overlap);
        }
    }
}

impl Term {
    fn likeness(&self, word: WordId) -> f32 {
        self.readings.iter().find(|reading| reading.0 == word).map_or(0.0, |reading| reading.1)
    }
}

impl Matcher for Lexical {
    fn scores(&self, text: &str) -> Result<Scores, MatchError> {
        let overlaps = self.overlaps(text);
        // Whatever fits clearly worse than the best is a different thing that shares a word with the need.
        let best = overlaps.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        let scores = overlaps[..self.keyword_count].iter().map(|overlap| overlap * (overlap / best).powi(3));
        Ok((0..).map(KeywordId).zip(scores.map(|score| score.min(MAX_INEXACT))).collect())
    }
}

/// Inverse document frequency.
fn rarity(users: usize, entry_count: usize) -> f32 {
    (1.0 + entry_count as f32 / users as f32).ln()
}

fn weighted_mean(values: impl Iterator<Item = (f32, f32)>) -> f32 {
    let (sum, total) =
        values.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    sum / total
}
