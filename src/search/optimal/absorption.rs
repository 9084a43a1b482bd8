//! Which needs a place can take over from any other place of a route. We say that it *absorbs* them.
//!
//! Without precedences, a place absorbs all that it offers. With them it must also be able to take along
//! the needs that the move would leave on the wrong side.

use crate::search::{NeedSet, Precedences};

/// The offers that a place absorbs wherever in a route it stands: those for which it also offers every
/// need that must come earlier or later.
#[inline]
pub fn absorbed_anywhere(precedences: &Precedences, offers: NeedSet) -> NeedSet {
    let is_tied = |need| !(precedences.earlier(need) | precedences.later(need)).is_subset(offers);
    offers - (offers & precedences.ordered()).filter(is_tied)
}

/// The offers that a place absorbs given that it serves `served`. A need that is due earlier can only
/// move forward to it, and whatever must follow `served` is behind it already; and the other way round.
#[inline]
pub fn absorbed_beside(precedences: &Precedences, offers: NeedSet, served: usize) -> NeedSet {
    let (earlier, later) = (precedences.earlier(served), precedences.later(served));
    let forward = (offers & earlier).filter(|need| precedences.later(need).is_subset(later | offers));
    let backward = (offers & later).filter(|need| precedences.earlier(need).is_subset(earlier | offers));
    forward | backward
}
