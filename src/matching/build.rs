//! Writing what the matchers need into an index.

use std::convert::Infallible;
use std::path::PathBuf;
use std::str::FromStr;

use super::glossary::{Glossary, Kinds};
use super::model;
use super::phrasebook::Source;
use super::topics::{Corpus, Topics};
use crate::index::{IndexError, IndexWriter};
use crate::network::{Place, Vocabulary};

pub const DEFAULT_MODEL: &str = "sentence-transformers/all-MiniLM-L6-v2";

/// The sentence model to put in an index.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Model {
    #[default]
    None,
    /// A folder, or else a name on the Hugging Face hub.
    Named(String),
}

impl FromStr for Model {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(if text.eq_ignore_ascii_case("none") { Self::None } else { Self::Named(text.to_owned()) })
    }
}

#[derive(Clone, Debug, Default)]
pub struct BuildOptions {
    pub model: Model,
    /// Text to learn topics from in place of the places, one document to a line.
    pub corpus: Option<PathBuf>,
    /// Keywords and what one gets done there. Each takes the place of the keyword's built-in description.
    pub descriptions: Vec<(String, String)>,
}

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error(transparent)]
    Index(#[from] IndexError),
    #[error("{path}: {problem}; --corpus takes UTF-8 text about the keywords, one document to a line")]
    Corpus { path: PathBuf, problem: String },
    #[error(
        "cannot use the sentence model {name:?}: {problem}. Give --model another name or a folder, or build with `--model none` to match needs by their words alone"
    )]
    Model { name: String, problem: String },
}

pub fn write(
    out: &IndexWriter,
    places: &[Place],
    vocabulary: &Vocabulary,
    options: &BuildOptions,
) -> Result<(), BuildError> {
    let glossary = Glossary::new(&vocabulary.spellings, &options.descriptions);
    glossary.write(out)?;
    Source::built_in(Kinds::of_each(&vocabulary.spellings, &options.descriptions)).write(out)?;
    let corpus = match &options.corpus {
        Some(path) => Corpus::read(path, &glossary)?,
        None => Corpus::of_places(places, vocabulary),
    };
    Topics::train(out, &corpus, &glossary)?;
    match &options.model {
        Model::Named(name) => model::write(out, name, &glossary),
        Model::None => Ok(()),
    }
}
