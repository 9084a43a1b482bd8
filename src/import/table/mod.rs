//! The one reader of tables, which takes delimited text and workbooks as people and tools save them.

mod cells;
mod columns;
mod delimited;
mod header;
mod number;
mod numeric;
mod row;
mod workbook;

use std::fmt::Display;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use cells::Cells;
pub use cells::{clean, is_absent, truth};
pub use columns::{Column, Dialect, only_one, simplified, squeezed};
use delimited::Delimited;
use header::{Header, Wanted};
pub use number::{DecimalMark, parse_degrees};
pub use numeric::NumericColumn;
pub use row::Row;
use workbook::Sheet;

use super::error::{ImportError, quoted};
use super::summary::Summary;
use super::text::Text;
use super::unpacked::{Format, Unpacked};

/// A file that may be a table, opened far enough for a reader to see whether it is something else.
pub enum Input {
    Text(Box<Text>),
    Workbook(Unpacked),
}

impl Input {
    pub fn new(source: Unpacked, dialect: &Dialect) -> Result<Self, ImportError> {
        match source.format() {
            Format::Zip => Ok(Self::Workbook(source)),
            _ => Ok(Self::Text(Box::new(Text::new(source, dialect.encoding)?))),
        }
    }
}

enum Body {
    Delimited(Box<Delimited>),
    Sheet(Box<Sheet>),
}

pub struct Table<'a> {
    pub path: Arc<Path>,
    wanted: Wanted<'a>,
    header: Header,
    body: Body,
    /// The columns that the reader has asked for, with what the summary calls them.
    used: Vec<(String, usize)>,
}

impl<'a> Table<'a> {
    /// `content` is what the table lists, such as "edges". The header is known by the `columns`.
    pub fn open(
        path: &Path,
        content: &str,
        columns: &'a [Column],
        dialect: &'a Dialect,
    ) -> Result<Self, ImportError> {
        Self::new(Input::new(Unpacked::open(path)?, dialect)?, content, columns, dialect)
    }

    pub fn new(
        input: Input,
        content: &str,
        columns: &'a [Column],
        dialect: &'a Dialect,
    ) -> Result<Self, ImportError> {
        let wanted = Wanted { columns, dialect };
        let (path, body, header) = match input {
            Input::Text(text) => {
                if let Some(problem) = other_format(&text, content) {
                    return Err(text.error(problem));
                }
                let (rows, header) = Delimited::new(*text, &wanted)?;
                (rows.text.path.clone(), Body::Delimited(Box::new(rows)), header)
            }
            Input::Workbook(source) => {
                let path = source.path.clone();
                let (sheet, header) = Sheet::open(source, content, &wanted)?;
                (path, Body::Sheet(Box::new(sheet)), header)
            }
        };
        Ok(Self { path, wanted, header, body, used: Vec::new() })
    }

    pub fn names(&self) -> &[String] {
        &self.header.names
    }

    /// Where a name is that one tool always spells the same.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.names().iter().position(|own| own.eq_ignore_ascii_case(name))
    }

    /// Finds a column, which the summary will then name.
    pub fn optional(&mut self, column: Column) -> Result<Option<usize>, ImportError> {
        let found = self.wanted.dialect.locate(column, self.wanted.columns, self.names());
        let found = found.map_err(|problem| self.header_error(problem))?;
        Ok(found.map(|index| self.take(&column.label(), index)))
    }

    pub fn required(&mut self, column: Column) -> Result<usize, ImportError> {
        self.optional(column)?.ok_or_else(|| self.header_error(column.missing_from(self.names())))
    }

    /// Records the use of a column that the reader found by itself.
    pub fn take(&mut self, purpose: &str, index: usize) -> usize {
        self.used.push((purpose.to_owned(), index));
        index
    }

    pub fn numeric(&self, index: usize) -> NumericColumn {
        let separator = match &self.body {
            Body::Delimited(rows) => Some(rows.separator()),
            Body::Sheet(_) => None,
        };
        NumericColumn::new(index, self.wanted.dialect.decimal_mark, separator)
    }

    pub fn header_line(&self) -> usize {
        self.header.line
    }

    pub fn header_error(&self, problem: impl Display) -> ImportError {
        self.error_at(self.header.line, problem)
    }

    pub fn error_at(&self, line: usize, problem: impl Display) -> ImportError {
        ImportError::at_line(&self.path, line, problem)
    }

    /// Visits the rows that hold data, once. A problem that `visit` returns gets the file and line.
    pub fn for_each_row(
        &mut self,
        mut visit: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), ImportError> {
        let Self { path, header: Header { line: header_line, names }, .. } = self;
        match &mut self.body {
            Body::Sheet(sheet) => sheet.for_each_row(|line, cells| {
                let row = Row { names, cells, line };
                if line > *header_line && !row.is_decoration() {
                    visit(&row).map_err(|problem| ImportError::at_line(path, line, problem))?;
                }
                Ok(ControlFlow::Continue(()))
            }),
            Body::Delimited(rows) => {
                // Only cells that nothing depends on may be left off the end of a row.
                let fewest = self.used.iter().map(|(_, index)| index + 1).max().unwrap_or(0);
                let mut cells = Cells::default();
                while let Some(line) = rows.next_row(&mut cells)? {
                    let row = Row { names, cells: &cells, line };
                    if !row.is_decoration() {
                        let visited = ensure_fits(&row, fewest, rows.separator()).and_then(|()| visit(&row));
                        visited.map_err(|problem| ImportError::at_line(path, line, problem))?;
                    }
                }
                Ok(())
            }
        }
    }

    /// Tells the user what was assumed: the columns, and those that play no part, in case one was meant to.
    pub fn report(&self, summary: &mut Summary) {
        let name = |index: usize| quoted(&self.names()[index]);
        let mut choices = self.report_source(summary);
        choices.extend(self.used.iter().map(|(purpose, index)| format!("{purpose} = {}", name(*index))));
        summary.name_columns(&self.path, &choices);

        let is_unused = |index: &usize| {
            !self.names()[*index].is_empty() && self.used.iter().all(|(_, used)| used != index)
        };
        let unused: Vec<String> = (0..self.names().len()).filter(is_unused).map(name).collect();
        if !unused.is_empty() {
            summary.notes.push(format!("{}: columns not used: {}", self.path.display(), unused.join(", ")));
        }
    }

    /// Notes an encoding that was assumed, and gives the choice of sheet for [`Summary::name_columns`].
    pub fn report_source(&self, summary: &mut Summary) -> Vec<String> {
        match &self.body {
            Body::Sheet(sheet) => vec![format!("sheet {}", quoted(&sheet.name))],
            Body::Delimited(rows) => {
                rows.text.note_encoding(summary);
                Vec::new()
            }
        }
    }
}

fn ensure_fits(row: &Row, fewest: usize, separator: char) -> Result<(), String> {
    let (cells, columns) = (row.cells.count(), row.names.len());
    if cells >= fewest && (columns..cells).all(|index| row.text(index).is_empty()) {
        return Ok(());
    }
    Err(format!(
        "the row has {cells} cells and the header {columns}; give each column one cell, and put quotes around a \
         cell that contains {separator:?}"
    ))
}

fn other_format(text: &Text, content: &str) -> Option<String> {
    let start = text.ahead().trim_start();
    let first_lines = &start[..start.floor_char_boundary(512)];
    if start.starts_with('<') && first_lines.contains("<osm") {
        Some("this is an OpenStreetMap extract; pass it with --osm".into())
    } else if start.starts_with("<?xml") || (start.starts_with('{') && first_lines.contains("\"type\"")) {
        Some(format!(
            "this is XML or JSON, and {content} are read from a table; save them as CSV, with WKT geometry"
        ))
    } else if first_lines
        .lines()
        .any(|line| line.starts_with("CREATE TABLE ") || line == "-- PostgreSQL database dump")
    {
        Some(
            "this is an SQL script; load it with psql, and export with `\\copy TABLE to FILE csv header`"
                .into(),
        )
    } else {
        None
    }
}
