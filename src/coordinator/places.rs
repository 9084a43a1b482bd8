//! The catalog's places, as replies tell them.

use super::Coordinator;
use super::locations::point_message;
use crate::api;
use crate::network::PlaceId;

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
