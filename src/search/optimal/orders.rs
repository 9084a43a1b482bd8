//! All the orders in which some visits can be made for less than a limit.
//!
//! This is Held and Karp's table, "cheapest way to have made these visits and stand at that one", but
//! only its cells that lie on an order under the limit. Adding a visit never makes an order cheaper, so
//! the live cells for one more visit all derive from these. A table that would have millions of cells
//! thus usually has a few dozen, however many of its orders tie.

use std::ops::Range;

use arrayvec::ArrayVec;

use crate::network::{Cost, UNREACHABLE};
use crate::search::MAX_NEEDS;

/// Visits are numbered from 1 as they are added. Slot 0 is the origin or the destination.
pub type Slot = u8;
pub const SLOTS: usize = MAX_NEEDS + 1;
/// Bit `s` stands for slot `s`.
pub type SlotSet = u32;
/// `[from][to]`, by slot.
pub type Legs = [[Cost; SLOTS]; SLOTS];
pub type Path = ArrayVec<Slot, MAX_NEEDS>;

/// Making one visit after a set of others.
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

    pub fn successors(&self) -> Range<usize> {
        self.next as usize..self.next as usize + self.fanout as usize
    }
}

/// Where the precedences let a new visit go.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Window {
    pub after: SlotSet,
    pub before: SlotSet,
}

impl Window {
    fn admits(self, made: SlotSet) -> bool {
        made & (self.after | self.before) == self.after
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

/// Steps by ascending `before`, so each comes after those that lead to it. The first leaves the origin
/// and the last reaches the destination.
#[derive(Default)]
pub struct Orders {
    pub steps: Vec<Step>,
}

/// Scratch space for [`Orders::add_visit`].
pub struct Loom {
    /// By step of the parent.
    cells: Vec<Cell>,
    /// For each set of slots, where its steps begin and how many there are.
    groups: Vec<(u32, u8)>,
}

#[derive(Clone, Copy)]
struct Cell {
    /// This step's tail if the new visit is still to come, and its head if that was made.
    tail_with: Cost,
    head_with: Cost,
    /// At the first step of a group: the head and tail of making the new visit just before the group.
    new_head: Cost,
    new_tail: Cost,
}

impl Loom {
    pub fn new(max_visits: usize) -> Self {
        Self { cells: Vec::new(), groups: vec![(0, 0); 1 << max_visits] }
    }
}

impl Orders {
    /// The one order of no visits.
    pub fn empty() -> Self {
        Self { steps: vec![Step { next: 1, fanout: 1, ..Step::new(0, 0, 0, 0) }, Step::new(1, 0, 0, 0)] }
    }

    /// Becomes the orders of `parent` with one more visit, in the next slot. False if there are none.
    pub fn add_visit(
        &mut self,
        parent: &Self,
        window: Window,
        legs: &Legs,
        limit: Cost,
        loom: &mut Loom,
    ) -> bool {
        let old = &parent.steps[..];
        let new = old[old.len() - 1].before.count_ones() as usize;
        let unreached = Cell {
            tail_with: UNREACHABLE,
            head_with: UNREACHABLE,
            new_head: UNREACHABLE,
            new_tail: UNREACHABLE,
        };
        loom.cells.clear();
        loom.cells.resize(old.len(), unreached);
        let cells = &mut loom.cells[..];

        for (at, step) in old.iter().enumerate().rev() {
            let (from, next) = (&legs[step.slot as usize], step.successors());
            if next.is_empty() || step.head + step.tail >= limit {
                continue;
            }
            let (mut tail_with, mut new_tail) = (UNREACHABLE, UNREACHABLE);
            for (following, cell) in old[next.clone()].iter().zip(&cells[next.clone()]) {
                tail_with = tail_with.min(from[following.slot as usize] + cell.tail_with);
                new_tail = new_tail.min(legs[new][following.slot as usize] + following.tail);
            }
            if window.admits(old[next.start].before) {
                tail_with = tail_with.min(from[new] + new_tail);
                let group = &mut cells[next.start];
                (group.new_head, group.new_tail) = (group.new_head.min(step.head + from[new]), new_tail);
            }
            cells[at].tail_with = tail_with;
        }
        if cells[0].tail_with >= limit {
            return false;
        }

        self.steps.clear();
        let mut group_head = UNREACHABLE;
        for (at, step) in old.iter().enumerate() {
            let Cell { tail_with, head_with, new_head, new_tail } = cells[at];
            if at == 0 || old[at - 1].before != step.before {
                group_head = new_head;
                if new_head + new_tail < limit {
                    self.steps.push(Step::new(step.before, new as Slot, new_head, new_tail));
                }
            }
            if step.head + tail_with < limit {
                self.steps.push(Step { tail: tail_with, ..*step });
            }
            let head_with = head_with.min(group_head + legs[new][step.slot as usize]);
            cells[at].head_with = head_with;
            if head_with + step.tail < limit {
                let (from, next) = (&legs[step.slot as usize], step.successors());
                for (following, cell) in old[next.clone()].iter().zip(&mut cells[next]) {
                    cell.head_with = cell.head_with.min(head_with + from[following.slot as usize]);
                }
            }
        }
        for (step, cell) in old.iter().zip(&*cells).filter(|(step, cell)| cell.head_with + step.tail < limit)
        {
            self.steps.push(Step::new(step.before | 1 << new, step.slot, cell.head_with, step.tail));
        }
        self.link(loom);
        true
    }

    /// A live step lies on a whole order, so the group that it leads to exists and was just recorded.
    fn link(&mut self, loom: &mut Loom) {
        // Every set but the first holds the origin, so that bit is dropped from the index.
        let mut start = 1;
        for group in self.steps[1..].chunk_by(|a, b| a.before == b.before) {
            loom.groups[group[0].before as usize >> 1] = (start, group.len() as u8);
            start += group.len() as u32;
        }
        let (_destination, steps) = self.steps.split_last_mut().expect("an order has two ends");
        for step in steps {
            (step.next, step.fanout) = loom.groups[(step.before | 1 << step.slot) as usize >> 1];
        }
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
