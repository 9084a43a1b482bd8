//! The visits of a partial route, numbered in the order in which the search added them.

use arrayvec::ArrayVec;

use crate::network::Cost;
use crate::search::MAX_NEEDS;

/// Visits are numbered from 1.
pub type Slot = u8;
/// The origin at the start of a leg, and the destination at its end.
pub const ENDS: Slot = 0;
pub const SLOTS: usize = MAX_NEEDS + 1;

/// `[from][to]`, by slot.
pub type Legs = [[Cost; SLOTS]; SLOTS];
/// Visits in the order in which a route makes them.
pub type Path = ArrayVec<Slot, MAX_NEEDS>;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct SlotSet(u32);

impl SlotSet {
    pub const EMPTY: Self = Self(0);

    #[inline]
    pub fn with(self, slot: Slot) -> Self {
        Self(self.0 | 1 << slot)
    }

    #[inline]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// A number below `2^visits` that tells apart the sets which hold [`ENDS`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }
}

/// Where the precedences let a new visit go.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Window {
    pub after: SlotSet,
    pub before: SlotSet,
}

impl Window {
    pub const ANYWHERE: Self = Self { after: SlotSet::EMPTY, before: SlotSet::EMPTY };

    /// Whether the new visit may come when just these are made.
    #[inline]
    pub fn admits(self, made: SlotSet) -> bool {
        made.0 & (self.after.0 | self.before.0) == self.after.0
    }
}
