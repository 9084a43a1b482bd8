//! Recognises, while a route is still partial, that one of its places is bound to be spare.
//!
//! A place is spare if each need that it might serve can be handed to another of the route's places
//! without breaking a precedence. That other place *absorbs* the need. Without precedences, a place
//! absorbs all that it offers. With them it must also be able to take along the needs that the move
//! would leave on the wrong side. Without this rule, one mall would breed a useless route for every
//! combination of the shops around it.

use arrayvec::ArrayVec;

use super::choices::Choice;
use crate::search::{MAX_NEEDS, NeedSet, Precedences, members};

/// The offers that a place absorbs wherever in a route it stands: those for which it also offers every
/// need that must come earlier or later.
pub fn absorbed_anywhere(precedences: &Precedences, offers: NeedSet) -> NeedSet {
    let tied = |&need: &usize| (precedences.earlier(need) | precedences.later(need)) & !offers != 0;
    members(offers & precedences.ordered())
        .filter(tied)
        .fold(offers, |absorbed, need| absorbed & !(1 << need))
}

/// The offers that a place absorbs given that it serves `served`. A need that is due earlier can only
/// move forward to it, and whatever must follow `served` is behind it already; and the other way round.
pub fn absorbed_beside(precedences: &Precedences, offers: NeedSet, served: usize) -> NeedSet {
    let (earlier, later) = (precedences.earlier(served), precedences.later(served));
    let forward = members(offers & earlier).filter(|&need| precedences.later(need) & !later & !offers == 0);
    let backward =
        members(offers & later).filter(|&need| precedences.earlier(need) & !earlier & !offers == 0);
    forward.chain(backward).fold(0, |absorbed, need| absorbed | 1 << need)
}

/// What keeps each place of a partial route from being spare.
pub struct Duties {
    /// For each visit its place, and the needs that this place might serve and no other absorbs.
    of_place: ArrayVec<(u32, NeedSet), MAX_NEEDS>,
    /// The needs that are tied to a visit, or that some visit absorbs.
    taken: NeedSet,
}

impl Duties {
    /// `None` if some place has no duty left.
    pub fn of(visits: &[Choice], precedences: &Precedences) -> Option<Self> {
        // Only an ordered need is tied to the visit made for it. Any other is served at the first chance.
        let takes = |visit: &Choice| visit.absorbs | (1 << visit.need & precedences.ordered());
        let mut duties = Self { of_place: ArrayVec::new(), taken: 0 };
        for visit in visits {
            let others = visits.iter().filter(|other| other.place != visit.place);
            let own = visit.offers & !others.fold(0, |taken, other| taken | takes(other));
            if own == 0 {
                return None;
            }
            duties.of_place.push((visit.place, own));
            duties.taken |= takes(visit);
        }
        Some(duties)
    }

    /// Whether every place, the new one included, would still have a duty after this visit.
    #[inline]
    pub fn allow(&self, visit: &Choice) -> bool {
        let takes = visit.absorbs | 1 << visit.need;
        let is_of_use =
            visit.offers & !self.taken != 0 || self.of_place.iter().any(|&(place, _)| place == visit.place);
        is_of_use && self.of_place.iter().all(|&(place, own)| own & !takes != 0 || place == visit.place)
    }
}
