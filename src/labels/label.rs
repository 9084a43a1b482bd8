//! Labels, and flat tables of them.

use std::ops::{Deref, Range};

use super::{cut, simd};
use crate::network::Cost;

/// A vertex in its role as a hub. It has the vertex's own number, except in an index of format 1.
pub type Hub = u32;

/// Hubs in ascending order, each with the cost of the way to or from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Label<'a> {
    hubs: &'a [Hub],
    costs: &'a [Cost],
}

impl<'a> Label<'a> {
    #[inline]
    pub(super) fn new(hubs: &'a [Hub], costs: &'a [Cost]) -> Self {
        Self { hubs, costs: &costs[..hubs.len()] }
    }

    /// Reads a label that is stored as its hubs followed by their costs.
    #[inline]
    pub fn from_words(words: &'a [u32]) -> Self {
        let len = words.len() / 2;
        Self { hubs: &words[..len], costs: &words[len..2 * len] }
    }

    #[inline]
    pub fn hubs(self) -> &'a [Hub] {
        self.hubs
    }

    /// One for each hub. Saying so here spares the callers' loops their bounds checks.
    #[inline]
    pub fn costs(self) -> &'a [Cost] {
        &self.costs[..self.hubs.len()]
    }

    #[inline]
    pub fn len(self) -> usize {
        self.hubs.len()
    }

    pub fn is_empty(self) -> bool {
        self.hubs.is_empty()
    }

    /// Asks for the label to be brought into the cache, all at once rather than one miss after another.
    #[inline]
    pub fn prefetch(self) {
        simd::prefetch::<3>(self.hubs);
        simd::prefetch::<3>(self.costs);
    }

    /// The entries whose hubs are in a range.
    pub fn within(self, hubs: &Range<Hub>) -> Self {
        let [start, end] = [hubs.start, hubs.end].map(|bound| self.hubs.partition_point(|&hub| hub < bound));
        Self { hubs: &self.hubs[start..end], costs: &self.costs[start..end] }
    }

    #[inline]
    pub fn entries(self) -> impl ExactSizeIterator<Item = (Hub, Cost)> + Clone + use<'a> {
        self.hubs.iter().copied().zip(self.costs().iter().copied())
    }
}

/// Many labels in two flat arrays, which are owned or mapped from a file. A table holds under 2^32 entries,
/// so it is for a batch or a district, and never for all labels of a network.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labels<Words = Vec<u32>> {
    /// Label `i` has entries `starts[i]..starts[i + 1]`.
    starts: Words,
    /// Two words an entry. A label's hubs lie next to its costs, so one query touches few cache lines.
    words: Words,
}

impl<Words: Deref<Target = [u32]>> Labels<Words> {
    /// `None` unless the arrays fit each other. See [`Self::is_sound`] for what they hold.
    pub fn from_parts(starts: Words, words: Words) -> Option<Self> {
        let fits = starts.first() == Some(&0)
            && starts.is_sorted()
            && 2 * starts[starts.len() - 1] as usize == words.len();
        fits.then_some(Self { starts, words })
    }

    /// The arrays that [`Self::from_parts`] takes.
    pub fn parts(&self) -> (&[u32], &[u32]) {
        (&self.starts, &self.words)
    }

    /// Whether every label is sorted and within the given limits. Check this on labels from outside.
    pub fn is_sound(&self, hub_count: usize, max_cost: Cost) -> bool {
        self.iter().all(|label| {
            label.hubs.is_sorted_by(|a, b| a < b)
                && label.hubs.last().is_none_or(|&hub| (hub as usize) < hub_count)
                && label.costs.iter().fold(0, |most, &cost| cost.max(most)) <= max_cost
        })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn entry_count(&self) -> usize {
        self.words.len() / 2
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.words)
    }

    #[inline]
    pub fn get(&self, index: usize) -> Label<'_> {
        Label::from_words(&self.words[2 * self.starts[index] as usize..2 * self.starts[index + 1] as usize])
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Label<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }
}

impl Default for Labels {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl Labels {
    pub fn with_capacity(labels: usize, entries: usize) -> Self {
        let mut starts = Vec::with_capacity(labels + 1);
        starts.push(0);
        Self { starts, words: Vec::with_capacity(2 * entries) }
    }

    pub fn push(&mut self, label: Label) {
        self.words.extend_from_slice(label.hubs);
        self.words.extend_from_slice(label.costs);
        self.close_label();
    }

    /// Adds the label of a position that lies an offset away from each of several vertices.
    pub fn push_merged<'a>(&mut self, parts: impl IntoIterator<Item = (Label<'a>, Cost)>) {
        let mut entries = Vec::new();
        for (label, offset) in parts {
            entries.extend(label.entries().map(|(hub, cost)| (hub, cost + offset)));
        }
        entries.sort_unstable();
        entries.dedup_by_key(|&mut (hub, _)| hub);
        self.push_entries(&entries);
    }

    /// The entries must be in ascending order of hub.
    pub fn push_entries(&mut self, entries: &[(Hub, Cost)]) {
        self.words.extend(entries.iter().map(|&(hub, _)| hub));
        self.words.extend(entries.iter().map(|&(_, cost)| cost));
        self.close_label();
    }

    /// Adds the entries that cost less than `below`.
    pub fn push_below(&mut self, label: Label, below: Cost) {
        cut::append(label, below, &mut self.words);
        self.close_label();
    }

    fn close_label(&mut self) {
        self.starts.push(u32::try_from(self.words.len() / 2).expect("a table holds under 2^32 entries"));
    }
}

impl<'a> FromIterator<Label<'a>> for Labels {
    fn from_iter<I: IntoIterator<Item = Label<'a>>>(labels: I) -> Self {
        let mut table = Self::default();
        labels.into_iter().for_each(|label| table.push(label));
        table
    }
}
