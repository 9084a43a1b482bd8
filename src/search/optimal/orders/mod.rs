//! All the orders in which some visits can be made for less than a limit.
//!
//! This is Held and Karp's table, "cheapest way to have made these visits and stand at that one", but
//! only its cells that lie on an order under the limit. Adding a visit never makes an order cheaper, so
//! the live cells for one more visit all derive from these ([`extension`]). A table that would have
//! millions of cells thus usually has a few dozen, however many of its orders tie.

mod extension;

use std::ops::Range;

pub use extension::Scratch;

use super::slots::{ENDS, Legs, Path, SLOTS, Slot, SlotSet, Window};
use crate::network::Cost;

/// A cell of the table: making one visit right after a set of others.
#[derive(Clone, Copy)]
pub struct Step {
    before: SlotSet,
    /// The least cost from the origin up to this visit, and from it on to the destination.
    head: Cost,
    pub tail: Cost,
    /// The steps that can follow are `next..next + fanout`.
    next: u32,
    fanout: u8,
    pub slot: Slot,
}

impl Step {
    fn new(before: SlotSet, slot: Slot, head: Cost, tail: Cost) -> Self {
        Self { before, head, tail, next: 0, fanout: 0, slot }
    }

    /// The steps that can follow. They are a whole *group*: all steps with one `before`.
    #[inline]
    pub fn successors(&self) -> Range<usize> {
        self.next as usize..self.next as usize + self.fanout as usize
    }
}

/// Two visits that follow each other in some order, between which a new one could go.
#[derive(Clone, Copy)]
pub struct Gap {
    pub from: Slot,
    pub to: Slot,
    /// The least cost of such an order, without the leg between the two.
    pub rest: Cost,
    /// The two steps in that order.
    pub steps: (u32, u32),
}

#[derive(Default)]
pub struct Orders {
    steps: Vec<Step>,
}

impl Orders {
    /// The one order of no visits.
    pub fn empty() -> Self {
        let departure = Step { next: 1, fanout: 1, ..Step::new(SlotSet::EMPTY, ENDS, 0, 0) };
        Self { steps: vec![departure, Step::new(SlotSet::EMPTY.with(ENDS), ENDS, 0, 0)] }
    }

    /// Group by group, each after those that lead to it. The first step leaves the origin and the last
    /// reaches the destination.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn bytes(&self) -> usize {
        self.steps.capacity() * size_of::<Step>()
    }

    /// Forgets all but the cheapest order. What is derived from it is a guess and no longer a bound.
    pub fn keep_cheapest(&mut self, legs: &Legs) {
        let (mut at, mut kept) = (Some(0), 0);
        while let Some(step) = at.map(|at| self.steps[at]) {
            at = self.best_successor(&step, legs);
            self.steps[kept] = Step { next: kept as u32 + 1, fanout: at.is_some().into(), ..step };
            kept += 1;
        }
        self.steps.truncate(kept);
    }

    /// Replaces `gaps` with those in the window, one for each pair of visits.
    pub fn gaps(&self, window: Window, legs: &Legs, limit: Cost, gaps: &mut Vec<Gap>) {
        gaps.clear();
        // One more than each pair's position in `gaps`.
        let mut known = [[0u16; SLOTS]; SLOTS];
        for (at, step) in self.steps[..self.steps.len() - 1].iter().enumerate() {
            if step.head + step.tail >= limit || !window.admits(self.steps[step.next as usize].before) {
                continue;
            }
            let (from, known) = (&legs[step.slot as usize], &mut known[step.slot as usize]);
            for (next, following) in step.successors().zip(&self.steps[step.successors()]) {
                let rest = step.head + following.tail;
                if rest + from[following.slot as usize] >= limit {
                    continue;
                }
                let gap = Gap { from: step.slot, to: following.slot, rest, steps: (at as u32, next as u32) };
                match known[gap.to as usize].checked_sub(1) {
                    Some(position) if gaps[position as usize].rest <= rest => {}
                    Some(position) => gaps[position as usize] = gap,
                    None => {
                        gaps.push(gap);
                        known[gap.to as usize] = gaps.len() as u16;
                    }
                }
            }
        }
    }

    /// The cheapest order that has the gap, with slot `new` put into it.
    pub fn path_through(&self, gap: &Gap, new: Slot, legs: &Legs) -> Path {
        let mut path = Path::new();
        let mut at = gap.steps.0 as usize;
        while at != 0 {
            let step = self.steps[at];
            path.push(step.slot);
            let leads_here = |earlier: &Step| {
                earlier.successors().contains(&at)
                    && earlier.head + legs[earlier.slot as usize][step.slot as usize] == step.head
            };
            at = self.steps[..at].iter().rposition(leads_here).expect("a head is the cost of some way");
        }
        path.reverse();
        path.push(new);
        let mut step = self.steps[gap.steps.1 as usize];
        while let Some(next) = self.best_successor(&step, legs) {
            path.push(step.slot);
            step = self.steps[next];
        }
        path
    }

    fn best_successor(&self, step: &Step, legs: &Legs) -> Option<usize> {
        let from = &legs[step.slot as usize];
        step.successors().min_by_key(|&next| from[self.steps[next].slot as usize] + self.steps[next].tail)
    }
}
