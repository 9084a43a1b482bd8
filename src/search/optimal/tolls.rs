//! What the stops that a partial route still lacks are sure to add, in stop costs and walks to the door.
//!
//! An insertion prices one more stop. Where each stop costs minutes, a bound that left out the others
//! would be minutes too low, and prune nothing.

use super::choices::Choice;
use super::node::OpenNeed;
use crate::network::Cost;
use crate::search::{MAX_NEEDS, NeedSet};

#[derive(Clone, Copy, Default)]
pub struct Tolls {
    /// Open needs of which each takes a new stop of its own.
    apart: NeedSet,
    least: [Cost; MAX_NEEDS],
    total: Cost,
}

impl Tolls {
    pub fn of<'a>(open: impl Iterator<Item = &'a OpenNeed>, visits: &[Choice]) -> Self {
        let mut tolls = Self::default();
        // The needs that a stop which is already made or counted could serve as well.
        let mut shared = visits.iter().fold(NeedSet::EMPTY, |shared, visit| shared | visit.offers);
        for open in open {
            let need = usize::from(open.need);
            if !shared.contains(need) {
                shared |= open.offers;
                tolls.apart.insert(need);
                tolls.least[need] = open.least_toll;
                tolls.total = tolls.total.saturating_add(open.least_toll);
            }
        }
        tolls
    }

    #[inline]
    pub fn total(&self) -> Cost {
        self.total
    }

    /// What is still sure to be added after a stop with these offers.
    #[inline]
    pub fn beyond(&self, offers: NeedSet) -> Cost {
        (self.apart & offers).iter().fold(self.total, |rest, need| rest - self.least[need])
    }
}
