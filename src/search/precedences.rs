//! The order among a query's needs, and what a stop serves under it.

use super::{MAX_NEEDS, NeedSet};

/// The needs in a set, ascending.
pub fn members(mut set: NeedSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let need = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        need
    })
}

/// Closed under transitivity.
#[derive(Clone, Debug)]
pub struct Precedences {
    all: NeedSet,
    /// The needs that are in some precedence.
    ordered: NeedSet,
    earlier: [NeedSet; MAX_NEEDS],
    later: [NeedSet; MAX_NEEDS],
}

impl Precedences {
    /// The pairs are (before, after), with no cycle.
    pub fn new(need_count: usize, pairs: &[(usize, usize)]) -> Self {
        let all = ((1u32 << need_count) - 1) as NeedSet;
        let mut order = Self { all, ordered: 0, earlier: [0; MAX_NEEDS], later: [0; MAX_NEEDS] };
        for &(before, after) in pairs {
            let (earlier, later) = (order.earlier[before] | 1 << before, order.later[after] | 1 << after);
            members(earlier).for_each(|need| order.later[need] |= later);
            members(later).for_each(|need| order.earlier[need] |= earlier);
            order.ordered |= earlier | later;
        }
        order
    }

    pub fn all(&self) -> NeedSet {
        self.all
    }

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
    pub fn serve(&self, served: NeedSet, offers: NeedSet) -> NeedSet {
        // Thanks to the closure, one pass also finds the needs that wait on others at this same stop.
        let at_hand = served | offers;
        let blocked =
            members(offers & self.ordered & !served).filter(|&need| self.earlier[need] & !at_hand != 0);
        blocked.fold(at_hand, |served, need| served & !(1 << need))
    }
}
