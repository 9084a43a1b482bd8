//! Derives the table for one more visit, `x`, from the table without it.
//!
//! Write `(B, s)` for the step that makes visit `s` right after the set `B`. The new table has three kinds
//! of step, and each keeps one of its two costs or gets both from the old table:
//!
//! ```text
//! x is still to come, (B, s):   head as it was
//!     tail'(B, s) = min( leg(s, x) + tail(B+s, x),  min over t of leg(s, t) + tail'(B+s, t) )
//! x itself, (B, x):
//!     head(B, x)  = min over s of head(B-s, s) + leg(s, x)
//!     tail(B, x)  = min over t of leg(x, t) + tail(B, t)
//! x is made, (B+x, s):          tail as it was
//!     head'(B, s) = min( head(B, x) + leg(x, s),  min over r of head'(B-r, r) + leg(r, s) )
//! ```
//!
//! `(B, x)` exists only where the window admits `B`. A step is live if its head and tail add up to less
//! than the limit.

use super::{Orders, Step};
use crate::network::{Cost, UNREACHABLE};
use crate::search::optimal::slots::{Legs, Slot, Window};

/// Space for [`Orders::add_visit`] to work in.
pub struct Scratch {
    /// By old step.
    cells: Vec<Cell>,
    /// For each set of slots, where its group begins and how many steps it has.
    groups: Vec<(u32, u8)>,
}

#[derive(Clone, Copy)]
struct Cell {
    /// `tail'` and `head'` of this step.
    tail_before_new: Cost,
    head_after_new: Cost,
    /// At the first step of the group `B`: the head and tail of `(B, x)`.
    head_of_new: Cost,
    tail_of_new: Cost,
}

impl Cell {
    const UNREACHED: Self = Self {
        tail_before_new: UNREACHABLE,
        head_after_new: UNREACHABLE,
        head_of_new: UNREACHABLE,
        tail_of_new: UNREACHABLE,
    };
}

impl Scratch {
    pub fn new(max_visits: usize) -> Self {
        Self { cells: Vec::new(), groups: vec![(0, 0); 1 << max_visits] }
    }
}

/// What all passes share.
#[derive(Clone, Copy)]
struct Extension<'a> {
    old: &'a [Step],
    /// The slot of `x`.
    new: Slot,
    legs: &'a Legs,
    limit: Cost,
}

impl Orders {
    /// Becomes the orders of `parent` with one more visit, in the next slot. False if there are none.
    pub fn add_visit(
        &mut self,
        parent: &Self,
        window: Window,
        legs: &Legs,
        limit: Cost,
        scratch: &mut Scratch,
    ) -> bool {
        let old = parent.steps();
        let extension = Extension { old, new: old[old.len() - 1].before.len() as Slot, legs, limit };
        scratch.cells.clear();
        scratch.cells.resize(old.len(), Cell::UNREACHED);

        extension.price_backward(window, &mut scratch.cells);
        if scratch.cells[0].tail_before_new >= limit {
            return false;
        }
        self.steps.clear();
        extension.keep_steps_up_to_new(&scratch.cells, &mut self.steps);
        extension.keep_steps_after_new(&mut scratch.cells, &mut self.steps);
        self.link(&mut scratch.groups);
        true
    }

    /// A live step lies on a whole order, so the group that it leads to exists and was just recorded.
    fn link(&mut self, groups: &mut [(u32, u8)]) {
        let mut start = 1;
        for group in self.steps[1..].chunk_by(|a, b| a.before == b.before) {
            groups[group[0].before.index()] = (start, group.len() as u8);
            start += group.len() as u32;
        }
        let (_arrival, steps) = self.steps.split_last_mut().expect("an order has two ends");
        for step in steps {
            (step.next, step.fanout) = groups[step.before.with(step.slot).index()];
        }
    }
}

impl Extension<'_> {
    /// From the destination back: `tail'` of each step, and both costs of each `(B, x)`.
    #[inline]
    fn price_backward(self, window: Window, cells: &mut [Cell]) {
        let (old, new) = (self.old, usize::from(self.new));
        for (at, step) in old.iter().enumerate().rev() {
            let (from_step, next) = (&self.legs[step.slot as usize], step.successors());
            if next.is_empty() || step.head + step.tail >= self.limit {
                continue;
            }
            let (mut tail_before_new, mut tail_of_new) = (UNREACHABLE, UNREACHABLE);
            for (following, cell) in old[next.clone()].iter().zip(&cells[next.clone()]) {
                let slot = following.slot as usize;
                tail_before_new = tail_before_new.min(from_step[slot] + cell.tail_before_new);
                tail_of_new = tail_of_new.min(self.legs[new][slot] + following.tail);
            }
            if window.admits(old[next.start].before) {
                tail_before_new = tail_before_new.min(from_step[new] + tail_of_new);
                let group = &mut cells[next.start];
                group.head_of_new = group.head_of_new.min(step.head + from_step[new]);
                group.tail_of_new = tail_of_new;
            }
            cells[at].tail_before_new = tail_before_new;
        }
    }

    /// The live steps of the first two kinds. `(B, x)` joins the group `B`.
    #[inline]
    fn keep_steps_up_to_new(self, cells: &[Cell], steps: &mut Vec<Step>) {
        for (step, cell) in self.old.iter().zip(cells) {
            if cell.head_of_new + cell.tail_of_new < self.limit {
                steps.push(Step::new(step.before, self.new, cell.head_of_new, cell.tail_of_new));
            }
            if step.head + cell.tail_before_new < self.limit {
                steps.push(Step { tail: cell.tail_before_new, ..*step });
            }
        }
    }

    /// From the origin on: `head'` of each step, and the live steps of the third kind.
    #[inline]
    fn keep_steps_after_new(self, cells: &mut [Cell], steps: &mut Vec<Step>) {
        let (old, from_new) = (self.old, &self.legs[self.new as usize]);
        let mut head_of_new = UNREACHABLE;
        for (at, step) in old.iter().enumerate().skip(1) {
            if old[at - 1].before != step.before {
                head_of_new = cells[at].head_of_new;
            }
            let head = cells[at].head_after_new.min(head_of_new + from_new[step.slot as usize]);
            if head + step.tail >= self.limit {
                continue;
            }
            steps.push(Step::new(step.before.with(self.new), step.slot, head, step.tail));
            let (from_step, next) = (&self.legs[step.slot as usize], step.successors());
            for (following, cell) in old[next.clone()].iter().zip(&mut cells[next]) {
                cell.head_after_new = cell.head_after_new.min(head + from_step[following.slot as usize]);
            }
        }
    }
}
