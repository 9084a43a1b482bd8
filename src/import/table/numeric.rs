//! A column of numbers, in which the other cells settle what `1.234` means.

use super::number::{DecimalMark, Reading};
use super::row::Row;

/// Reads the cells as they come, and corrects the doubtful ones when all have been seen.
pub struct NumericColumn {
    pub index: usize,
    chosen: Option<DecimalMark>,
    separator: Option<char>,
    shows_point: bool,
    shows_comma: bool,
    has_any_comma: bool,
    has_any_plain: bool,
    doubts: Vec<Correction>,
    /// With its line.
    first_doubt: Option<(usize, String)>,
}

/// What a cell is worth if the decimal mark is the comma.
pub struct Correction {
    /// As the caller numbered the row.
    pub row: usize,
    pub value: f64,
}

impl NumericColumn {
    pub(super) fn new(index: usize, chosen: Option<DecimalMark>, separator: Option<char>) -> Self {
        Self {
            index,
            chosen,
            separator,
            shows_point: false,
            shows_comma: false,
            has_any_comma: false,
            has_any_plain: false,
            doubts: Vec::new(),
            first_doubt: None,
        }
    }

    /// A doubtful cell is read with a decimal point for now.
    pub fn read(&mut self, row: &Row, row_number: usize) -> Result<f64, String> {
        if let Some(number) = row.stored_number(self.index) {
            return Ok(number);
        }
        let text = row.filled(self.index)?;
        let not_a_number =
            || row.complaint(self.index, "is not a number; write it with digits only, without a unit");
        if let Some(mark) = self.chosen {
            return mark.parse(&text).ok_or_else(not_a_number);
        }
        self.has_any_comma |= text.contains(',');
        match Reading::of(&text) {
            Reading::NotANumber => Err(not_a_number()),
            Reading::Plain(number) => {
                self.has_any_plain = true;
                Ok(number)
            }
            Reading::Only(mark, number) => {
                self.shows_point |= mark == DecimalMark::Point;
                self.shows_comma |= mark == DecimalMark::Comma;
                Ok(number)
            }
            Reading::Ambiguous { by_point, by_comma } => {
                let problem =
                    "has either decimals or thousands; say which with --decimal-mark point or comma";
                self.first_doubt.get_or_insert_with(|| (row.line, row.complaint(self.index, problem)));
                self.doubts.push(Correction { row: row_number, value: by_comma });
                Ok(by_point)
            }
        }
    }

    /// The cells that were misread. If the column allows both marks or neither, the first doubt and its line.
    pub fn corrections(self) -> Result<Vec<Correction>, (usize, String)> {
        let Some(doubt) = self.first_doubt else { return Ok(Vec::new()) };
        // Where points group thousands, files have semicolons, or tabs and some numbers below 1,000.
        let may_group = self.separator == Some(';') || (self.separator == Some('\t') && self.has_any_plain);
        match (self.shows_point, self.shows_comma) {
            (true, false) => Ok(Vec::new()),
            (false, true) => Ok(self.doubts),
            (false, false) if !self.has_any_comma && !may_group => Ok(Vec::new()),
            _ => Err(doubt),
        }
    }
}
