//! Matching by the cosine of LDA topic distributions (Wang et al. 2019, definition 4).

mod corpus;
mod lda;
#[cfg(test)]
mod tests;

pub use corpus::Corpus;
use rustc_hash::FxHashMap;

use super::glossary::Glossary;
use super::vectors::{add, dot, unit};
use super::words::stems;
use super::{MatchError, Matcher, Scores};
use crate::index::{Array, Index, IndexError, IndexWriter};
use crate::network::KeywordId;

const FILE: &str = "coordinator/topics.bin";
const SEED: u64 = 2019;
const KEYWORDS_PER_TOPIC: usize = 3;
const MAX_TOPICS: usize = 64;

pub struct Topics {
    count: usize,
    /// Each stem's row of `of_word`.
    words: FxHashMap<String, usize>,
    of_word: Array<f32>,
    /// Scaled to length 1. Keywords with no known word are left out.
    of_keyword: Vec<(KeywordId, Vec<f32>)>,
}

impl Topics {
    pub fn train(out: &IndexWriter, corpus: &Corpus, glossary: &Glossary) -> Result<(), IndexError> {
        let count = (glossary.keyword_count / KEYWORDS_PER_TOPIC).clamp(2, MAX_TOPICS);
        Self::write(out, &corpus.words, count, &lda::train(corpus, count))
    }

    fn write(out: &IndexWriter, words: &[String], count: usize, of_word: &[f32]) -> Result<(), IndexError> {
        out.file(FILE, |file| {
            file.json("count", &count)?;
            file.lists("words", words)?;
            file.array("of_word", of_word)
        })
    }

    pub fn open(index: &Index, glossary: &Glossary) -> Result<Self, IndexError> {
        let file = index.file(FILE)?;
        let (count, words, of_word) = (file.json("count")?, file.lists("words")?, file.array("of_word")?);
        if words.len().checked_mul(count) != Some(of_word.len()) {
            return Err(file.bad("of_word"));
        }
        let words = (0..words.len()).map(|row| (words.text(row).to_owned(), row)).collect();
        let mut topics = Self { count, words, of_word, of_keyword: Vec::new() };
        let known = glossary.keywords().filter_map(|(id, entry)| Some((id, topics.of_text(&entry.keyword)?)));
        topics.of_keyword = known.collect();
        Ok(topics)
    }

    /// The mean distribution of a text's known words, scaled to length 1.
    fn of_text(&self, text: &str) -> Option<Vec<f32>> {
        let mut sum = None;
        for row in stems(text).iter().filter_map(|stem| self.words.get(stem)) {
            add(sum.get_or_insert_with(|| vec![0.0; self.count]), &self.of_word[row * self.count..], 1.0);
        }
        sum.map(unit)
    }
}

impl Matcher for Topics {
    fn scores(&self, text: &str) -> Result<Scores, MatchError> {
        let Some(need) = self.of_text(text) else { return Ok(Vec::new()) };
        Ok(self.of_keyword.iter().map(|(id, keyword)| (*id, dot(&need, keyword).min(1.0))).collect())
    }
}
