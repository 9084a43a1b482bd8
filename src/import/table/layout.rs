//! Finds a table in a file: its header row, its separator, and quotes that would mislead the CSV parser.

use super::{Column, clean};
use crate::import::ImportError;
use crate::import::text::Text;

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How far down a header may be, below titles and comments.
const MAX_HEADER_LINE: usize = 100;

pub struct Header {
    pub offset: usize,
    /// Where the rows begin.
    pub end: usize,
    pub separator: u8,
    /// Up to the last one that is not empty.
    pub names: Vec<String>,
}

impl Header {
    /// The first line and separator that give the most of the expected columns.
    pub fn find(text: &Text, expected: &[Column], chosen: &[(Column, String)]) -> Self {
        let lines = text.lines().filter(|(_, line)| !line.trim().is_empty()).take(MAX_HEADER_LINE);
        let readings =
            lines.flat_map(|(offset, line)| SEPARATORS.map(|separator| Self::of(offset, line, separator)));
        let best = readings.min_by_key(|header| {
            let missing =
                expected.iter().filter(|column| column.candidates(&header.names, chosen).is_empty());
            (missing.count(), header.offset, std::cmp::Reverse(header.names.len()))
        });
        best.expect("a text is not blank")
    }

    fn of(offset: usize, line: &str, separator: u8) -> Self {
        let tidy = tidy_quotes(line, separator).ok().flatten();
        let mut reader = reader(tidy.as_deref().unwrap_or(line), separator);
        let cells = reader.records().flatten().next().unwrap_or_default();
        let mut names: Vec<String> = cells.iter().map(|cell| clean(cell).into_owned()).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        Self { offset, end: offset + line.len(), separator, names }
    }

    /// Makes the rows below this header safe to parse. No line changes its number.
    pub fn tidy_rows(&self, text: &mut Text) -> Result<(), ImportError> {
        match tidy_quotes(&text.content[self.end..], self.separator) {
            Ok(Some(rows)) => text.content.replace_range(self.end.., &rows),
            Ok(None) => {}
            Err(offset) => {
                let problem = "a quote opens a cell here and is not closed; close it, and write a quote in a cell as \"\"";
                return Err(text.error_at(self.end + offset, problem));
            }
        }
        Ok(())
    }
}

pub fn reader(rows: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(rows.as_bytes())
}

/// The parser takes a quote after a space for text, and lets an unclosed one swallow the rows below.
/// This gives the text without such spaces, if it has any, or else the offset of an unclosed quote.
fn tidy_quotes(text: &str, separator: u8) -> Result<Option<String>, usize> {
    let is_boundary = |byte: Option<u8>| byte.is_none_or(|byte| byte == separator || byte == b'\n');
    let next_quote = |from: usize| text[from..].find('"').map(|distance| from + distance);
    let (mut tidy, mut copied, mut position) = (String::new(), 0, 0);
    while let Some(open) = next_quote(position) {
        position = open + 1;
        let before = text[..open].trim_end_matches(' ');
        if !is_boundary(before.bytes().last()) {
            continue;
        }
        if before.len() < open {
            tidy.push_str(&text[copied..before.len()]);
            copied = open;
        }
        loop {
            position = next_quote(position).ok_or(open)? + 1;
            if !text[position..].starts_with('"') {
                break;
            }
            position += 1;
        }
        let ends_cell = is_boundary(text[position..].trim_start_matches(' ').bytes().next());
        if !ends_cell && text[open..position].contains('\n') {
            return Err(open);
        }
    }
    Ok((copied > 0).then(|| tidy + &text[copied..]))
}
