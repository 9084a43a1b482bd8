//! From a need as someone typed it to the keywords and conditions of the places that serve it.
//!
//! The [`Interpreter`] parses a text with a phrasebook, the places' names and glossaries of other languages.
//! What those do not cover goes to one of the [`Matchers`], which rank keywords by similarity.

mod build;
mod glossary;
mod interpreter;
mod languages;
mod lexical;
mod matchers;
#[cfg_attr(not(feature = "model"), path = "without_model.rs")]
mod model;
mod names;
mod parser;
mod phrasebook;
mod reading;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod tokens;
mod topics;
mod vectors;
mod words;

pub use build::{BuildError, BuildOptions, DEFAULT_MODEL, Model, write};
pub use interpreter::Interpreter;
pub use matchers::Matchers;
#[cfg(feature = "model")]
pub use model::float_and_quantized;
pub use reading::{Obstacle, Reading, Refusal};

use crate::network::KeywordId;

/// The most keywords that a text stands for, which is as many as a need may list outright.
const MAX_RANKED: usize = 256;
/// How many keywords are shown beyond those accepted.
const RUNNERS_UP: usize = 5;
/// Only the keyword itself has similarity 1.
const MAX_INEXACT: f32 = 0.99;
const MODEL_FILE: &str = "coordinator/model.bin";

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

/// Keywords with their similarity, which is over 0, most similar first.
type Ranking = Vec<(KeywordId, f64)>;
type Scores = Vec<(KeywordId, f32)>;

trait Matcher: Send + Sync {
    /// The similarity, from 0 to 1, of keywords to a normalised text. Those left out have none.
    fn scores(&self, text: &str) -> Result<Scores, MatchError>;

    /// The same for each text, which some matchers do faster together.
    fn scores_of_all(&self, texts: &[&str]) -> Result<Vec<Scores>, MatchError> {
        texts.iter().map(|text| self.scores(text)).collect()
    }

    /// Whether a word is common enough to be neither a name nor a slip.
    fn knows(&self, _word: &str) -> bool {
        false
    }
}
