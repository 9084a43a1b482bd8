//! What a search is asked.

use std::sync::Arc;

use super::atlas::{Atlas, Waypoint, labels_of};
use super::listed::Listed;
use super::need::Need;
use crate::labels::{Direction, Labels};
use crate::network::{Cost, PlaceId, UNREACHABLE};
use crate::shard::{Lookup, LookupError, NeedSet};

#[derive(Clone)]
pub struct Query<'a> {
    pub atlas: Atlas<'a>,
    /// The origin's out-label and then, if there is a destination, its in-label.
    pub ends: Arc<Labels>,
    /// Up to `MAX_NEEDS`. A search takes at least one.
    pub needs: Vec<Need>,
    /// Places that serve no need, whatever they offer. In ascending order.
    pub avoided: Vec<PlaceId>,
    pub listed: Listed,
    /// Pairs (before, after) of indexes into `needs`, with no cycle.
    pub precedences: Vec<(usize, usize)>,
    /// At least 1.
    pub k: usize,
    /// Only routes that cost less than this are wanted. At most `UNREACHABLE`.
    pub below: Cost,
    /// Added for each stop. At most `MAX_HOP`.
    pub stop_cost: Cost,
    /// From 0 to 1: the share of a route's places that each earlier route must lack.
    pub min_difference: f64,
    /// Places that every route must have, and that therefore do not count towards `min_difference`.
    pub fixed: Vec<PlaceId>,
}

impl<'a> Query<'a> {
    /// Asks for one route, with no precedence, cap or stop cost. Takes at most one round, for the labels
    /// of the ends and of the listed places.
    pub fn new(
        lookup: &Lookup,
        atlas: Atlas<'a>,
        needs: Vec<Need>,
        mut avoided: Vec<PlaceId>,
    ) -> Result<Self, LookupError> {
        avoided.sort_unstable();
        let entrances = Listed::entrances_for(&atlas, &needs, &avoided);

        let mut wanted = vec![(atlas.position(Waypoint::Origin), Direction::Out)];
        wanted.extend(atlas.destination().map(|end| (atlas.position(end.at), Direction::In)));
        let end_count = wanted.len();
        for entrance in &entrances {
            wanted.extend(Direction::BOTH.map(|direction| (atlas.position(entrance.at), direction)));
        }
        let labels = labels_of(lookup, wanted.iter().map(|(position, direction)| (&**position, *direction)))?;
        let (ends, labels) = if entrances.is_empty() {
            (labels, Labels::default())
        } else {
            (labels.iter().take(end_count).collect(), labels.iter().skip(end_count).collect())
        };
        Ok(Self {
            atlas,
            ends: Arc::new(ends),
            needs,
            avoided,
            listed: Listed { entrances, labels },
            precedences: Vec::new(),
            k: 1,
            below: UNREACHABLE,
            stop_cost: 0,
            min_difference: 0.0,
            fixed: Vec::new(),
        })
    }

    pub fn all_needs(&self) -> NeedSet {
        NeedSet::all(self.needs.len())
    }

    pub fn has_destination(&self) -> bool {
        self.ends.len() > 1
    }

    pub fn avoids(&self, place: PlaceId) -> bool {
        self.avoided.binary_search(&place).is_ok()
    }

    /// Those of the needs that the place serves.
    #[inline]
    pub fn served_by(&self, place: PlaceId, needs: NeedSet) -> NeedSet {
        if self.avoids(place) {
            return NeedSet::EMPTY;
        }
        needs.filter(|need| self.needs[need].places.contains(place))
    }
}
