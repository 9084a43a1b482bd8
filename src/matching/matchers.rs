//! Ranking an index's keywords by their similarity to a whole text, in each mode.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::glossary::Glossary;
use super::lexical::Lexical;
use super::reading::Reading;
use super::topics::Topics;
use super::{MAX_RANKED, MODEL_FILE, MatchError, Matcher, Matches, Mode, Ranking, Scores, model};
use crate::index::{Index, IndexError};
use crate::network::{KeywordId, normalize_keyword};

pub struct Matchers {
    exact: FxHashMap<String, KeywordId>,
    lexical: Arc<Lexical>,
    topics: Topics,
    model: Option<Box<dyn Matcher>>,
}

impl Matchers {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        Self::with(index, &Glossary::open(index)?)
    }

    pub(super) fn with(index: &Index, glossary: &Glossary) -> Result<Self, IndexError> {
        let exact = glossary.keywords().map(|(id, entry)| (entry.keyword.clone(), id)).collect();
        let lexical = Arc::new(Lexical::new(glossary));
        let topics = Topics::open(index, glossary)?;
        let model = if index.has(MODEL_FILE) { model::open(index, glossary, lexical.clone())? } else { None };
        Ok(Self { exact, lexical, topics, model })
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
    pub fn matches(&self, text: &str, mode: Mode, min_similarity: f64) -> Result<Matches, MatchError> {
        let ranking = self.rank_all(&[text], mode)?.remove(0);
        Ok(Reading { ranking, ..Reading::default() }.matches(min_similarity))
    }

    pub(super) fn rank_all(&self, texts: &[&str], mode: Mode) -> Result<Vec<Ranking>, MatchError> {
        let texts: Vec<_> = texts.iter().map(|text| normalize_keyword(text)).collect();
        let texts: Vec<_> = texts.iter().map(String::as_str).collect();
        let scores = match mode {
            Mode::Exact => vec![Scores::new(); texts.len()],
            Mode::Lexical => self.lexical.scores_of_all(&texts)?,
            Mode::Topics => self.topics.scores_of_all(&texts)?,
            Mode::Model => match self.model.as_deref().ok_or(MatchError::NoModel)? {
                _ if texts.is_empty() => Vec::new(),
                model => model.scores_of_all(&texts)?,
            },
        };
        Ok(texts.into_iter().zip(scores).map(|(text, scores)| self.rank(text, scores)).collect())
    }

    /// Whether the mode's model has the word in its vocabulary.
    pub(super) fn knows(&self, word: &str, mode: Mode) -> bool {
        mode == Mode::Model && self.model.as_ref().is_some_and(|model| model.knows(word))
    }

    fn rank(&self, text: &str, mut scores: Scores) -> Ranking {
        let itself = self.exact.get(text).copied();
        scores.retain(|&(keyword, score)| score > 0.0 && Some(keyword) != itself);
        scores.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let others = scores.into_iter().map(|(keyword, score)| (keyword, f64::from(score)));
        itself.map(|keyword| (keyword, 1.0)).into_iter().chain(others).take(MAX_RANKED).collect()
    }
}
