//! The places of a route, which are what tells one route from another.

use arrayvec::ArrayVec;

use super::answer::Route;
use crate::network::PlaceId;
use crate::shard::MAX_NEEDS;

/// Distinct and ascending. Each stop serves a need, so there are never more places than needs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct PlaceSet(ArrayVec<PlaceId, MAX_NEEDS>);

impl PlaceSet {
    pub fn of_route(route: &Route) -> Self {
        route.stops.iter().map(|stop| stop.place).collect()
    }

    #[inline]
    pub fn insert(&mut self, place: PlaceId) {
        if let Err(at) = self.0.binary_search(&place) {
            self.0.insert(at, place);
        }
    }

    pub fn with(&self, place: PlaceId) -> Self {
        let mut larger = self.clone();
        larger.insert(place);
        larger
    }

    #[inline]
    pub fn contains(&self, place: PlaceId) -> bool {
        self.0.contains(&place)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|place| other.contains(place))
    }

    pub fn iter(&self) -> impl Iterator<Item = PlaceId> + Clone {
        self.0.iter().copied()
    }
}

impl FromIterator<PlaceId> for PlaceSet {
    #[inline]
    fn from_iter<I: IntoIterator<Item = PlaceId>>(places: I) -> Self {
        let mut set = Self::default();
        places.into_iter().for_each(|place| set.insert(place));
        set
    }
}
