//! The cells of one row, and what a cell's text amounts to.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// Reused from row to row.
#[derive(Default)]
pub struct Cells {
    text: String,
    ends: Vec<usize>,
    /// Whether a workbook holds the cell as a number, which no convention of writing can change.
    are_numbers: Vec<bool>,
}

impl Cells {
    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
        self.are_numbers.clear();
    }

    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len());
        self.are_numbers.push(false);
    }

    pub fn push_number(&mut self, number: f64) {
        self.text.push_str(&number.to_string());
        self.ends.push(self.text.len());
        self.are_numbers.push(true);
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// Cleaned, and empty beyond the end of the row.
    pub fn get(&self, index: usize) -> Cow<'_, str> {
        let Some(&end) = self.ends.get(index) else { return "".into() };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        clean(&self.text[start..end])
    }

    pub fn number(&self, index: usize) -> Option<f64> {
        self.are_numbers.get(index).filter(|&&is_number| is_number).and_then(|_| self.get(index).parse().ok())
    }

    /// The cells as a header: up to the last one that is not empty.
    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> = (0..self.count()).map(|index| self.get(index).into_owned()).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        names
    }
}

/// A cell without the spaces and invisible characters around it, and with its spaces and accents in one form.
pub fn clean(cell: &str) -> Cow<'_, str> {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}'));
    if cell.is_ascii() { cell.into() } else { cell.replace(['\u{a0}', '\u{202f}'], " ").nfc().collect() }
}

/// Whether a cell is empty, or is how R, pandas, SQL or Excel write that it has no value.
pub fn is_absent(cell: &str) -> bool {
    matches!(cell, "" | "NA" | "<NA>" | "NaN" | "nan" | "NaT" | "NULL" | "null" | "\\N" | "#N/A")
}

/// The ways of writing yes and no, as of a column of booleans that a data frame has made numbers of.
pub fn truth(cell: &str) -> Option<bool> {
    let is_any = |words: [&str; 6]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    if is_any(["yes", "y", "true", "t", "1", "1.0"]) {
        Some(true)
    } else {
        is_any(["no", "n", "false", "f", "0", "0.0"]).then_some(false)
    }
}
