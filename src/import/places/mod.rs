//! The user's own places.
//!
//! A reader (`rows`, `features` or `parquet`) keeps the `records` that are within the network's `area`.
//! Then the `schema` says what their names mean, and each record becomes an `entry`.

mod area;
mod attributes;
mod closed;
mod entry;
mod features;
mod json;
mod keywords;
mod literal;
#[cfg(feature = "parquet")]
mod parquet;
mod records;
mod repeats;
mod rows;
mod schema;

use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub use area::Area;
use chrono::{DateTime, Utc};
pub use entry::Entry;
use entry::{Interpreter, Outcome};
use keywords::Splitter;
use records::Records;
use repeats::Distinct;
use schema::{Keywords, Schema};

use super::error::ImportError;
use super::limits::MAX_CELLS;
use super::summary::Summary;
use super::table::{Column, Dialect, Input, Table, simplified};
use super::unpacked::{Format, Unpacked};
use super::vertices::Vertices;

pub const DEFAULT_MAX_PLACE_METERS: f64 = 1000.0;
/// The reason under which such places are counted.
pub const TOO_FAR: &str = "too far from a road (see --max-place-meters)";

/// The vertex is last, since only a list of edges has any to name.
const COLUMNS: [Column; 7] = [
    Column::PlaceId,
    Column::Name,
    Column::Keywords,
    Column::Lat,
    Column::Lon,
    Column::Geometry,
    Column::Vertex,
];

/// A file of places that is open, to be read when the network is known.
pub struct Source {
    path: PathBuf,
    /// `None` for a folder of Parquet files.
    file: Option<Unpacked>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, ImportError> {
        let file = if path.is_dir() { None } else { Some(Unpacked::open(path)?) };
        Ok(Self { path: path.to_owned(), file })
    }

    /// Without `vertices`, only places with coordinates are kept.
    pub fn read(
        self,
        area: &Area,
        vertices: Option<&Vertices>,
        dialect: &Dialect,
        summary: &mut Summary,
    ) -> Result<Vec<Entry>, ImportError> {
        let path = self.path.clone();
        let wanted = &COLUMNS[..COLUMNS.len() - usize::from(vertices.is_none())];
        let mut records = Records::new(area);
        let header_line = self.gather(wanted, dialect, &mut records, summary)?;
        let Records { names, list, far, mut choices, .. } = records;
        summary.leave_out_many("places", TOO_FAR, far);
        if list.is_empty() {
            let problem = match far {
                0 => "there are no places in it; export it again".to_owned(),
                _ => format!("none of its {far} places is near the network; fetch the part that covers it"),
            };
            return Err(ImportError::in_file(&path, problem));
        }
        let schema = Schema::of(&names, &list, wanted, dialect).map_err(|problem| match header_line {
            Some(line) => ImportError::at_line(&path, line, problem),
            None => ImportError::in_file(&path, problem),
        })?;
        choices.extend_from_slice(&schema.choices);
        summary.name_columns(&path, &choices);

        let splitter = match &schema.keywords {
            Keywords::Columns(columns) => Some(Splitter::new(columns, &list, dialect.keyword_separator)),
            Keywords::Tags => None,
        };
        if let Some(note) = splitter.as_ref().and_then(|splitter| splitter.note) {
            summary.notes.push(format!("{}: {note}", path.display()));
        }
        let today = DateTime::<Utc>::from(SystemTime::now()).date_naive();
        let mut entries =
            interpret(list, &Interpreter { schema: &schema, splitter, vertices, today }, summary)?;
        finish_keywords(&mut entries, &path, summary)?;
        Ok(entries)
    }

    /// Gives the line of the header, if the file has one.
    fn gather(
        self,
        wanted: &[Column],
        dialect: &Dialect,
        records: &mut Records,
        summary: &mut Summary,
    ) -> Result<Option<usize>, ImportError> {
        let file = match self.file {
            Some(file) if file.format() != Format::Parquet => file,
            #[cfg(feature = "parquet")]
            file => return parquet::read(&self.path, file, wanted, dialect, records).map(|()| None),
            #[cfg(not(feature = "parquet"))]
            _ => {
                let problem = "this korsp was built without the parquet feature, and reads neither such a file nor a \
                               folder; build it with that, or export the places as GeoJSON";
                return Err(ImportError::in_file(&self.path, problem));
            }
        };
        match Input::new(file, dialect)? {
            Input::Text(text) if json::is_json(&text) => {
                let is_column = |column: Column, name: &str| {
                    let fits = column.rank_of(&simplified(name)).is_some();
                    wanted.contains(&column) && (fits || dialect.has_chosen(column, name))
                };
                features::read(*text, &is_column, records, summary).map(|()| None)
            }
            input => {
                let table = Table::new(input, "places", wanted, dialect)?;
                let line = table.header_line();
                rows::read(table, wanted, dialect, records, summary).map(|()| Some(line))
            }
        }
    }
}

/// `list` is not empty.
fn interpret(
    list: Vec<records::Record>,
    interpreter: &Interpreter,
    summary: &mut Summary,
) -> Result<Vec<Entry>, ImportError> {
    let (mut distinct, mut first_drop) = (Distinct::default(), None);
    for record in list {
        match interpreter.read(&record).map_err(|problem| record.origin.error(problem))? {
            Outcome::Kept { entry, has_id } => {
                let is_tagged = interpreter.splitter.is_none();
                let mark = match has_id {
                    true => Some(entry.place.id.clone()),
                    false => is_tagged.then(|| entry.place.keywords.join(";")),
                };
                distinct.add(*entry, mark);
            }
            Outcome::Dropped(reason) => {
                summary.leave_out("places", reason);
                first_drop.get_or_insert((record.origin, reason));
            }
        }
    }
    let entries = distinct.finish(summary);
    match first_drop.filter(|_| entries.is_empty()) {
        Some((origin, reason)) => Err(origin.error(format!(
            "every place was dropped, this one as \"{reason}\"; check the export, or name the columns with --column"
        ))),
        None => Ok(entries),
    }
}

fn finish_keywords(entries: &mut [Entry], path: &Path, summary: &mut Summary) -> Result<(), ImportError> {
    keywords::tidy(entries.iter_mut().map(|entry| &mut entry.place).collect());
    if let Some(entry) = entries.iter().find(|entry| entry.place.keywords.len() > MAX_CELLS) {
        let problem =
            format!("the place has more keywords than the limit of {MAX_CELLS}; check --keyword-separator");
        return Err(entry.origin.error(problem));
    }
    let without = entries.iter().filter(|entry| entry.place.keywords.is_empty()).count();
    if without > 0 {
        let path = path.display();
        summary.notes.push(format!("{path}: places that have no keyword, and so serve no need: {without}"));
    }
    Ok(())
}
