//! From a need as someone typed it to the keywords that serve it.
//!
//! Each mode is a [`Matcher`] that scores keywords with no regard to any threshold. [`Matchers`] ranks
//! the scores, caches the ranking and cuts it, so a lower threshold can only add keywords.

mod build;
mod glossary;
mod lexical;
#[cfg_attr(not(feature = "model"), path = "without_model.rs")]
mod model;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod topics;
mod vectors;
mod words;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use build::{BuildError, BuildOptions, DEFAULT_MODEL, Model, write};
use glossary::Glossary;
use lexical::Lexical;
use topics::Topics;

use crate::cache::Cache;
use crate::index::{Index, IndexError};
use crate::network::{KeywordId, normalize_keyword};

/// The most keywords that a text stands for, which is as many as a need may list outright.
const MAX_RANKED: usize = 256;
/// How many keywords are shown beyond those accepted.
const RUNNERS_UP: usize = 5;
/// Only the keyword itself has similarity 1.
const MAX_INEXACT: f32 = 0.99;
const MODEL_FILE: &str = "coordinator/model.bin";
const CACHE_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Exact,
    Lexical,
    Topics,
    Model,
}

/// Keywords with their similarity to a need, most similar first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matches {
    pub accepted: Vec<(KeywordId, f64)>,
    /// The next few.
    pub rejected: Vec<(KeywordId, f64)>,
}

#[derive(Debug, thiserror::Error)]
pub enum MatchError {
    #[error("{}", if cfg!(feature = "model") {
        "this index has no sentence model; match lexically, or rebuild it without `--model none`"
    } else {
        "this korsp was compiled without the `model` feature; match lexically"
    })]
    NoModel,
    #[error("the sentence model failed: {0}")]
    Encoding(String),
}

type Ranking = Arc<[(KeywordId, f64)]>;
type Scores = Vec<(KeywordId, f32)>;

trait Matcher: Send + Sync {
    /// The similarity, from 0 to 1, of keywords to a normalised text. Those left out have none.
    fn scores(&self, text: &str) -> Result<Scores, MatchError>;
}

/// Every way that an index has of matching text to its keywords.
pub struct Matchers {
    exact: FxHashMap<String, KeywordId>,
    lexical: Arc<Lexical>,
    topics: Topics,
    model: Option<Box<dyn Matcher>>,
    cache: Cache<(Mode, String), Ranking>,
}

impl Matchers {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let glossary = Glossary::open(index)?;
        let exact = glossary.keywords().map(|(id, entry)| (entry.keyword.clone(), id)).collect();
        let lexical = Arc::new(Lexical::new(&glossary));
        let topics = Topics::open(index, &glossary)?;
        let model =
            if index.has(MODEL_FILE) { model::open(index, &glossary, lexical.clone())? } else { None };
        Ok(Self { exact, lexical, topics, model, cache: Cache::new(CACHE_BYTES) })
    }

    /// The best mode that the index has.
    pub fn default_mode(&self) -> Mode {
        if self.model.is_some() { Mode::Model } else { Mode::Lexical }
    }

    /// The keyword that the text is, letter case, Unicode form and `_` for a space aside.
    pub fn exact(&self, text: &str) -> Option<KeywordId> {
        self.exact.get(text).or_else(|| self.exact.get(&normalize_keyword(text))).copied()
    }

    /// Accepts the keywords that are at least `min_similarity` alike, but never one with no likeness at all.
    /// A new text in [`Mode::Model`] takes milliseconds, so call this off the async workers.
    pub fn matches(&self, text: &str, mode: Mode, min_similarity: f64) -> Result<Matches, MatchError> {
        let matcher: &dyn Matcher = match mode {
            Mode::Exact => {
                let accepted = self.exact(text).map(|keyword| (keyword, 1.0)).into_iter().collect();
                return Ok(Matches { accepted, rejected: Vec::new() });
            }
            Mode::Lexical => &*self.lexical,
            Mode::Topics => &self.topics,
            Mode::Model => self.model.as_deref().ok_or(MatchError::NoModel)?,
        };
        let key = (mode, normalize_keyword(text));
        let ranking = match self.cache.get(&key) {
            Some(ranking) => ranking,
            None => {
                let ranking = Ranking::from(self.rank(matcher, &key.1)?);
                let bytes = key.1.len() + size_of_val(&*ranking);
                self.cache.insert(key, ranking.clone(), bytes);
                ranking
            }
        };
        let (accepted, rejected) = ranking.split_at(ranking.partition_point(|hit| hit.1 >= min_similarity));
        Ok(Matches {
            accepted: accepted.to_vec(),
            rejected: rejected.iter().take(RUNNERS_UP).copied().collect(),
        })
    }

    /// What the writer of an unmatched need may have meant, likeliest first.
    pub fn suggestions(&self, text: &str, mode: Mode) -> Vec<KeywordId> {
        let mode = if mode == Mode::Model { mode } else { Mode::Lexical };
        let ranked = self.matches(text, mode, f64::INFINITY).unwrap_or_default().rejected;
        ranked.into_iter().map(|(keyword, _)| keyword).collect()
    }

    fn rank(&self, matcher: &dyn Matcher, text: &str) -> Result<Vec<(KeywordId, f64)>, MatchError> {
        let itself = self.exact.get(text).copied();
        let mut scores = matcher.scores(text)?;
        scores.retain(|&(keyword, score)| score > 0.0 && Some(keyword) != itself);
        scores.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let others = scores.into_iter().map(|(keyword, score)| (keyword, f64::from(score)));
        Ok(itself.map(|keyword| (keyword, 1.0)).into_iter().chain(others).take(MAX_RANKED).collect())
    }
}
