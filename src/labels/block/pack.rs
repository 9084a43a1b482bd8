//! Makes a block.

use std::ops::Range;

use rustc_hash::FxHashMap;
use zerocopy::IntoBytes;

use super::Header;
use super::expand::Number;
use crate::labels::simd::LANES;
use crate::labels::{Hub, Label, Probe, ScratchMap};
use crate::network::Cost;

/// Appends the block of some labels, which are those of the vertices from `first_vertex` on.
pub fn pack(first_vertex: u32, labels: &[Label], hub_count: usize, words: &mut Vec<u32>) {
    let run = first_vertex..first_vertex + labels.len() as u32;
    let outer = Outer::of(labels, &run, hub_count);
    let (mut patterns, mut known, mut records) = (Vec::new(), FxHashMap::default(), Vec::new());
    for &label in labels {
        let (pattern, shift) = outer.pattern(label);
        let pattern = *known.entry(pattern).or_insert_with_key(|new| {
            patterns.push(new.clone());
            patterns.len() - 1
        });
        records.push(Record { pattern, shift, inner: label.within(&run) });
    }
    let contents = Contents { first_vertex, outer, records, patterns };
    let block = contents.encode::<u16>().or_else(|| contents.encode::<u32>());
    words.extend(block.expect("the numbers are of 32 bits"));
}

/// The outer hubs and their least costs, in whole groups.
struct Outer {
    entries: Vec<(Hub, Cost)>,
    groups_below: usize,
    /// For each hub, one more than its first position in `entries`.
    position: ScratchMap,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pattern {
    bits: Vec<u8>,
    excesses: Vec<Cost>,
}

struct Record<'a> {
    /// A position in [`Contents::patterns`].
    pattern: usize,
    shift: Cost,
    inner: Label<'a>,
}

struct Contents<'a> {
    first_vertex: u32,
    outer: Outer,
    records: Vec<Record<'a>>,
    patterns: Vec<Pattern>,
}

impl Outer {
    fn of(labels: &[Label], run: &Range<u32>, hub_count: usize) -> Self {
        let mut merged = Probe::new(hub_count);
        labels.iter().for_each(|label| merged.merge(label.entries()));
        let least = merged.sorted_entries();

        let mut outer = Self { entries: Vec::new(), groups_below: 0, position: ScratchMap::new(hub_count) };
        outer.add_groups(least.iter().filter(|&&(hub, _)| hub < run.start));
        outer.groups_below = outer.groups();
        outer.add_groups(least.iter().filter(|&&(hub, _)| hub >= run.end));
        outer
    }

    fn add_groups<'a>(&mut self, entries: impl Iterator<Item = &'a (Hub, Cost)>) {
        for &(hub, cost) in entries {
            self.entries.push((hub, cost));
            *self.position.entry(hub) = self.entries.len() as u32;
        }
        if let Some(&last) = self.entries.last() {
            self.entries.resize(self.entries.len().next_multiple_of(LANES), last);
        }
    }

    fn groups(&self) -> usize {
        self.entries.len() / LANES
    }

    /// The label's pattern, and its shift: the least excess, which is taken off them all.
    fn pattern(&self, label: Label) -> (Pattern, Cost) {
        let (mut bits, mut excesses) = (vec![0; self.groups()], Vec::with_capacity(label.len()));
        for (hub, cost) in label.entries() {
            if let Some(position) = (self.position.get(hub) as usize).checked_sub(1) {
                bits[position / LANES] |= 1 << (position % LANES);
                excesses.push(cost - self.entries[position].1);
            }
        }
        let shift = excesses.iter().copied().min().unwrap_or(0);
        excesses.iter_mut().for_each(|excess| *excess -= shift);
        (Pattern { bits, excesses }, shift)
    }
}

impl Contents<'_> {
    /// `None` if some number does not fit an `N`.
    fn encode<N: Number>(&self) -> Option<Vec<u32>> {
        let numbers: Vec<N> =
            self.numbers(size_of::<N>()).into_iter().map(|n| N::try_from(n).ok()).collect::<Option<_>>()?;
        let header = Header {
            groups_below: self.outer.groups_below as u32,
            groups: self.outer.groups() as u32,
            number_bytes: size_of::<N>() as u32,
        };
        let mut words: Vec<u32> = little_endian(header.as_bytes(), size_of::<u32>()).collect();
        words.extend(self.outer.entries.iter().map(|&(hub, _)| hub));
        words.extend(self.outer.entries.iter().map(|&(_, cost)| cost));
        words.extend(little_endian(numbers.as_bytes(), size_of::<u32>()));
        Some(words)
    }

    /// The starts, the records and the patterns.
    fn numbers(&self, number_bytes: usize) -> Vec<u32> {
        let mut end = self.records.len() as u32 + 1;
        let mut numbers = vec![end];
        for record in &self.records {
            end += 2 + 2 * record.inner.len() as u32;
            numbers.push(end);
        }
        let (mut patterns, mut pattern_starts) = (Vec::new(), Vec::new());
        for Pattern { bits, excesses } in &self.patterns {
            pattern_starts.push(end + patterns.len() as u32);
            patterns.extend(little_endian(bits, number_bytes));
            patterns.extend(excesses);
        }
        for record in &self.records {
            numbers.extend([pattern_starts[record.pattern], record.shift]);
            numbers.extend(record.inner.entries().flat_map(|(hub, cost)| [hub - self.first_vertex, cost]));
        }
        numbers.extend(patterns);
        numbers.extend([0; LANES]);
        numbers
    }
}

/// The bytes as numbers of `width` bytes each, the last filled up with zeros.
fn little_endian(bytes: &[u8], width: usize) -> impl Iterator<Item = u32> {
    bytes.chunks(width).map(|bytes| bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte)))
}
