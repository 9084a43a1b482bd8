//! Places, as replies tell them.

use super::Coordinator;
use super::locations::point_message;
use crate::api;
use crate::network::PlaceId;
use crate::search::{Atlas, Station, Waypoint};

/// A point or a vertex in a need's `at`.
pub struct OwnPlace {
    /// The name of its field.
    pub id: String,
    pub point: Option<api::Point>,
    /// Set for a point.
    pub access: Option<api::Snap>,
}

/// The places of one request: the catalog's, and its own.
#[derive(Clone, Copy)]
pub struct Gazetteer<'a> {
    pub coordinator: &'a Coordinator,
    pub atlas: &'a Atlas<'a>,
    pub own_places: &'a [OwnPlace],
}

impl Gazetteer<'_> {
    pub fn place(&self, place: PlaceId) -> api::Place {
        match self.own(place) {
            Some(own) => api::Place { id: own.id.clone(), point: own.point, ..api::Place::default() },
            None => self.coordinator.place_message(place),
        }
    }

    /// Where the place is reached from the road, unless it was given a vertex.
    pub fn access(&self, place: PlaceId, at: Waypoint) -> Option<api::Snap> {
        if let Some(own) = self.own(place) {
            return own.access;
        }
        let entrance = self.atlas.entrance(Station::of(place, at))?;
        let point = self.coordinator.streets.point(entrance.vertex).map(point_message);
        // The length is stored in 32 bits, whose noise would otherwise show.
        Some(api::Snap { point, distance_meters: (f64::from(entrance.meters) * 10.0).round() / 10.0 })
    }

    fn own(&self, place: PlaceId) -> Option<&OwnPlace> {
        self.atlas.own_number(place).map(|number| &self.own_places[number])
    }
}

impl Coordinator {
    pub(super) fn place_message(&self, place: PlaceId) -> api::Place {
        let catalog = &self.catalog;
        api::Place {
            id: catalog.id(place).to_owned(),
            name: catalog.name(place).to_owned(),
            keywords: catalog.keywords(place).iter().map(|&id| catalog.spelling(id).to_owned()).collect(),
            point: catalog.point(place).map(point_message),
            attributes: catalog.attributes(place).map(|(key, value)| (key.into(), value.into())).collect(),
        }
    }
}
