//! The places of an index and their keywords, as the coordinator tells them to users.

mod attributes;
mod condition;
mod entrances;
mod finder;
mod groups;
mod selection;
#[cfg(test)]
mod tests;
mod titles;
mod write;

pub use condition::{Condition, KEYWORDS, MAX_CONDITIONS, MAX_VALUES, NAME};
pub use entrances::{Entrance, write as write_entrances};
pub use finder::{Finder, Unmet};
pub use selection::Selection;
pub use titles::{Fit, Run, Titles, WordId};
pub use write::write;

use self::entrances::Entrances;
use crate::index::{Array, Index, IndexError, Lists};
use crate::network::{KeywordId, PlaceId, Point, VertexId};

const FILE: &str = "coordinator/places.bin";

/// Stands for a place without coordinates. No latitude is this low.
const NO_POINT: Point = Point { lat_e7: i32::MIN, lon_e7: 0 };

#[derive(Clone)]
pub struct Catalog {
    ids: Lists<u8>,
    names: Lists<u8>,
    vertices: Array<VertexId>,
    entrances: Entrances,
    points: Array<Point>,
    keywords: Lists<KeywordId>,
    /// Each place's (key, value) pairs, as numbers in `attribute_texts`.
    attributes: Lists<[u32; 2]>,
    attribute_texts: Lists<u8>,
    /// All places, in order of id.
    by_id: Array<PlaceId>,
    /// All places, in order of vertex and then of number.
    by_vertex: Array<PlaceId>,
    spellings: Lists<u8>,
    place_counts: Array<u32>,
}

impl Catalog {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let file = index.file(FILE)?;
        Ok(Self {
            ids: file.lists("ids")?,
            names: file.lists("names")?,
            vertices: file.array("vertices")?,
            entrances: Entrances::open(index)?,
            points: file.array("points")?,
            keywords: file.lists("keywords")?,
            attributes: file.lists("attributes")?,
            attribute_texts: file.lists("attribute_texts")?,
            by_id: file.array("by_id")?,
            by_vertex: file.array("by_vertex")?,
            spellings: file.lists("spellings")?,
            place_counts: file.array("place_counts")?,
        })
    }

    /// In ascending order.
    pub fn places(&self) -> impl Iterator<Item = PlaceId> + use<> {
        (0..self.size()).map(PlaceId::at)
    }

    /// The place with this id, as the input spelled it.
    pub fn find(&self, id: &str) -> Option<PlaceId> {
        let found = self.by_id.binary_search_by(|place| self.ids.get(place.index()).cmp(id.as_bytes()));
        found.ok().map(|position| self.by_id[position])
    }

    pub fn id(&self, place: PlaceId) -> &str {
        self.ids.text(place.index())
    }

    pub fn name(&self, place: PlaceId) -> &str {
        self.names.text(place.index())
    }

    pub fn vertex(&self, place: PlaceId) -> VertexId {
        self.vertices[place.index()]
    }

    /// Empty for a place that was given its vertex. Otherwise the first is on [`Self::vertex`].
    pub fn entrances(&self, place: PlaceId) -> &[Entrance] {
        self.entrances.of(place)
    }

    /// How many places there are.
    pub fn size(&self) -> usize {
        self.vertices.len()
    }

    /// Where the place itself is or, failing that, its vertex.
    pub fn point(&self, place: PlaceId) -> Option<Point> {
        Some(self.points[place.index()]).filter(|&point| point != NO_POINT)
    }

    /// In the order of the input.
    pub fn keywords(&self, place: PlaceId) -> &[KeywordId] {
        self.keywords.get(place.index())
    }

    pub fn attributes(&self, place: PlaceId) -> impl Iterator<Item = (&str, &str)> {
        let text = |number: u32| self.attribute_texts.text(number as usize);
        self.attributes.get(place.index()).iter().map(move |&[key, value]| (text(key), text(value)))
    }

    /// In ascending order.
    pub fn places_at(&self, vertex: VertexId) -> &[PlaceId] {
        let onwards = &self.by_vertex[self.by_vertex.partition_point(|&place| self.vertex(place) < vertex)..];
        &onwards[..onwards.iter().take_while(|&&place| self.vertex(place) == vertex).count()]
    }

    pub fn keyword_count(&self) -> usize {
        self.spellings.len()
    }

    pub fn spelling(&self, keyword: KeywordId) -> &str {
        self.spellings.text(keyword.index())
    }

    /// How many places have the keyword.
    pub fn place_count(&self, keyword: KeywordId) -> u32 {
        self.place_counts[keyword.index()]
    }
}
