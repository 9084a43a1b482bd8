//! What a search answers.

use super::atlas::Waypoint;
use crate::network::{Cost, PlaceId};
use crate::shard::NeedSet;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    /// The legs, and the query's stop cost for each stop. In time, also the visits and the waiting.
    pub cost: Cost,
    pub stops: Vec<Stop>,
    /// One that arrives at each stop, and one more to the destination if there is one.
    pub legs: Vec<Cost>,
    pub proven: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    pub place: PlaceId,
    /// The entrance that is used.
    pub at: Waypoint,
    pub serves: NeedSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Complete,
    Exhausted,
    /// The budget was spent or the receiver left. No route that was not sent costs less than the bound.
    LimitReached {
        lower_bound: Cost,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ending {
    pub outcome: Outcome,
    /// The needs with no place that can be reached from the origin and can reach the destination.
    pub unreachable_needs: NeedSet,
    /// The other needs, if none of their places can be visited in time.
    pub closed_needs: NeedSet,
    pub routes_examined: u64,
    pub neighbor_queries: u64,
}

impl Ending {
    /// With no need at fault, and nothing counted.
    pub fn of(outcome: Outcome) -> Self {
        Self {
            outcome,
            unreachable_needs: NeedSet::EMPTY,
            closed_needs: NeedSet::EMPTY,
            routes_examined: 0,
            neighbor_queries: 0,
        }
    }
}
