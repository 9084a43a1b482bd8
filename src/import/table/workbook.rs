//! One sheet of an `.xlsx` workbook, read row by row.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::cells::Cells;
use super::header::{Header, MAX_HEADER_LINE, Wanted};
use crate::import::error::{ImportError, quoted};
use crate::import::limits::{self, MAX_CELLS, MAX_RECORD_BYTES};
use crate::import::unpacked::Unpacked;

/// The library holds all of a workbook's distinct texts, so this also bounds its memory.
const MAX_UNPACKED_BYTES: u64 = 1 << 30;

pub struct Sheet {
    path: Arc<Path>,
    book: Xlsx<BufReader<File>>,
    pub name: String,
}

impl Sheet {
    /// Opens the sheet that the user chose, or that is named after its `content`, or the only one that fits.
    pub fn open(source: Unpacked, content: &str, wanted: &Wanted) -> Result<(Self, Header), ImportError> {
        let path = source.path.clone();
        let mut file = source.into_file()?;
        ensure_modest(&mut file).map_err(|problem| ImportError::in_file(&path, problem))?;
        let book = Xlsx::new(BufReader::new(file)).map_err(|cause| unreadable(&path, cause))?;
        let mut sheet = Self { path, book, name: String::new() };

        let mut found = Vec::new();
        for name in sheet.eligible(content, wanted)? {
            sheet.name = name;
            found.extend(sheet.header(wanted)?.map(|header| (sheet.name.clone(), header)));
        }
        let fits = |header: &Header| wanted.count_among(&header.names) >= 2;
        if found.iter().any(|(_, header)| fits(header)) {
            found.retain(|(_, header)| fits(header));
        }
        if let [(first, _), (second, _), ..] = &found[..] {
            let (first, second) = (quoted(first), quoted(second));
            let problem = format!(
                "both the sheets {first} and {second} could hold the {content}; choose with --sheet NAME"
            );
            return Err(ImportError::in_file(&sheet.path, problem));
        }
        let empty = || ImportError::in_file(&sheet.path, "the workbook is empty; save it again");
        let (name, header) = found.pop().ok_or_else(empty)?;
        Ok((Self { name, ..sheet }, header))
    }

    fn eligible(&self, content: &str, wanted: &Wanted) -> Result<Vec<String>, ImportError> {
        let all = self.book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let choices = &wanted.dialect.sheets;
        let is_eligible = |sheet: &&calamine::Sheet| match choices[..] {
            [] => sheet.visible == SheetVisible::Visible,
            _ => choices.iter().any(|choice| choice.to_lowercase() == sheet.name.to_lowercase()),
        };
        let names: Vec<String> = all.filter(is_eligible).map(|sheet| sheet.name.clone()).collect();
        if names.is_empty() && !choices.is_empty() {
            let sheets = quoted(&self.book.sheet_names().join(", "));
            return Err(ImportError::in_file(&self.path, format!("--sheet names none of {sheets}")));
        }
        let namesake = names.iter().find(|name| name.eq_ignore_ascii_case(content)).cloned();
        Ok(namesake.map_or(names, |name| vec![name]))
    }

    /// The first row that gives the most of the wanted columns.
    fn header(&mut self, wanted: &Wanted) -> Result<Option<Header>, ImportError> {
        let (mut best, mut most, mut seen) = (None, None, 0);
        self.for_each_row(|line, cells| {
            let names = cells.names();
            let count = (!names.is_empty()).then(|| wanted.count_among(&names));
            if count > most {
                (best, most) = (Some(Header { line, names }), count);
            }
            seen += 1;
            Ok(if seen < MAX_HEADER_LINE { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        Ok(best)
    }

    /// Visits each row that has a value, from the top, with its number.
    pub fn for_each_row(
        &mut self,
        mut visit: impl FnMut(usize, &Cells) -> Result<ControlFlow<()>, ImportError>,
    ) -> Result<(), ImportError> {
        let path = &self.path;
        let mut reader =
            self.book.worksheet_cells_reader(&self.name).map_err(|cause| unreadable(path, cause))?;
        let (mut cells, mut line) = (Cells::default(), 0);
        while let Some(cell) = reader.next_cell().map_err(|cause| unreadable(path, cause))? {
            if *cell.get_value() == DataRef::Empty {
                continue;
            }
            let (row, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
            if row != line {
                if cells.count() > 0 && visit(line, &cells)?.is_break() {
                    return Ok(());
                }
                cells.clear();
                line = row;
            }
            if !(cells.count()..MAX_CELLS).contains(&column) {
                return Err(unreadable(path, format!("a cell of row {row} is out of place")));
            }
            (cells.count()..column).for_each(|_| cells.push(""));
            push_value(&mut cells, cell.get_value());
            if cells.bytes() > MAX_RECORD_BYTES {
                return Err(ImportError::at_line(path, line, limits::too_long("row")));
            }
        }
        if cells.count() > 0 { visit(line, &cells).map(drop) } else { Ok(()) }
    }
}

fn push_value(cells: &mut Cells, value: &DataRef) {
    match value {
        DataRef::Float(number) => cells.push_number(*number),
        DataRef::Int(number) => cells.push(&number.to_string()),
        DataRef::Bool(truth) => cells.push(&truth.to_string()),
        DataRef::SharedString(text) => cells.push(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => cells.push(text),
        DataRef::DateTime(moment) => cells.push(&written(moment)),
        DataRef::Error(error) => cells.push(&error.to_string()),
        DataRef::Empty => cells.push(""),
    }
}

/// As ISO 8601 has it. The number behind a time is in days, and must not pass for a cost.
fn written(moment: &calamine::ExcelDateTime) -> String {
    /// The end of the year 9999, which is Excel's last.
    const MAX_DAYS: f64 = 2_958_465.0;
    let days = moment.as_f64();
    if moment.is_duration() || !(1.0..MAX_DAYS).contains(&days) {
        let seconds = (days * 86_400.0).round() as u64;
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}

/// Unpacks the archive without keeping any of it, since the sizes that it declares may be false.
fn ensure_modest(file: &mut File) -> Result<(), String> {
    const STEP: u64 = 1 << 20;
    let damaged =
        |cause: &dyn Display| format!("the workbook is cut off or damaged ({cause}); save it again");
    let packed = file.metadata().map_err(|cause| cause.to_string())?.len();
    let mut archive = zip::ZipArchive::new(BufReader::new(&*file)).map_err(|cause| damaged(&cause))?;
    if archive.index_for_name("[Content_Types].xml").is_none() {
        return Err("this zip archive is not an .xlsx workbook; unpack it, or save the sheet as .xlsx".into());
    }
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(|cause| damaged(&cause))?;
        while let count @ 1.. =
            io::copy(&mut part.by_ref().take(STEP), &mut io::sink()).map_err(|cause| damaged(&cause))?
        {
            unpacked += count;
            limits::ensure_plausible_expansion(packed, unpacked)?;
            if unpacked > MAX_UNPACKED_BYTES {
                let limit = MAX_UNPACKED_BYTES >> 30;
                return Err(format!(
                    "the workbook unpacks to more than the limit of {limit} GiB; save it as CSV"
                ));
            }
        }
    }
    file.rewind().map_err(|cause| cause.to_string())
}

fn unreadable(path: &Path, cause: impl Display) -> ImportError {
    let cause = quoted(&cause.to_string());
    ImportError::in_file(
        path,
        format!("the workbook cannot be read ({cause}); save it again as .xlsx or CSV"),
    )
}
