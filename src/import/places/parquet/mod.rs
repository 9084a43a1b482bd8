//! Places from GeoParquet, or any Parquet with coordinates, one row group at a time.
//!
//! Most of a published file is far away. So a group is skipped if its statistics say so, and otherwise its
//! coordinates alone are read before any whole row is.

mod fields;
mod layout;

use std::cell::Cell;
use std::fmt::Display;
use std::fs;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};

use layout::Layout;
use parquet::file::reader::{FileReader, RowGroupReader, SerializedFileReader};
use parquet::record::Row;
use parquet::schema::types::Type;

use super::records::Records;
use crate::import::error::{ImportError, Origin, quoted};
use crate::import::limits;
use crate::import::table::{Column, Dialect};
use crate::import::unpacked::Unpacked;
use crate::network::Point;
use crate::progress;

/// Without `file`, `path` is a folder of the parts of one table.
pub fn read(
    path: &Path,
    file: Option<Unpacked>,
    wanted: &[Column],
    dialect: &Dialect,
    records: &mut Records,
) -> Result<(), ImportError> {
    let mut read_part = |part: Unpacked| {
        let path = part.path.clone();
        without_panic(|| read_file(part, wanted, dialect, records))
            .unwrap_or_else(|| Err(unreadable(&path, "it breaks the rules of the format")))
    };
    match file {
        Some(file) => read_part(file),
        None => parts(path)?.iter().try_for_each(|part| read_part(Unpacked::open(part)?)),
    }
}

fn parts(folder: &Path) -> Result<Vec<PathBuf>, ImportError> {
    let listing = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut parts: Vec<PathBuf> = listing.map_err(|cause| ImportError::in_file(folder, cause))?;
    parts.retain(|part| part.extension().is_some_and(|end| end == "parquet" || end == "geoparquet"));
    parts.sort();
    if parts.is_empty() {
        return Err(ImportError::in_file(
            folder,
            "this is a folder without .parquet files; name a file in it",
        ));
    }
    Ok(parts)
}

fn read_file(
    source: Unpacked,
    wanted: &[Column],
    dialect: &Dialect,
    records: &mut Records,
) -> Result<(), ImportError> {
    let path = source.path.clone();
    let file = SerializedFileReader::new(source.into_file()?).map_err(|cause| unreadable(&path, cause))?;
    let layout = Layout::of(file.metadata().file_metadata(), wanted, dialect)
        .map_err(|problem| ImportError::in_file(&path, problem))?;
    records.choices.clone_from(&layout.choices);
    let progress = progress::bar("Reading places", file.num_row_groups());
    let mut rows_before = 0;
    for (number, metadata) in file.metadata().row_groups().iter().enumerate() {
        let rows = usize::try_from(metadata.num_rows()).map_err(|cause| unreadable(&path, cause))?;
        if layout.bounds(metadata).is_none_or(|bounds| records.area.meets(bounds)) {
            let reader = file.get_row_group(number).map_err(|cause| unreadable(&path, cause))?;
            Group { path: &path, layout: &layout, reader: &*reader, rows_before }.read(records)?;
        } else {
            records.far += rows;
        }
        rows_before += rows;
        progress.inc(1);
    }
    Ok(())
}

struct Group<'a> {
    path: &'a Arc<Path>,
    layout: &'a Layout,
    reader: &'a dyn RowGroupReader,
    rows_before: usize,
}

/// A row to read in full.
struct Near {
    row: usize,
    point: Option<Point>,
}

impl Group<'_> {
    fn read(&self, records: &mut Records) -> Result<(), ImportError> {
        let (near, count) = self.sift(records)?;
        let mut passed = 0;
        if !near.is_empty() {
            let mut rows = self.rows(&self.layout.cells)?;
            for Near { row, point } in near {
                let cells =
                    rows.nth(row - passed).ok_or_else(|| unreadable(self.path, "rows are missing"))??;
                records.far += row - passed;
                passed = row + 1;
                let named =
                    cells.into_columns().into_iter().map(|(name, field)| (name, fields::value(&field)));
                let origin = self.origin(row);
                records.add(origin.clone(), point, named).map_err(|problem| origin.error(problem))?;
            }
        }
        records.far += count - passed;
        Ok(())
    }

    /// The rows that are near or have no coordinates, and the number of all.
    fn sift(&self, records: &Records) -> Result<(Vec<Near>, usize), ImportError> {
        let (mut near, mut count) = (Vec::new(), 0);
        for cells in self.rows(&self.layout.location)? {
            let origin = self.origin(count);
            let point = self.layout.point(&cells?).map_err(|problem| origin.error(problem))?;
            if self.layout.has_vertices || point.is_none_or(|point| records.area.contains(point)) {
                limits::push(&mut near, Near { row: count, point }, "places")
                    .map_err(|problem| origin.error(problem))?;
            }
            count += 1;
        }
        Ok((near, count))
    }

    fn rows(&self, columns: &Type) -> Result<impl Iterator<Item = Result<Row, ImportError>>, ImportError> {
        let rows =
            self.reader.get_row_iter(Some(columns.clone())).map_err(|cause| unreadable(self.path, cause))?;
        Ok(rows.map(|row| row.map_err(|cause| unreadable(self.path, cause))))
    }

    fn origin(&self, row: usize) -> Origin {
        Origin { path: self.path.clone(), line: self.rows_before + row + 1 }
    }
}

fn unreadable(path: &Path, cause: impl Display) -> ImportError {
    let cause = cause.to_string();
    let problem = if cause.to_lowercase().contains("brotli") {
        "Brotli compression is not read; write the file with zstd, Snappy, LZ4 or gzip".to_owned()
    } else {
        format!("the Parquet file is cut off or damaged ({}); fetch it again", quoted(&cause))
    };
    ImportError::in_file(path, problem)
}

/// The library asserts that a file is sound. `None`, and nothing is printed, if such an assertion fails.
fn without_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static IS_EXPECTED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_EXPECTED.get() {
                report(panic);
            }
        }));
    });
    IS_EXPECTED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_EXPECTED.set(false);
    outcome.ok()
}
