//! `SearchNames`.

use super::locations::point_message;
use super::{Coordinator, Error, QUERY_LOG, fields};
use crate::api::{self, NameKind};
use crate::names::{Found, NameIndex, Named};
use crate::network::{FeatureKind, Point};

const DEFAULT_K: usize = 10;
const MAX_K: usize = 100;
const MAX_CHARACTERS: usize = 256;

impl Coordinator {
    /// Answers `SearchNames`. The first call sorts the names, so a server that is never asked pays nothing.
    pub fn search_names(&self, request: &api::SearchNamesRequest) -> Result<api::SearchNamesResponse, Error> {
        tracing::debug!(target: QUERY_LOG, ?request);
        fields::at_most("text", request.text.chars().count(), MAX_CHARACTERS, "characters")?;
        fields::at_most("k", request.k as usize, MAX_K, "matches")?;
        let k = fields::k(request.k, DEFAULT_K, "matches")?;
        let off_earth = || Error::invalid("near", "latitude runs from -90 to 90, longitude from -180 to 180");
        let near = request.near.map(|near| Point::from_degrees(near.lat, near.lon).ok_or_else(off_earth));
        let near = near.transpose()?;

        let named = Named { catalog: &self.catalog, scenery: self.scenery.as_ref() };
        let found = self.names.get_or_init(|| NameIndex::of(named)).search(named, &request.text, near, k);
        let matches = found.into_iter().map(|found| self.name_message(named, found)).collect();
        Ok(api::SearchNamesResponse { matches })
    }

    fn name_message(&self, named: Named, found: Found) -> api::NameMatch {
        let (kind, name) = match found {
            Found::Place(place) => (NameKind::Place, self.catalog.name(place).to_owned()),
            Found::House { street, number, .. } => (NameKind::Address, format!("{street} {number}")),
            Found::Landmark(landmark) => {
                let kind = match landmark.kind {
                    FeatureKind::Station => NameKind::Station,
                    FeatureKind::District | FeatureKind::Town => NameKind::District,
                    _ => NameKind::Street,
                };
                (kind, landmark.name.to_owned())
            }
        };
        let place = if let Found::Place(place) = found { Some(place) } else { None };
        let point = named.point(found);
        let location = match place {
            Some(place) => Some(api::Location::place(self.catalog.id(place))),
            None => point.map(|point| api::Location::point(point.lat(), point.lon())),
        };
        let district = || named.scenery?.district(point?).filter(|district| *district != name);
        let vicinity = place.and_then(|place| named.address(place)).or_else(district);
        api::NameMatch {
            vicinity: vicinity.unwrap_or_default().to_owned(),
            name,
            kind: kind.into(),
            location,
            point: point.map(point_message),
            place: place.map(|place| self.place_message(place)),
        }
    }
}
