//! The places that a search knows from the start, because no shard could page through them.

use super::atlas::{Atlas, Waypoint};
use super::need::{Need, Places};
use crate::labels::{Direction, Label, Labels};
use crate::network::PlaceId;
use crate::shard::NeedSet;

#[derive(Clone, Debug, Default)]
pub struct Listed {
    /// In ascending order of place.
    pub entrances: Vec<ListedEntrance>,
    /// For each entrance, its out-label and then its in-label.
    pub labels: Labels,
}

#[derive(Clone, Copy, Debug)]
pub struct ListedEntrance {
    pub place: PlaceId,
    pub at: Waypoint,
    /// All that the place serves, whether or not a need lists it.
    pub needs: NeedSet,
}

impl Listed {
    /// The entrances of the places that needs list. An end of the query that serves a need is among them:
    /// the leg between that end and itself is free, so a shard would overrate its detour.
    pub fn entrances_for(atlas: &Atlas, needs: &[Need], avoided: &[PlaceId]) -> Vec<ListedEntrance> {
        let ends = [Some(atlas.origin()), atlas.destination()].into_iter().flatten();
        let mut places: Vec<_> = ends.filter_map(|end| end.place).collect();
        for need in needs {
            if let Places::Listed(listed) = &need.places {
                places.extend(listed);
            }
        }
        places.sort_unstable();
        places.dedup();
        places.retain(|place| avoided.binary_search(place).is_err());

        let mut entrances = Vec::new();
        for place in places {
            let served = NeedSet::all(needs.len()).filter(|need| needs[need].places.contains(place));
            if !served.is_empty() {
                let waypoints = atlas.waypoints_of(place).into_iter();
                entrances.extend(waypoints.map(|at| ListedEntrance { place, at, needs: served }));
            }
        }
        entrances
    }

    #[inline]
    pub fn has(&self, place: PlaceId) -> bool {
        self.entrances.binary_search_by_key(&place, |entrance| entrance.place).is_ok()
    }

    #[inline]
    pub fn label(&self, entrance: usize, direction: Direction) -> Label<'_> {
        self.labels.get(2 * entrance + direction as usize)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entrances) + self.labels.bytes()
    }
}
