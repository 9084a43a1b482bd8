//! A place, and the object that it is mapped as.

use super::element::{NodeId, RelationId, WayId};
use crate::import::tagging::{self, Form, Tags};
use crate::network::snap::Setting;
use crate::network::{Place, Point};

pub enum Object {
    Node(NodeId, Point),
    Way(WayId),
    /// A multipolygon, with its outer ways.
    Relation(RelationId, Vec<WayId>),
}

impl Object {
    /// The letter and number of the place's id.
    pub fn key(&self) -> (char, i64) {
        match *self {
            Self::Node(id, _) => ('n', id),
            Self::Way(id) => ('w', id),
            Self::Relation(id, _) => ('r', id),
        }
    }

    pub fn ways(&self) -> &[WayId] {
        match self {
            Self::Node(..) => &[],
            Self::Way(id) => std::slice::from_ref(id),
            Self::Relation(_, outer) => outer,
        }
    }
}

pub struct Amenity {
    pub object: Object,
    /// With at least one keyword, and as yet without a point or a vertex.
    pub place: Place,
    pub form: Form,
    pub setting: Setting,
}

impl Amenity {
    /// `None` for what is no place of any kind, and else the reason why it is left out.
    pub fn read(object: Object, tags: &Tags) -> Option<Result<Self, &'static str>> {
        let (letter, number) = object.key();
        Some(tagging::describe(tags)?.map(|place| Self {
            object,
            place: Place { id: format!("{letter}{number}"), ..place },
            form: Form::of(tags),
            setting: tagging::setting(tags),
        }))
    }
}
