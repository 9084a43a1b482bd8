//! Delimited text: its header row, its separator, and quotes that would mislead the CSV parser.

use std::cmp::Reverse;

use csv_core::ReadRecordResult;

use super::cells::Cells;
use super::header::{Header, MAX_HEADER_LINE, Wanted};
use crate::import::error::ImportError;
use crate::import::limits::{self, MAX_CELLS, MAX_RECORD_BYTES};
use crate::import::text::Text;

/// A space counts only between quoted names, as R's `write.table` has them.
const SEPARATORS: [u8; 5] = *b",;\t| ";
/// How many lines a header may take up, by line breaks within its names.
const MAX_HEADER_HEIGHT: usize = 32;
const UNCLOSED: &str =
    "a quote opens a cell here and is not closed; close it, and write a quote in a cell as \"\"";

pub struct Delimited {
    pub text: Text,
    splitter: Splitter,
}

impl Delimited {
    /// The header is the first line, and its separator the first, that give the most of the wanted columns.
    pub fn new(mut text: Text, wanted: &Wanted) -> Result<(Self, Header), ImportError> {
        let lines: Vec<&str> = text.ahead().split('\n').collect();
        let starts = (0..lines.len()).filter(|&at| !lines[at].trim().is_empty()).take(MAX_HEADER_LINE);
        let (mut splitters, mut cells) = (SEPARATORS.map(Splitter::new), Cells::default());
        let mut readings = Vec::new();
        for start in starts {
            for splitter in &mut splitters {
                if splitter.separator == b' ' && !lines[start].contains("\" \"") {
                    continue;
                }
                let height = splitter.split_header(&lines[start..], &mut cells);
                let names = cells.names();
                let rank = (Reverse(wanted.count_among(&names)), start, Reverse(names.len()));
                readings.push((rank, splitter.separator, height));
            }
        }
        let best = readings.into_iter().min_by_key(|&(rank, ..)| rank);
        let ((_, start, _), separator, height) = best.expect("the head of a text is not blank");

        let mut splitter = Splitter::new(separator);
        splitter.split_header(&lines[start..], &mut cells);
        if cells.count() == 0 {
            return Err(text.error_at(start + 1, too_wide()));
        }
        let mut names = cells.names();
        if splitter.has_row_names(&lines[start..], height, cells.count()) {
            names.insert(0, String::new());
        }
        for _ in 0..start + height {
            text.next_line()?;
        }
        Ok((Self { text, splitter }, Header { line: start + 1, names }))
    }

    pub fn separator(&self) -> char {
        self.splitter.separator.into()
    }

    /// Fills `cells` with the next row, and gives the line on which it starts.
    pub fn next_row(&mut self, cells: &mut Cells) -> Result<Option<usize>, ImportError> {
        let start = self.text.line();
        self.splitter.restart();
        loop {
            let Some((_, line)) = self.text.next_line()? else {
                return if self.splitter.is_in_quotes {
                    Err(self.text.error_at(start, UNCLOSED))
                } else {
                    Ok(None)
                };
            };
            let is_whole =
                self.splitter.add_line(line).map_err(|problem| self.text.error_at(start, problem))?;
            if is_whole {
                self.splitter.split(cells).map_err(|problem| self.text.error_at(start, problem))?;
                return Ok(Some(start));
            }
        }
    }
}

/// Gathers the lines of one row and splits it into cells.
///
/// The parser takes a quote after a space for text, and lets an unclosed one swallow the rows below. So
/// quotes are followed here first, to take out such spaces and to find where the row ends.
struct Splitter {
    separator: u8,
    parser: csv_core::Reader,
    row: String,
    is_in_quotes: bool,
    unquoted: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    fn new(separator: u8) -> Self {
        Self {
            separator,
            parser: csv_core::ReaderBuilder::new().delimiter(separator).build(),
            row: String::new(),
            is_in_quotes: false,
            unquoted: Vec::new(),
            ends: vec![0; MAX_CELLS + 1],
        }
    }

    fn restart(&mut self) {
        self.row.clear();
        self.is_in_quotes = false;
    }

    /// Whether the row is whole with this line.
    fn add_line(&mut self, line: &str) -> Result<bool, String> {
        let separator = char::from(self.separator);
        let is_stray_space = |c: char| c == ' ' && separator != ' ';
        let mut has_spanned_lines = self.is_in_quotes;
        let mut rest = line;
        while let Some((before, after)) = rest.split_once('"') {
            rest = after;
            self.row.push_str(before);
            if !self.is_in_quotes {
                let trimmed = self.row.trim_end_matches(is_stray_space);
                if trimmed.is_empty() || trimmed.ends_with(separator) {
                    self.row.truncate(trimmed.len());
                    self.is_in_quotes = true;
                }
            } else if let Some(after_escape) = after.strip_prefix('"') {
                self.row.push('"');
                rest = after_escape;
            } else {
                let next = after.trim_start_matches(is_stray_space);
                if has_spanned_lines && !next.is_empty() && !next.starts_with(separator) {
                    return Err(UNCLOSED.into());
                }
                (self.is_in_quotes, has_spanned_lines) = (false, false);
            }
            self.row.push('"');
        }
        self.row.push_str(rest);
        self.row.push('\n');
        if self.row.len() > MAX_RECORD_BYTES {
            return Err(limits::too_long("row"));
        }
        Ok(!self.is_in_quotes)
    }

    fn split(&mut self, cells: &mut Cells) -> Result<(), String> {
        cells.clear();
        if self.unquoted.len() < self.row.len() {
            self.unquoted.resize(self.row.len(), 0);
        }
        let (result, _, _, count) =
            self.parser.read_record(self.row.as_bytes(), &mut self.unquoted, &mut self.ends);
        // Short of a record, the line was blank or has too many cells.
        if result != ReadRecordResult::Record {
            self.parser.reset();
        }
        if count > MAX_CELLS {
            return Err(too_wide());
        }
        let mut start = 0;
        for &end in &self.ends[..count] {
            cells.push(&String::from_utf8_lossy(&self.unquoted[start..end]));
            start = end;
        }
        Ok(())
    }

    /// Splits the row that starts with the first of the lines, and gives how many it takes up. A title may
    /// hold a lone quote, and is then one line.
    fn split_header(&mut self, lines: &[&str], cells: &mut Cells) -> usize {
        self.restart();
        let outcomes = lines.iter().take(MAX_HEADER_HEIGHT).map(|line| self.add_line(line));
        let last = outcomes.map_while(Result::ok).position(|is_whole| is_whole);
        if last.is_none() {
            self.row = format!("{}\n", lines[0].replace('"', ""));
        }
        if self.split(cells).is_err() {
            cells.clear();
        }
        last.map_or(1, |last| last + 1)
    }

    /// Whether rows start with a quoted number that the header has no cell for, as from R's `write.table`.
    fn has_row_names(&mut self, lines: &[&str], header_height: usize, columns: usize) -> bool {
        let rows = &lines[header_height..];
        if !lines[0].starts_with('"') || !rows.first().is_some_and(|row| row.starts_with('"')) {
            return false;
        }
        let mut first = Cells::default();
        self.split_header(rows, &mut first);
        let is_numbered = first.get(0).parse::<u64>().is_ok();
        is_numbered && first.count() == columns + 1 && !first.get(columns).is_empty()
    }
}

fn too_wide() -> String {
    format!("the row has more cells than the limit of {MAX_CELLS}; export fewer columns")
}
