//! What a header row is, and how it is told from titles and data.

use super::columns::{Column, Dialect, simplified};

/// How far down a header may be, below titles and comments.
pub const MAX_HEADER_LINE: usize = 100;

pub struct Header {
    pub line: usize,
    /// Up to the last one that is not empty.
    pub names: Vec<String>,
}

/// The columns that a reader looks for.
pub struct Wanted<'a> {
    pub columns: &'a [Column],
    pub dialect: &'a Dialect,
}

impl Wanted<'_> {
    /// How many of the columns a row would name, were it the header.
    pub fn count_among(&self, names: &[String]) -> usize {
        let simple: Vec<String> = names.iter().map(|name| simplified(name)).collect();
        let is_named = |column: &&Column| {
            simple.iter().any(|name| column.rank_of(name).is_some())
                || names.iter().any(|name| self.dialect.has_chosen(**column, name))
        };
        self.columns.iter().filter(is_named).count()
    }
}
