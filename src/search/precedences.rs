//! The order among a query's needs, and what a stop serves under it.

use crate::shard::{MAX_NEEDS, NeedSet};

/// Closed under transitivity.
#[derive(Clone, Debug)]
pub struct Precedences {
    all: NeedSet,
    ordered: NeedSet,
    earlier: [NeedSet; MAX_NEEDS],
    later: [NeedSet; MAX_NEEDS],
}

impl Precedences {
    /// The pairs are (before, after), with no cycle.
    pub fn new(need_count: usize, pairs: &[(usize, usize)]) -> Self {
        let none = [NeedSet::EMPTY; MAX_NEEDS];
        let mut order =
            Self { all: NeedSet::all(need_count), ordered: NeedSet::EMPTY, earlier: none, later: none };
        for &(before, after) in pairs {
            let (earlier, later) = (order.earlier[before].with(before), order.later[after].with(after));
            earlier.iter().for_each(|need| order.later[need] |= later);
            later.iter().for_each(|need| order.earlier[need] |= earlier);
            order.ordered |= earlier | later;
        }
        order
    }

    pub fn all(&self) -> NeedSet {
        self.all
    }

    /// The needs that are in some precedence.
    pub fn ordered(&self) -> NeedSet {
        self.ordered
    }

    /// The needs that must be served no later than this one.
    pub fn earlier(&self, need: usize) -> NeedSet {
        self.earlier[need]
    }

    /// The needs that must be served no earlier than this one.
    pub fn later(&self, need: usize) -> NeedSet {
        self.later[need]
    }

    /// All that is served after a stop at a place with these offers.
    #[inline]
    pub fn serve(&self, served: NeedSet, offers: NeedSet) -> NeedSet {
        // Thanks to the closure, one pass also finds the needs that wait on others at this same stop.
        let at_hand = served | offers;
        at_hand - ((offers & self.ordered) - served).filter(|need| !self.earlier[need].is_subset(at_hand))
    }
}
