//! A place from its record.

use std::borrow::Cow;

use chrono::NaiveDate;
use rustc_hash::FxHashSet;

use super::keywords::Splitter;
use super::records::Record;
use super::schema::Schema;
use crate::import::error::Origin;
use crate::import::geometry::parse_point;
use crate::import::tagging::{self, Tags};
use crate::import::vertices::{Vertices, plain_id};
use crate::network::{Place, Point};

pub struct Entry {
    pub place: Place,
    /// If not, the place has a point, and its vertex is yet to be found.
    pub has_vertex: bool,
    pub origin: Origin,
}

pub enum Outcome {
    Kept { entry: Box<Entry>, has_id: bool },
    Dropped(&'static str),
}

pub struct Interpreter<'a> {
    pub schema: &'a Schema,
    /// `None` where the records hold OpenStreetMap's tags.
    pub splitter: Option<Splitter<'a>>,
    pub vertices: Option<&'a Vertices>,
    pub today: NaiveDate,
}

impl Interpreter<'_> {
    pub fn read(&self, record: &Record) -> Result<Outcome, String> {
        let schema = self.schema;
        let is_closed = record.cells.iter().any(|(name, cell)| {
            schema.meanings[*name].closure.is_some_and(|sign| sign.says_closed(&cell.text(), self.today))
        });
        if is_closed {
            return Ok(Outcome::Dropped("marked as closed"));
        }
        let mut place = match &self.splitter {
            Some(splitter) => {
                Place { keywords: splitter.keywords(record, &schema.meanings), ..Place::default() }
            }
            None => match self.by_tags(record) {
                Ok(place) => place,
                Err(reason) => return Ok(Outcome::Dropped(reason)),
            },
        };
        let vertex =
            self.vertices.zip(record.text(schema.vertex)).map(|(vertices, name)| vertices.find(&name));
        let vertex = vertex.transpose()?;
        place.point = self.point(record)?;
        if vertex.is_none() && place.point.is_none() {
            return Ok(Outcome::Dropped("without coordinates"));
        }
        place.vertex = vertex.unwrap_or_default();
        if let Some(name) = record.text(schema.name) {
            place.name = name.into_owned();
        }
        let id = self.id(record)?;
        let has_id = id.is_some();
        place.id = id.unwrap_or_else(|| format!("place-{}", record.number));
        self.add_attributes(record, &mut place);
        let entry = Entry { place, has_vertex: vertex.is_some(), origin: record.origin.clone() };
        Ok(Outcome::Kept { entry: entry.into(), has_id })
    }

    fn by_tags(&self, record: &Record) -> Result<Place, &'static str> {
        let texts: Vec<_> = record
            .cells
            .iter()
            .map(|(name, cell)| (&*self.schema.meanings[*name].key, cell.text()))
            .collect();
        // That is how pandas writes a missing value once it has been made text.
        let present = texts.iter().filter(|(_, text)| text != "None");
        let tags: Tags = present.map(|(key, text)| (*key, &**text)).collect();
        tagging::describe(&tags).unwrap_or(Err("with no tag that makes a place"))
    }

    fn point(&self, record: &Record) -> Result<Option<Point>, String> {
        match (record.point, record.text(self.schema.lat), record.text(self.schema.lon)) {
            (None, lat, lon) if lat.is_some() || lon.is_some() => {
                parse_point(&lat.unwrap_or_default(), &lon.unwrap_or_default()).map(Some)
            }
            (point, ..) => Ok(point),
        }
    }

    /// An object of OpenStreetMap gets the id that it has in an extract, such as `n12`. A node and a way
    /// may have the same number.
    fn id(&self, record: &Record) -> Result<Option<String>, String> {
        let (given, element) = (record.text(self.schema.id), record.text(self.schema.element_id));
        let kind = record.text(self.schema.element_type);
        let spelled_out = element.as_deref().and_then(|element| element.split_once('/'));
        let parts = spelled_out.or(kind.as_deref().zip(element.as_deref().or(given.as_deref())));
        if let Some((kind @ ("node" | "way" | "relation"), number)) = parts
            && let Ok(number) = plain_id(number)?.parse::<i64>()
        {
            return Ok(Some(format!("{}{number}", &kind[..1])));
        }
        let area = given.as_deref().and_then(|id| id.strip_prefix('a')?.parse::<u64>().ok());
        if let Some(area) = area.filter(|_| self.schema.has_area_ids) {
            // Twice the number of its way, or one more than twice that of its relation.
            return Ok(Some(format!("{}{}", if area.is_multiple_of(2) { 'w' } else { 'r' }, area / 2)));
        }
        given.map(|id| plain_id(&id).map(Cow::into_owned)).transpose()
    }

    /// By name, so that the order of columns makes no difference. Of two with one name the first counts,
    /// and one that has it as its own goes before one that was nested.
    fn add_attributes(&self, record: &Record, place: &mut Place) {
        let mut cells: Vec<_> = (record.cells.iter())
            .filter_map(|(name, cell)| {
                let meaning = &self.schema.meanings[*name];
                meaning.attribute.as_ref().map(|attribute| (*attribute != meaning.key, attribute, cell))
            })
            .collect();
        cells.sort_by_key(|&(is_renamed, ..)| is_renamed);
        let mut taken: FxHashSet<&str> = place.attributes.iter().map(|(key, _)| key).collect();
        let new = cells.into_iter().filter(|&(_, attribute, _)| taken.insert(attribute));
        let from_rules = place.attributes.iter().map(|(key, value)| (key, Cow::Borrowed(value)));
        let mut pairs: Vec<_> =
            new.map(|(_, attribute, cell)| (attribute.as_str(), cell.text())).chain(from_rules).collect();
        pairs.sort();
        place.attributes = pairs.into_iter().collect();
    }
}
