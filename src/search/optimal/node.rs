//! A partial route.
//!
//! A node holds some visits, all their orders under the limit, and for each open need the choices that
//! still fit, each with the cost of its cheapest insertion. A whole route makes one of those choices for
//! every open need, so the need whose cheapest choice is dearest bounds the node from below.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::orders::{Orders, Step};
use crate::network::{Cost, UNREACHABLE};
use crate::search::{MAX_NEEDS, NeedSet};

#[derive(Default)]
pub struct Node {
    /// Positions in the list of choices, by slot from 1.
    pub visits: ArrayVec<u32, MAX_NEEDS>,
    pub settled: NeedSet,
    pub orders: Orders,
    pub candidates: Vec<Candidate>,
    /// The open needs, hardest first. The node branches on the first, whose candidates are sorted.
    pub open: ArrayVec<OpenNeed, MAX_NEEDS>,
    /// The candidates of the first need that have no child yet.
    pub untried: Range<u32>,
    /// No route that extends this node costs less.
    pub floor: Cost,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    pub cost: Cost,
    pub choice: u32,
}

#[derive(Clone)]
pub struct OpenNeed {
    pub need: u8,
    pub cheapest: Cost,
    pub candidates: Range<u32>,
}

impl Node {
    /// No route through a child that is yet to be made costs less.
    pub fn bound(&self) -> Cost {
        self.untried
            .clone()
            .next()
            .map_or(UNREACHABLE, |next| self.floor.max(self.candidates[next as usize].cost))
    }

    pub fn depth(&self) -> usize {
        self.visits.len()
    }

    pub fn bytes(&self) -> usize {
        let steps = self.orders.steps.capacity() * size_of::<Step>();
        size_of::<Self>() + steps + self.candidates.capacity() * size_of::<Candidate>()
    }

    pub fn candidates_of(&self, open: &OpenNeed) -> &[Candidate] {
        &self.candidates[open.candidates.start as usize..open.candidates.end as usize]
    }
}
