//! A sorted list of the words of many texts, for finding those with a word that starts a given way.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::network::normalize_keyword;

/// A shorter word is a typo away from too many others.
const LEAST_CORRECTED_LETTERS: usize = 4;

/// Words with one space between them, spelled so that the usual ways of typing a name come out the same:
/// "Jülicher Straße", "julicher strasse" and "JUELICHER-STRASSE".
pub fn fold(text: &str) -> String {
    let mut folded = String::new();
    for letter in normalize_keyword(text).nfd() {
        match letter {
            '\u{300}'..='\u{36f}' | '\'' | '’' => {}
            'e' if folded.ends_with(['a', 'o', 'u']) => {}
            'æ' => folded.push('a'),
            'ø' | 'œ' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            // Chinese and Japanese have no spaces, so a word may start anywhere.
            '\u{3041}'..='\u{9fff}' if letter.is_alphabetic() => folded.extend([' ', letter]),
            _ if letter.is_alphanumeric() || is_combining_mark(letter) => folded.push(letter),
            _ => folded.push(' '),
        }
    }
    Vec::from_iter(folded.split_whitespace()).join(" ")
}

pub struct WordList {
    /// The texts, one after another.
    joined: String,
    /// Where each text ends in `joined`.
    ends: Vec<usize>,
    /// In the order of the words.
    words: Vec<Word>,
}

#[derive(Clone, Copy)]
struct Word {
    text: u32,
    start: u16,
    length: u16,
}

impl WordList {
    /// Words are what lies between whitespace. Those past a text's first 64 KiB are not listed.
    pub fn of(texts: impl Iterator<Item = String>) -> Self {
        let mut list = Self { joined: String::new(), ends: Vec::new(), words: Vec::new() };
        let mut words = Vec::new();
        for (number, text) in (0..).zip(texts) {
            let mut start = 0;
            for word in text.split([' ', '\n']) {
                if !word.is_empty() && start + word.len() <= usize::from(u16::MAX) {
                    words.push(Word { text: number, start: start as u16, length: word.len() as u16 });
                }
                start += word.len() + 1;
            }
            list.joined.push_str(&text);
            list.ends.push(list.joined.len());
        }
        words.sort_unstable_by_key(|&word| list.spelling(word));
        Self { words, ..list }
    }

    pub fn text(&self, number: usize) -> &str {
        let start = number.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.joined[start..self.ends[number]]
    }

    /// The texts with a word that starts so, in no order and perhaps repeated.
    pub fn texts_with(&self, prefix: &str) -> impl ExactSizeIterator<Item = usize> + use<'_> {
        self.words[self.range(prefix)].iter().map(|word| word.text as usize)
    }

    /// The prefix itself, unless no word starts so and some start with what is one typo away, after the
    /// first letter. Then the commonest such start.
    pub fn corrected<'a>(&'a self, prefix: &'a str) -> &'a str {
        let letters = prefix.chars().count();
        if letters < LEAST_CORRECTED_LETTERS || !self.range(prefix).is_empty() {
            return prefix;
        }
        let mut same_initial = self.range(first_letters(prefix, 1));
        let mut best = (0, prefix);
        while !same_initial.is_empty() {
            let word = self.spelling(self.words[same_initial.start]);
            let starts = [letters + 1, letters, letters - 1].map(|count| first_letters(word, count));
            if let Some(start) = starts.into_iter().find(|start| strsim::osa_distance(start, prefix) == 1) {
                best = best.max((self.range(start).len(), start));
            }
            let rest = &self.words[same_initial.clone()];
            same_initial.start += rest.partition_point(|&other| self.spelling(other) == word);
        }
        best.1
    }

    fn range(&self, prefix: &str) -> Range<usize> {
        let start = self.words.partition_point(|&word| self.spelling(word) < prefix);
        start..start + self.words[start..].partition_point(|&word| self.spelling(word).starts_with(prefix))
    }

    fn spelling(&self, Word { text, start, length }: Word) -> &str {
        &self.text(text as usize)[start.into()..][..length.into()]
    }
}

fn first_letters(word: &str, count: usize) -> &str {
    word.char_indices().nth(count).map_or(word, |(end, _)| &word[..end])
}
