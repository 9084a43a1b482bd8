//! Finds the objects that a newer version, or another copy, replaces.
//!
//! Only a block whose range of ids overlaps another's, or whose ids do not ascend, can hold one. An ordinary
//! extract has no such block. The others are swept in order of their least id: when the sweep reaches a
//! block, every copy of each smaller id has been seen. So sorted files hold only a few blocks' ids at a time.

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::stamps::Stamp;

/// The ids of one kind of object in a block.
#[derive(Clone, Copy)]
pub struct Span {
    least: i64,
    greatest: i64,
    ascends: bool,
}

impl Span {
    pub fn of(stamps: &[Stamp]) -> Option<Self> {
        let ids = || stamps.iter().map(|stamp| stamp.id);
        Some(Self { least: ids().min()?, greatest: ids().max()?, ascends: ids().is_sorted_by(|a, b| a < b) })
    }
}

/// The blocks that may hold an object twice, in the order of the sweep.
pub fn contested(spans: impl Iterator<Item = (usize, Span)>) -> Vec<usize> {
    let mut spans: Vec<_> = spans.collect();
    spans.sort_by_key(|(_, span)| span.least);
    let (mut blocks, mut reach) = (Vec::new(), None);
    for (index, &(block, span)) in spans.iter().enumerate() {
        let meets_earlier = reach >= Some(span.least);
        let meets_later = spans.get(index + 1).is_some_and(|(_, next)| next.least <= span.greatest);
        if meets_earlier || meets_later || !span.ascends {
            blocks.push(block);
        }
        reach = reach.max(Some(span.greatest));
    }
    blocks
}

/// One copy of an object. Of those with one id, the last in this order counts: the newest, and then the one
/// in the later file or further on in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    id: i64,
    version: i32,
    pub block: u32,
    pub position: u32,
}

#[derive(Default)]
pub struct Sweep {
    pending: BinaryHeap<Reverse<Entry>>,
    /// How many objects were replaced by a later version, and not just by a copy.
    pub outdated: usize,
}

impl Sweep {
    /// Takes the next of the [`contested`] blocks.
    pub fn add(&mut self, block: usize, stamps: &[Stamp], hide: &mut impl FnMut(Entry)) {
        self.settle(stamps.iter().map(|stamp| stamp.id).min(), hide);
        let entry = |(position, stamp): (u32, &Stamp)| {
            Reverse(Entry { id: stamp.id, version: stamp.version, block: block as u32, position })
        };
        self.pending.extend((0..).zip(stamps).map(entry));
    }

    pub fn finish(&mut self, hide: &mut impl FnMut(Entry)) {
        self.settle(None, hide);
    }

    /// Decides each id that is less than `horizon`, or all.
    fn settle(&mut self, horizon: Option<i64>, hide: &mut impl FnMut(Entry)) {
        while let Some(&Reverse(entry)) = self.pending.peek()
            && horizon.is_none_or(|horizon| entry.id < horizon)
        {
            self.pending.pop();
            if let Some(Reverse(next)) = self.pending.peek().filter(|next| next.0.id == entry.id) {
                self.outdated += usize::from(entry.version > 0 && next.version > entry.version);
                hide(entry);
            }
        }
    }
}
