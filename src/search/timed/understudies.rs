//! Holds back prefixes that cannot begin the next route, under a `min_difference`.
//!
//! The next route may rank far behind the last. In between lie countless routes that are too much like an
//! earlier one, and their prefixes differ mostly in which new places they have. Any new place is as good as
//! any other for differing, so only the prefix that is ahead need go on. The others are its understudies.
//!
//! A place is *marked* once swapping it for another could change more than a route's rank: if it is fixed,
//! offers several needs, or lies on a route that was listed or outranked. Marking a place calls up the
//! understudies of every prefix that has it.

use rustc_hash::FxHashSet;

use super::board::Board;
use super::prefix::Prefix;
use crate::network::PlaceId;
use crate::search::place_set::PlaceSet;
use crate::search::variety::Variety;

pub struct Understudies<Step> {
    is_wanted: bool,
    marked: FxHashSet<PlaceId>,
    /// Each with the position of the prefix that stands in for it.
    waiting: Vec<(Step, usize)>,
}

impl<Step> Understudies<Step> {
    pub fn new(board: &Board, earlier: &Variety) -> Self {
        let (query, mut marked) = (board.nearby.query(), FxHashSet::default());
        let is_wanted = query.min_difference > 0.0;
        if is_wanted {
            let spots = board.nearby.spots().iter();
            let special = spots.filter(|spot| spot.needs.len() > 1 || earlier.has_used(spot.place));
            marked.extend(special.map(|spot| spot.place).chain(query.fixed.iter().copied()));
        }
        Self { is_wanted, marked, waiting: Vec::new() }
    }

    /// Whether any completion that makes `other` a route which may be sent does so for `lead` too. It does
    /// if the places that only `lead` has are unmarked, and no fewer than those that only `other` has.
    #[inline]
    pub fn can_stand_in(&self, lead: &PlaceSet, other: &PlaceSet) -> bool {
        self.is_wanted
            && lead.len() >= other.len()
            && lead.iter().all(|place| other.contains(place) || !self.marked.contains(&place))
    }

    pub fn hold_back(&mut self, step: Step, lead: usize) {
        self.waiting.push((step, lead));
    }

    pub fn held_back(&self) -> usize {
        self.waiting.len()
    }

    /// Returns the steps that are called up.
    pub fn mark(&mut self, places: &PlaceSet, prefixes: &[Prefix]) -> Vec<Step> {
        let new: PlaceSet =
            places.iter().filter(|&place| self.is_wanted && self.marked.insert(place)).collect();
        if new.len() == 0 {
            return Vec::new();
        }
        let is_called_up =
            |(_, lead): &mut (Step, usize)| new.iter().any(|place| prefixes[*lead].places.contains(place));
        self.waiting.extract_if(.., is_called_up).map(|(step, _)| step).collect()
    }
}
