//! A place, and the object that it is mapped as.

use super::element::{NodeId, WayId};
use crate::network::{Place, Point};

/// The object that a place is mapped as.
pub enum Site {
    Node(NodeId, Point),
    Way(WayId),
    /// A multipolygon, with its outer ways.
    Relation(i64, Vec<WayId>),
}

impl Site {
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
    pub site: Site,
    /// With at least one keyword, and as yet without a point or a vertex.
    pub place: Place,
}

impl Amenity {
    pub fn new(site: Site, place: Place) -> Self {
        let (letter, number) = site.key();
        Self { site, place: Place { id: format!("{letter}{number}"), ..place } }
    }
}
