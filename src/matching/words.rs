//! Text as words and stems.

#[cfg(test)]
mod tests;

use std::borrow::Cow;

use rust_stemmers::{Algorithm, Stemmer};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Words that say nothing of what is wanted. Sorted.
#[rustfmt::skip]
const FILLERS: &[&str] = &[
    "a", "about", "am", "an", "and", "any", "are", "around", "at", "be", "by", "can", "closest", "could",
    "do", "find", "for", "from", "get", "getting", "go", "going", "got", "grab", "has", "have", "here", "i",
    "id", "im", "in", "into", "is", "it", "its", "ive", "like", "looking", "me", "must", "my", "near",
    "nearby", "nearest", "need", "needs", "of", "on", "or", "our", "please", "some", "something",
    "somewhere", "that", "the", "their", "there", "this", "to", "want", "way", "we", "where", "with", "would",
    "you", "your",
];

/// The words of a normalised text, without accents or apostrophes.
pub fn words(text: &str) -> Vec<String> {
    let plain: String =
        text.nfd().filter(|c| !matches!(c, '\u{300}'..='\u{36f}' | '\'' | '’')).nfc().collect();
    let words = plain.split(|c: char| !c.is_alphanumeric() && !is_combining_mark(c));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// The same without fillers, unless there is nothing else.
pub fn content_words(text: &str) -> Vec<String> {
    let mut words = words(text);
    if !words.iter().all(|word| is_filler(word)) {
        words.retain(|word| !is_filler(word));
    }
    words
}

pub fn is_filler(word: &str) -> bool {
    FILLERS.binary_search(&word).is_ok()
}

pub fn stem(word: &str) -> Cow<'_, str> {
    Stemmer::create(Algorithm::English).stem(word)
}

/// Those of its content words.
pub fn stems(text: &str) -> Vec<String> {
    content_words(text).iter().map(|word| stem(word).into_owned()).collect()
}
