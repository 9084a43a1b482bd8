//! One row of a table, as its reader sees it.

use std::borrow::Cow;

use super::cells::Cells;
use crate::import::error::quoted;

pub struct Row<'a> {
    pub(super) names: &'a [String],
    pub(super) cells: &'a Cells,
    pub line: usize,
}

impl Row<'_> {
    pub fn text(&self, column: usize) -> Cow<'_, str> {
        self.cells.get(column)
    }

    /// How many of the header's columns it has cells for.
    pub fn width(&self) -> usize {
        self.cells.count().min(self.names.len())
    }

    /// The text of a cell that may not be empty.
    pub fn filled(&self, column: usize) -> Result<Cow<'_, str>, String> {
        let text = self.text(column);
        if text.is_empty() {
            let name = quoted(&self.names[column]);
            return Err(format!("the {name} cell is empty; fill it in or remove the row"));
        }
        Ok(text)
    }

    /// A sentence about one cell.
    pub fn complaint(&self, column: usize, problem: &str) -> String {
        format!("{} in column {} {problem}", quoted(&self.text(column)), quoted(&self.names[column]))
    }

    pub(super) fn stored_number(&self, column: usize) -> Option<f64> {
        self.cells.number(column)
    }

    /// A blank row, a code fence, the rule and count that psql prints, or the header again, as where files
    /// were joined.
    pub(super) fn is_decoration(&self) -> bool {
        let first = self.text(0);
        let is_footer = first.starts_with('(') && (first.ends_with(" rows)") || first.ends_with(" row)"));
        let is_rule = first.contains("-+-") && first.chars().all(|c| matches!(c, '-' | '+'));
        ((first.starts_with("```") || is_rule || is_footer) && self.cells.count() == 1)
            || (first.is_empty() && (1..self.cells.count()).all(|index| self.text(index).is_empty()))
            || self.names.iter().enumerate().all(|(index, name)| *name == self.text(index))
    }
}
