//! Finding places by words that stand in a row in what they are called.
//!
//! The distinct titles lie end to end as word numbers. Each word's occurrences are sorted by the words
//! that follow, as in a suffix array, so the occurrences of any run of words are one slice.

use std::ops::Range;

use rustc_hash::FxHashMap;
use unicode_normalization::char::is_combining_mark;

use super::groups::Groups;
use crate::network::{PlaceId, normalize_keyword};

/// A word of some title, by its position in [`Titles::words`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WordId(pub u32);

/// Follows each title, so that no run spans two.
const END: WordId = WordId(u32::MAX);

#[derive(Clone, Copy, Debug, Default)]
struct Occurrence {
    /// In `Titles::text`.
    position: u32,
    title: u32,
}

pub struct Titles {
    words: Vec<Box<str>>,
    word_ids: FxHashMap<Box<str>, WordId>,
    text: Vec<WordId>,
    /// By word.
    occurrences: Groups<Occurrence>,
    /// By title.
    places: Groups<PlaceId>,
}

/// Some words in a row, and everywhere that they stand so. That is somewhere at least.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    titles: &'a Titles,
    occurrences: &'a [Occurrence],
    len: usize,
}

/// How much of a title a run is, the most first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Whole,
    Start,
    Within,
}

impl Fit {
    pub const ALL: [Self; 3] = [Self::Whole, Self::Start, Self::Within];
}

impl Titles {
    pub(super) fn new<'a>(titled: impl Iterator<Item = (PlaceId, &'a str)>) -> Self {
        let (mut words, mut word_ids, mut text) = (Vec::new(), FxHashMap::default(), Vec::new());
        let (mut numbers, mut occurrences, mut places) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (place, spelling) in titled.filter(|(_, spelling)| !spelling.trim().is_empty()) {
            let next = numbers.len() as u32;
            let title = *numbers.entry(spelling).or_insert(next);
            places.push((title, place));
            if title != next {
                continue;
            }
            for word in split_words(&normalize_keyword(spelling)) {
                let id = word_ids.get(word).copied().unwrap_or_else(|| {
                    let id = WordId(words.len() as u32);
                    words.push(Box::from(word));
                    word_ids.insert(Box::from(word), id);
                    id
                });
                occurrences.push((id.0, Occurrence { position: text.len() as u32, title }));
                text.push(id);
            }
            text.push(END);
        }
        let mut occurrences = Groups::new(words.len(), &occurrences);
        let rest_of_title =
            |at: Occurrence| text[at.position as usize..].iter().take_while(|&&id| id != END).chain([&END]);
        for word in 0..words.len() {
            occurrences.get_mut(word).sort_unstable_by(|&a, &b| rest_of_title(a).cmp(rest_of_title(b)));
        }
        Self { words, word_ids, text, occurrences, places: Groups::new(numbers.len(), &places) }
    }

    /// Where the words of a text stand in a row, compared as keywords are.
    pub fn find(&self, text: &str) -> Option<Run<'_>> {
        let text = normalize_keyword(text);
        let mut words = split_words(&text).map(|word| self.word_ids.get(word).copied());
        let first = self.run_of(words.next()??);
        words.try_fold(first, |run, word| run.followed_by(word?))
    }

    pub fn run_of(&self, word: WordId) -> Run<'_> {
        Run { titles: self, occurrences: self.occurrences.get(word.0 as usize), len: 1 }
    }

    /// Normalised.
    pub fn words(&self) -> impl Iterator<Item = (WordId, &str)> {
        (0..).map(WordId).zip(self.words.iter().map(|word| &**word))
    }

    /// The places that have any title, some of them twice.
    pub(super) fn all_places(&self) -> &[PlaceId] {
        self.places.all()
    }
}

impl<'a> Run<'a> {
    pub fn followed_by(self, word: WordId) -> Option<Self> {
        let next = |at: &Occurrence| self.titles.text[at.position as usize + self.len];
        let onwards = &self.occurrences[self.occurrences.partition_point(|at| next(at) < word)..];
        let occurrences = &onwards[..onwards.partition_point(|at| next(at) == word)];
        (!occurrences.is_empty()).then_some(Self { occurrences, len: self.len + 1, ..self })
    }

    /// A title that has the run twice counts twice.
    pub fn title_count(self) -> usize {
        self.occurrences.len()
    }

    /// The places of each title that has the run.
    pub fn places(self) -> impl Iterator<Item = &'a [PlaceId]> {
        self.occurrences.iter().map(|at| self.titles.places.get(at.title as usize))
    }

    /// The same one by one, each with how much of its title the run is.
    pub fn fits(self) -> impl Iterator<Item = (Fit, PlaceId)> {
        let text = &self.titles.text;
        let fit =
            move |start: usize| match (start == 0 || text[start - 1] == END, text[start + self.len] == END) {
                (true, true) => Fit::Whole,
                (true, false) => Fit::Start,
                (false, _) => Fit::Within,
            };
        let fits = self.occurrences.iter().map(move |at| fit(at.position as usize));
        fits.zip(self.places()).flat_map(|(fit, places)| places.iter().map(move |&place| (fit, place)))
    }

    /// Normalised.
    pub fn words(self) -> impl Iterator<Item = &'a str> {
        let ids = &self.titles.text[self.occurrences[0].position as usize..][..self.len];
        ids.iter().map(|id| &*self.titles.words[id.0 as usize])
    }
}

/// Runs of letters and digits. Scripts that are written without spaces have a word for each character.
fn split_words(text: &str) -> impl Iterator<Item = &str> {
    word_spans(text).map(|span| &text[span])
}

pub(super) fn word_spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_in_word = |c: char| c.is_alphanumeric() || is_combining_mark(c);
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c| !is_in_word(c));
        let first = rest.chars().next()?;
        let end = if is_unspaced(first) {
            first.len_utf8()
        } else {
            rest.find(|c| !is_in_word(c) || is_unspaced(c)).unwrap_or(rest.len())
        };
        let start = text.len() - rest.len();
        rest = &rest[end..];
        Some(start..start + end)
    })
}

/// Thai, Lao, kana and Han.
fn is_unspaced(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{eff}' | '\u{3040}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{20000}'..='\u{323af}')
}
