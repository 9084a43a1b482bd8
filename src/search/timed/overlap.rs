//! Counts how many places a part of a route shares with each of the first routes, all in one word.
//!
//! Tails that carry these counts tell the best completion that is still different enough. Without them the
//! estimate would always be that of the first route, however far behind the next one lies.

use std::ops::Add;

use super::board::{Board, CallNumber};
use crate::search::variety::Variety;

/// Later routes are not counted, which only weakens the estimate.
const LANES: u32 = 10;
const LANE_BITS: u32 = 6;
/// A 1 in each lane.
const ONES: u64 = ((1 << (LANES * LANE_BITS)) - 1) / ((1 << LANE_BITS) - 1);
/// The top bit of a lane, which no count reaches.
const GUARD: u64 = 1 << (LANE_BITS - 1);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Overlap(u64);

impl Overlap {
    pub const NONE: Self = Self(0);

    /// Whether no count is greater than the other's. One that is borrows its lane's guard.
    #[inline]
    pub fn is_within(self, other: Self) -> bool {
        ((other.0 | (GUARD * ONES)) - self.0) & (GUARD * ONES) == GUARD * ONES
    }
}

impl Add for Overlap {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

#[derive(Default)]
pub struct Overlaps {
    /// Empty if nothing is counted.
    of_call: Vec<Overlap>,
    /// What no route that may be sent exceeds.
    pub most: Overlap,
}

impl Overlaps {
    pub fn new(board: &Board, earlier: &Variety) -> Self {
        if earlier.sent_count() == 0 || !earlier.is_demanding() {
            return Self::default();
        }
        let most_shared = earlier.most_shared_by_any() as u64;
        let of_call = board.calls.iter().map(|call| {
            // A place with several visits must not count twice, unless once is too much already.
            let first_need = board.nearby.spots()[call.spot as usize].needs.iter().next();
            if most_shared > 0 && first_need != Some(call.need) {
                return Overlap::NONE;
            }
            let lanes = earlier.routes_with(call.place).iter().filter(|&&route| route < LANES);
            Overlap(lanes.map(|route| 1 << (route * LANE_BITS)).sum())
        });
        Self { of_call: of_call.collect(), most: Overlap(most_shared * ONES) }
    }

    /// Whether counting now would tell more than it did with this many routes.
    pub fn would_improve(counted: usize, earlier: &Variety) -> bool {
        earlier.is_demanding() && counted < earlier.sent_count().min(LANES as usize)
    }

    #[inline]
    pub fn of(&self, call: CallNumber) -> Overlap {
        self.of_call.get(call).copied().unwrap_or_default()
    }
}
