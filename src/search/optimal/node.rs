//! A partial route.
//!
//! A node holds some visits, all their orders under the limit, and for each open need the choices that
//! still fit, each with a bound on the routes that make it. A whole route makes one of those choices for
//! every open need, so the need whose cheapest choice is dearest bounds the node from below.

use std::cmp::Reverse;
use std::ops::Range;

use arrayvec::ArrayVec;

use super::choices::Choice;
use super::orders::Orders;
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
    /// Its cheapest insertion, and the tolls of the stops that are sure to come besides.
    pub bound: Cost,
    pub choice: u32,
}

#[derive(Clone)]
pub struct OpenNeed {
    pub need: u8,
    pub cheapest: Cost,
    pub candidates: Range<u32>,
    /// Every need that one of the candidates offers, and the least of their tolls. Kept only if some
    /// choice has a toll.
    pub offers: NeedSet,
    pub least_toll: Cost,
}

impl OpenNeed {
    /// Takes `offers` and `least_toll` from the choices of its candidates.
    pub fn note_tolls<'a>(&mut self, choices: impl Iterator<Item = &'a Choice>) {
        (self.offers, self.least_toll) = (NeedSet::EMPTY, UNREACHABLE);
        for choice in choices {
            self.offers |= choice.offers;
            self.least_toll = self.least_toll.min(choice.toll);
        }
    }
}

impl Node {
    /// No route through a child that is yet to be made costs less.
    #[inline]
    pub fn bound(&self) -> Cost {
        if self.untried.is_empty() {
            return UNREACHABLE;
        }
        self.floor.max(self.candidates[self.untried.start as usize].bound)
    }

    /// Chooses the need to branch on, which also raises the floor.
    pub fn put_hardest_first(&mut self) {
        self.open.sort_unstable_by_key(|open| (Reverse(open.cheapest), open.candidates.len(), open.need));
        self.floor = self.floor.max(self.open[0].cheapest);
    }

    pub fn depth(&self) -> usize {
        self.visits.len()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.orders.bytes() + self.candidates.capacity() * size_of::<Candidate>()
    }

    pub fn candidates_of(&self, open: &OpenNeed) -> &[Candidate] {
        &self.candidates[open.candidates.start as usize..open.candidates.end as usize]
    }

    /// The needs that are still open once these are settled.
    pub fn open_beyond(&self, settled: NeedSet) -> impl Iterator<Item = &OpenNeed> + Clone {
        self.open.iter().filter(move |open| !settled.contains(open.need.into()))
    }
}
