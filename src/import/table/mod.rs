//! The one reader of delimited text, which takes tables as people and spreadsheets save them.

mod columns;
mod layout;
mod number;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::fmt::Display;

use csv::StringRecord;
use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

pub use columns::Column;
use layout::Header;
use number::Reading;
pub use number::{DecimalMark, parse_degrees};

use super::error::quoted;
use super::text::Text;
use super::{ImportError, Summary};

/// The user's answers to what a file leaves open.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    /// Header names that are not among the usual ones.
    pub columns: Vec<(Column, String)>,
    /// Of files that are not Unicode.
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<DecimalMark>,
    pub keyword_separator: Option<char>,
}

pub struct Table<'a> {
    pub text: Text,
    dialect: &'a Dialect,
    header: Header,
    found: Vec<(Column, usize)>,
    /// For each column, the decimal mark that its cells show, once a cell has needed it.
    marks: Vec<OnceCell<Option<DecimalMark>>>,
}

impl<'a> Table<'a> {
    pub fn new(mut text: Text, expected: &[Column], dialect: &'a Dialect) -> Result<Self, ImportError> {
        let header = Header::find(&text, expected, &dialect.columns);
        header.tidy_rows(&mut text)?;
        let found = dialect
            .locate(expected, &header.names)
            .map_err(|problem| text.error_at(header.offset, problem))?;
        let marks = vec![OnceCell::new(); header.names.len()];
        Ok(Self { text, dialect, header, found, marks })
    }

    pub fn names(&self) -> &[String] {
        &self.header.names
    }

    pub fn optional(&self, column: Column) -> Option<usize> {
        self.found.iter().find(|(found, _)| *found == column).map(|&(_, index)| index)
    }

    pub fn required(&self, column: Column) -> Result<usize, ImportError> {
        self.optional(column).ok_or_else(|| self.header_error(column.missing_from(self.names())))
    }

    pub fn header_error(&self, problem: impl Display) -> ImportError {
        self.text.error_at(self.header.offset, problem)
    }

    /// Tells the user of columns that play no part, in case one was meant to.
    pub fn note_unused_columns(&self, summary: &mut Summary) {
        let is_unused = |index: &usize| self.found.iter().all(|(_, found)| found != index);
        let names = (0..self.names().len()).filter(is_unused).map(|index| &self.names()[index]);
        let names: Vec<String> = names.filter(|name| !name.is_empty()).map(|name| quoted(name)).collect();
        if !names.is_empty() {
            summary.notes.push(format!(
                "{}: columns not used: {}",
                self.text.path.display(),
                names.join(", ")
            ));
        }
    }

    /// Visits the rows that hold data. A problem that `visit` returns gets the file and line.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Row) -> Result<(), String>) -> Result<(), ImportError> {
        let rows = &self.text.content[self.header.end..];
        let mut reader = layout::reader(rows, self.header.separator);
        let mut row = Row { table: self, cells: StringRecord::new(), offset: 0 };
        // Only cells that nothing depends on may be left off the end of a row.
        let fewest = self.found.iter().map(|(_, index)| index + 1).max().unwrap_or(0);
        loop {
            let start = reader.position().byte() as usize;
            row.offset = self.text.content.len() - rows[start..].trim_start_matches('\n').len();
            let error = |problem: String| self.text.error_at(row.offset, problem);
            if !reader.read_record(&mut row.cells).map_err(|cause| error(cause.to_string()))? {
                return Ok(());
            }
            if row.is_decoration() {
                continue;
            }
            let (cells, columns) = (row.cells.len(), self.names().len());
            if cells < fewest || (columns..cells).any(|index| !row.text(index).is_empty()) {
                return Err(error(format!(
                    "the row has {cells} cells and the header {columns}; give each column one cell, and put quotes \
                     around a cell that contains {:?}",
                    char::from(self.header.separator)
                )));
            }
            visit(&row).map_err(error)?;
        }
    }

    /// The mark that settles a cell such as `1.234`: the only one that the rest of its column allows.
    fn decimal_mark(&self, column: usize) -> Option<DecimalMark> {
        *self.marks[column].get_or_init(|| {
            let (mut point, mut comma, mut any_comma, mut any_plain) = (false, false, false, false);
            for cells in
                layout::reader(&self.text.content[self.header.end..], self.header.separator).records()
            {
                let Some(cell) = cells.as_ref().ok().and_then(|cells| cells.get(column)) else { continue };
                any_comma |= cell.contains(',');
                match Reading::of(&clean(cell)) {
                    Reading::Only(DecimalMark::Point, _) => point = true,
                    Reading::Only(DecimalMark::Comma, _) => comma = true,
                    Reading::Plain(_) => any_plain = true,
                    Reading::Ambiguous | Reading::NotANumber => {}
                }
            }
            // Where points group thousands, files have semicolons, or tabs and some numbers below 1,000.
            let may_group = self.header.separator == b';' || (self.header.separator == b'\t' && any_plain);
            match (point, comma) {
                (true, false) => Some(DecimalMark::Point),
                (false, true) => Some(DecimalMark::Comma),
                (false, false) if !any_comma && !may_group => Some(DecimalMark::Point),
                _ => None,
            }
        })
    }
}

impl Dialect {
    /// Where the expected columns are in a header. A column that the user named serves no other purpose.
    pub(super) fn locate(
        &self,
        expected: &[Column],
        header: &[String],
    ) -> Result<Vec<(Column, usize)>, String> {
        let choice =
            |column: Column| self.columns.iter().find(|(chosen, _)| *chosen == column).map(|(_, name)| name);
        let is_named = |column, index: usize| {
            choice(column).is_some_and(|name| name.to_lowercase() == header[index].to_lowercase())
        };
        let mut found = Vec::new();
        for &column in expected {
            let index = column.find(header, &self.columns)?;
            // Coordinates are in two kinds of file, and the name may be meant for the other.
            if let Some(name) = choice(column)
                && !matches!(column, Column::Lat | Column::Lon)
                && !index.is_some_and(|index| is_named(column, index))
            {
                return Err(format!(
                    "--column names {}, which is not among {}",
                    quoted(name),
                    quoted(&header.join(", "))
                ));
            }
            let is_free = |&index: &usize| {
                is_named(column, index) || !expected.iter().any(|&other| is_named(other, index))
            };
            found.extend(index.filter(is_free).map(|index| (column, index)));
        }
        Ok(found)
    }
}

pub struct Row<'a> {
    table: &'a Table<'a>,
    cells: StringRecord,
    /// Where the row starts in the text.
    pub offset: usize,
}

impl Row<'_> {
    pub fn text(&self, column: usize) -> Cow<'_, str> {
        clean(self.cells.get(column).unwrap_or_default())
    }

    /// The text of a cell that may not be empty.
    pub fn filled(&self, column: usize) -> Result<Cow<'_, str>, String> {
        let text = self.text(column);
        if text.is_empty() {
            return Err(format!("the {} cell is empty; fill it in or remove the row", self.name(column)));
        }
        Ok(text)
    }

    pub fn number(&self, column: usize) -> Result<f64, String> {
        let text = self.filled(column)?;
        let number = match (self.table.dialect.decimal_mark, Reading::of(&text)) {
            (Some(mark), _) => mark.parse(&text),
            (None, Reading::Plain(number) | Reading::Only(_, number)) => Some(number),
            (None, Reading::NotANumber) => None,
            (None, Reading::Ambiguous) => {
                let problem =
                    "has either decimals or thousands; say which with --decimal-mark point or comma";
                self.table.decimal_mark(column).ok_or_else(|| self.complaint(column, problem))?.parse(&text)
            }
        };
        number.ok_or_else(|| {
            self.complaint(column, "is not a number; write it with digits only, without a unit")
        })
    }

    /// A sentence about one cell.
    pub fn complaint(&self, column: usize, problem: &str) -> String {
        format!("{} in column {} {problem}", quoted(&self.text(column)), self.name(column))
    }

    fn name(&self, column: usize) -> String {
        quoted(&self.table.names()[column])
    }

    /// A blank row, a code fence, or the header again, as where files were joined.
    fn is_decoration(&self) -> bool {
        let first = self.text(0);
        (first.starts_with("```") && self.cells.len() == 1)
            || (first.is_empty() && (1..self.cells.len()).all(|index| self.text(index).is_empty()))
            || self.table.names().iter().enumerate().all(|(index, name)| *name == self.text(index))
    }
}

/// A cell without the spaces and invisible characters around it, and with its spaces and accents in one form.
pub fn clean(cell: &str) -> Cow<'_, str> {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}'));
    if cell.is_ascii() { cell.into() } else { cell.replace(['\u{a0}', '\u{202f}'], " ").nfc().collect() }
}
