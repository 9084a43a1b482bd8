//! What stands in for `model` when the cargo feature of that name is off.

use std::sync::Arc;

use super::glossary::Glossary;
use super::lexical::Lexical;
use super::{BuildError, Matcher};
use crate::index::{Index, IndexError, IndexWriter};

const PROBLEM: &str = "this korsp was compiled without the `model` feature";

pub fn write(_: &IndexWriter, name: &str, _: &Glossary) -> Result<(), BuildError> {
    Err(BuildError::Model { name: name.to_owned(), problem: PROBLEM.to_owned() })
}

pub fn open(_: &Index, _: &Glossary, _: Arc<Lexical>) -> Result<Option<Box<dyn Matcher>>, IndexError> {
    tracing::warn!("{PROBLEM}, so it ignores the index's sentence model and matches needs lexically");
    Ok(None)
}
