//! The labels of a few neighbouring vertices, packed together.
//!
//! A block has a run of vertices. Its *inner* hubs are those vertices themselves, and each label has only
//! a few of them. All other hubs are *outer*. Neighbours share most of those, at nearly the same costs, so
//! the block lists each once, with its least cost. A label then needs only a *pattern*: a bit for each
//! outer hub, and for each that it has, the excess over the least cost. Vertices that all leave the block
//! by one road have the same pattern but for a *shift* of all costs, so they share it.
//!
//! | Part | Content |
//! | --- | --- |
//! | Header | Three words: the groups of outer hubs below the run, all groups, and the bytes of a number |
//! | Outer hubs | In groups of eight. Those below the run and those above each repeat their last to fill a group |
//! | Least costs | One for each of those |
//! | Starts | A number for each vertex and one more: where its record lies among the numbers |
//! | Records | Where the pattern lies, the shift, and for each inner hub its position in the run and its cost |
//! | Patterns | A byte of bits for each group, and then the excesses. Eight spare numbers follow the last |
//!
//! All from the starts on are numbers of 16 bits if every one of them fits, and otherwise of 32.

mod expand;
mod pack;
#[cfg(test)]
mod tests;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use self::expand::{Expand, Groups, Number};
pub use self::pack::pack;
use super::simd::{self, LANES};
use super::{Hub, Label};
use crate::network::Cost;

/// The length of a block's run. Only the last block of a shard has fewer.
pub const VERTICES: usize = 32;

#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Header {
    groups_below: u32,
    groups: u32,
    number_bytes: u32,
}

const HEADER_WORDS: usize = size_of::<Header>() / size_of::<u32>();

#[derive(Clone, Copy)]
pub struct Block<'a> {
    first_vertex: u32,
    words: &'a [u32],
}

/// Room for one unpacked label.
#[derive(Default)]
pub struct Unpacked {
    hubs: Vec<Hub>,
    costs: Vec<Cost>,
    len: usize,
}

impl<'a> Block<'a> {
    /// `words` begin with what [`pack`] made for the run that starts at `first_vertex`.
    #[inline]
    pub fn new(first_vertex: u32, words: &'a [u32]) -> Self {
        Self { first_vertex, words }
    }

    /// The outer hubs of all the labels, each with its least cost. Some are repeated.
    #[inline]
    pub fn outer(self) -> Label<'a> {
        Label::from_words(&self.words[HEADER_WORDS..][..2 * LANES * self.header().groups as usize])
    }

    /// Asks for about as much as the outer hubs and the records take to be brought into the cache.
    #[inline]
    pub fn prefetch(self) {
        simd::prefetch::<16>(self.words);
    }

    /// The label of a vertex of the run.
    #[inline]
    pub fn label<'u>(self, vertex: u32, room: &'u mut Unpacked) -> Label<'u> {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = expand::Avx2::detect() {
            return self.label_by(avx2, vertex, room);
        }
        self.label_by(expand::Portable, vertex, room)
    }

    #[inline]
    fn label_by<'u>(self, kernel: impl Expand, vertex: u32, room: &'u mut Unpacked) -> Label<'u> {
        if self.header().number_bytes as usize == size_of::<u16>() {
            self.unpack::<u16>(kernel, vertex, room);
        } else {
            self.unpack::<u32>(kernel, vertex, room);
        }
        Label::new(&room.hubs[..room.len], &room.costs)
    }

    #[inline]
    fn header(self) -> Header {
        Header::read_from_prefix(self.words.as_bytes()).expect("a block has a header").0
    }

    #[inline]
    fn unpack<N: Number>(self, kernel: impl Expand, vertex: u32, room: &mut Unpacked) {
        let outer = self.outer();
        let numbers = self.words[HEADER_WORDS + 2 * outer.len()..].as_bytes();
        let numbers = <[N]>::ref_from_bytes(numbers).expect("words divide into numbers");
        let position = (vertex - self.first_vertex) as usize;
        let record = &numbers[numbers[position].index()..numbers[position + 1].index()];
        let (pattern, shift, inner) = (&numbers[record[0].index()..], record[1].into(), &record[2..]);

        let (hubs, least_costs) = (outer.hubs().as_chunks().0, outer.costs().as_chunks().0);
        let (bits, mut excesses) = pattern.split_at(hubs.len().div_ceil(size_of::<N>()));
        let groups = Groups { hubs, least_costs, bits: &bits.as_bytes()[..hubs.len()] };
        let (below, above) = groups.split_at(self.header().groups_below as usize);

        room.clear_for(outer.len() + VERTICES);
        kernel.expand(below, shift, &mut excesses, room);
        for &[position, cost] in inner.as_chunks().0 {
            room.push(self.first_vertex + position.into(), cost.into());
        }
        kernel.expand(above, shift, &mut excesses, room);
    }
}

impl Unpacked {
    #[inline]
    fn clear_for(&mut self, entries: usize) {
        self.len = 0;
        if self.hubs.len() < entries {
            self.hubs.resize(2 * entries, 0);
            self.costs.resize(2 * entries, 0);
        }
    }

    #[inline]
    fn push(&mut self, hub: Hub, cost: Cost) {
        self.hubs[self.len] = hub;
        self.costs[self.len] = cost;
        self.len += 1;
    }
}
