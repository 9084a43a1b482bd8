//! Recognises, while a route is still partial, that one of its stops is bound to be spare.
//!
//! A stop is spare if each need that it might serve is [absorbed](super::absorption) by another. Without
//! this rule, one mall would breed a useless route for every combination of the shops around it.

use arrayvec::ArrayVec;

use super::choices::Choice;
use crate::search::{MAX_NEEDS, NeedSet, Precedences};

/// What keeps each spot of a partial route from being spare.
pub struct Duties {
    of_visit: ArrayVec<Duty, MAX_NEEDS>,
    /// The needs that are tied to a visit, or that some visit absorbs.
    taken: NeedSet,
}

struct Duty {
    spot: u32,
    /// The needs that this spot might serve and no other absorbs.
    needs: NeedSet,
}

impl Duties {
    /// `None` if some spot has no duty left.
    pub fn of(visits: &[Choice], precedences: &Precedences) -> Option<Self> {
        // Only an ordered need is tied to the visit made for it. Any other is served at the first chance.
        let takes = |visit: &Choice| visit.absorbs | (NeedSet::of(visit.need()) & precedences.ordered());
        let mut duties = Self { of_visit: ArrayVec::new(), taken: NeedSet::EMPTY };
        for visit in visits {
            let others = visits.iter().filter(|other| other.spot != visit.spot);
            let needs = others.fold(visit.offers, |needs, other| needs - takes(other));
            if needs.is_empty() {
                return None;
            }
            duties.of_visit.push(Duty { spot: visit.spot, needs });
            duties.taken |= takes(visit);
        }
        Some(duties)
    }

    /// Whether every spot, the new one included, would still have a duty after this visit.
    #[inline]
    pub fn allow(&self, visit: &Choice) -> bool {
        let takes = visit.absorbs.with(visit.need());
        let is_own = |duty: &Duty| duty.spot == visit.spot;
        let is_of_use = !visit.offers.is_subset(self.taken) || self.of_visit.iter().any(is_own);
        is_of_use && self.of_visit.iter().all(|duty| !duty.needs.is_subset(takes) || is_own(duty))
    }
}
