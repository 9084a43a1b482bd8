//! The user's own places, from the rows of a table or the features of a GeoJSON file.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::quoted;
use super::table::{Column, Dialect, Table};
use super::text::Text;
use super::vertices::{Vertices, parse_point, plain_id};
use super::{ImportError, Summary, geojson};
use crate::network::{Place, Point};

pub const DEFAULT_MAX_PLACE_METERS: f64 = 1000.0;

/// Places with the file they came from, for messages about where they lie.
pub struct PlaceFile {
    pub text: Text,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub place: Place,
    /// If not, the place has a point, and its vertex is yet to be found.
    pub has_vertex: bool,
    /// Where its row or feature starts in the text.
    pub offset: usize,
}

/// Without `vertices`, every place needs coordinates.
pub fn read(
    path: &Path,
    vertices: Option<&Vertices>,
    dialect: &Dialect,
    summary: &mut Summary,
) -> Result<PlaceFile, ImportError> {
    let text = Text::read(path, dialect.encoding, summary)?;
    let mut file = if geojson::is_json(&text) {
        from_features(text, vertices, dialect)?
    } else {
        from_table(text, vertices, dialect)?
    };
    let mut first_use = FxHashMap::default();
    for entry in &file.entries {
        if let Some(earlier) = first_use.insert(&entry.place.id, entry.offset) {
            let (id, line) = (quoted(&entry.place.id), file.text.line_at(earlier));
            let problem =
                format!("the id {id} is repeated from line {line}; list a place once, with all its keywords");
            return Err(file.text.error_at(entry.offset, problem));
        }
    }
    if file.entries.is_empty() {
        return Err(file.text.error("there are no places in it; export it again"));
    }
    split_keywords(&mut file, dialect, summary);
    Ok(file)
}

fn expected_columns(vertices: Option<&Vertices>) -> Vec<Column> {
    let always = [Column::PlaceId, Column::Name, Column::Keywords, Column::Lat, Column::Lon];
    always.into_iter().chain(vertices.map(|_| Column::Vertex)).collect()
}

fn from_table(text: Text, vertices: Option<&Vertices>, dialect: &Dialect) -> Result<PlaceFile, ImportError> {
    let table = Table::new(text, &expected_columns(vertices), dialect)?;
    let fields =
        Fields::new(table.names(), vertices, dialect).map_err(|problem| table.header_error(problem))?;
    let has_coordinates = table.optional(Column::Lat).or(table.optional(Column::Lon)).is_some();
    if has_coordinates || vertices.is_none() {
        table.required(Column::Lat).and(table.required(Column::Lon))?;
    } else {
        table.required(Column::Vertex)?;
    }
    let mut entries = Vec::new();
    table.for_each_row(|row| {
        entries.push(fields.entry(entries.len(), row.offset, None, &|column| row.text(column))?);
        Ok(())
    })?;
    Ok(PlaceFile { text: table.text, entries })
}

fn from_features(
    text: Text,
    vertices: Option<&Vertices>,
    dialect: &Dialect,
) -> Result<PlaceFile, ImportError> {
    let (names, features) = geojson::read(&text)?;
    let mut entries = Vec::new();
    if !features.is_empty() {
        let fields = Fields::new(&names, vertices, dialect).map_err(|problem| text.error(problem))?;
        for feature in &features {
            let cell =
                |column: usize| feature.properties.get(&names[column]).map_or("", String::as_str).into();
            let entry = fields.entry(entries.len(), feature.offset, feature.point, &cell);
            entries.push(entry.map_err(|problem| text.error_at(feature.offset, problem))?);
        }
    }
    Ok(PlaceFile { text, entries })
}

/// What each column or property means.
struct Fields<'a> {
    known: Vec<(Column, usize)>,
    /// By name, so that the order of columns makes no difference.
    attributes: BTreeMap<String, usize>,
    vertices: Option<&'a Vertices>,
}

impl<'a> Fields<'a> {
    fn new(names: &[String], vertices: Option<&'a Vertices>, dialect: &Dialect) -> Result<Self, String> {
        let known = dialect.locate(&expected_columns(vertices), names)?;
        if known.iter().all(|(column, _)| *column != Column::Keywords) {
            return Err(Column::Keywords.missing_from(names));
        }
        let mut attributes = BTreeMap::new();
        for (index, name) in names.iter().enumerate() {
            let is_attribute = !name.is_empty() && known.iter().all(|&(_, known)| known != index);
            if is_attribute && attributes.insert(name.to_lowercase(), index).is_some() {
                return Err(format!("two columns are named {}; rename one", quoted(name)));
            }
        }
        Ok(Self { known, attributes, vertices })
    }

    fn entry<'c>(
        &self,
        position: usize,
        offset: usize,
        geometry: Option<Point>,
        cell: &dyn Fn(usize) -> Cow<'c, str>,
    ) -> Result<Entry, String> {
        let optional =
            |wanted| self.known.iter().find(|(column, _)| *column == wanted).map(|&(_, index)| cell(index));
        let text = |column| optional(column).unwrap_or_default();
        let id = match optional(Column::PlaceId) {
            Some(id) if id.is_empty() => return Err("the id is empty; give every place one, or none".into()),
            Some(id) => plain_id(&id)?.into_owned(),
            None => format!("place-{}", position + 1),
        };
        let point = match (geometry, text(Column::Lat), text(Column::Lon)) {
            (None, lat, lon) if !(lat.is_empty() && lon.is_empty()) => Some(parse_point(&lat, &lon)?),
            _ => geometry,
        };
        let vertex = match (self.vertices, text(Column::Vertex)) {
            (Some(vertices), name) if !name.is_empty() => Some(vertices.find(&name)?),
            _ if point.is_none() => {
                return Err(
                    "the place has neither a vertex nor coordinates; fill them in or remove it".into()
                );
            }
            _ => None,
        };
        let attributes =
            self.attributes.iter().map(|(name, &index)| (name.clone(), cell(index).into_owned()));
        let place = Place {
            id,
            name: text(Column::Name).into_owned(),
            vertex: vertex.unwrap_or_default(),
            point,
            keywords: vec![text(Column::Keywords).into_owned()],
            attributes: attributes.filter(|(_, value)| !value.is_empty()).collect(),
            entrances: Vec::new(),
        };
        Ok(Entry { place, has_vertex: vertex.is_some(), offset })
    }
}

/// Until now each place has its whole cell as one keyword, because it takes every cell to tell the separator.
fn split_keywords(file: &mut PlaceFile, dialect: &Dialect, summary: &mut Summary) {
    let occurs = |mark: &char| file.entries.iter().any(|entry| entry.place.keywords[0].contains(*mark));
    let separator =
        dialect.keyword_separator.or_else(|| [';', '|', ','].into_iter().find(occurs)).unwrap_or(';');
    let path = file.text.path.display();
    if separator == ',' && dialect.keyword_separator.is_none() {
        summary.notes.push(format!(
            "{path}: keywords were split at commas; to keep them whole, pass --keyword-separator ';'"
        ));
    }
    for Entry { place, .. } in &mut file.entries {
        let keywords = place.keywords[0].split([separator, '\n']).map(str::trim);
        let keywords = keywords.filter(|keyword| keyword.contains(|c: char| c != '_' && !c.is_whitespace()));
        place.keywords = keywords.map(str::to_owned).collect();
    }
    // "cafe." beside "cafe" is a slip, but on its own a full stop may end an abbreviation.
    let known: FxHashSet<String> =
        file.entries.iter().flat_map(|entry| entry.place.keywords.clone()).collect();
    for keyword in file.entries.iter_mut().flat_map(|entry| &mut entry.place.keywords) {
        if keyword.strip_suffix('.').is_some_and(|bare| known.contains(bare)) {
            keyword.pop();
        }
    }
    let without = file.entries.iter().filter(|entry| entry.place.keywords.is_empty()).count();
    if without > 0 {
        summary.notes.push(format!("{path}: places that have no keyword, and so serve no need: {without}"));
    }
}
