//! What a search is asked, and what it answers.

use std::sync::Arc;
use std::time::Instant;

use crate::labels::Labels;
use crate::network::{Cost, KeywordId, PlaceId, VertexId};
use crate::search::NeedSet;

#[derive(Clone, Debug)]
pub struct Query {
    /// The origin's out-label and then, if there is a destination, its in-label.
    pub ends: Arc<Labels>,
    /// From one to `MAX_NEEDS`.
    pub needs: Vec<Need>,
    /// Pairs (before, after) of indexes into `needs`, with no cycle.
    pub precedences: Vec<(usize, usize)>,
    /// At least 1.
    pub k: usize,
    /// Only routes that cost less than this are wanted. At most `UNREACHABLE`.
    pub below: Cost,
}

#[derive(Clone, Debug, Default)]
pub struct Need {
    /// The keywords that serve it, each with its similarity from 0 to 1.
    pub keywords: Vec<(KeywordId, f64)>,
}

/// When a search must stop.
#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub deadline: Instant,
    pub memory_bytes: usize,
    /// Polled along with the deadline; true once nobody waits for the answer.
    pub cancelled: &'a dyn Fn() -> bool,
    /// Asked with the bytes in use; false if the searches of this process together may not have them.
    pub may_hold: &'a dyn Fn(usize) -> bool,
}

impl Budget<'_> {
    pub fn is_spent(&self, bytes_in_use: usize) -> bool {
        bytes_in_use > self.memory_bytes
            || !(self.may_hold)(bytes_in_use)
            || Instant::now() >= self.deadline
            || (self.cancelled)()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    pub cost: Cost,
    pub stops: Vec<Stop>,
    /// One that arrives at each stop, and one more to the destination if there is one.
    pub legs: Vec<Cost>,
    pub proven: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    pub place: PlaceId,
    pub vertex: VertexId,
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
    pub routes_examined: u64,
    pub neighbor_queries: u64,
}
