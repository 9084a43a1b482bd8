//! One label against many: spread it over an array of all hubs, and each query is a plain scan.

use super::{Hub, Label, ScratchMap};
use crate::network::{Cost, UNREACHABLE};

pub struct Probe {
    /// `UNREACHABLE - cost` for each hub, so that an absent hub reads as unreachable.
    room: ScratchMap,
}

impl Probe {
    pub fn new(hub_count: usize) -> Self {
        Self { room: ScratchMap::new(hub_count) }
    }

    /// Forgets the label held so far and takes this one.
    pub fn load(&mut self, label: Label) {
        self.room.load(label.hubs(), label.costs().iter().map(|cost| UNREACHABLE - cost));
    }

    pub fn clear(&mut self) {
        self.room.clear();
    }

    /// Does as [`Self::improve`] for many entries.
    #[inline]
    pub fn merge(&mut self, entries: impl ExactSizeIterator<Item = (Hub, Cost)>) {
        self.room.update(entries, |room, cost| room.max(UNREACHABLE - cost));
    }

    /// Adds an entry, unless the hub has a cheaper one. `cost` is below [`UNREACHABLE`].
    #[inline]
    pub fn improve(&mut self, hub: Hub, cost: Cost) {
        let room = self.room.entry(hub);
        *room = (*room).max(UNREACHABLE - cost);
    }

    /// The hubs held, in no order.
    pub fn hubs(&self) -> &[Hub] {
        self.room.keys()
    }

    /// What is held, in ascending order of hub.
    pub fn sorted_entries(&self) -> Vec<(Hub, Cost)> {
        let mut entries: Vec<_> = self.hubs().iter().map(|&hub| (hub, self.cost(hub))).collect();
        entries.sort_unstable();
        entries
    }

    #[inline]
    pub fn cost(&self, hub: Hub) -> Cost {
        UNREACHABLE - self.room.get(hub)
    }

    /// The cost between the label held and one of the opposite direction, or [`UNREACHABLE`].
    #[inline]
    pub fn distance(&self, other: Label) -> Cost {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.avx2(other) };
        }
        self.portable(other)
    }

    #[inline]
    pub(super) fn portable(&self, other: Label) -> Cost {
        other.entries().map(|(hub, cost)| self.cost(hub) + cost).fold(UNREACHABLE, Cost::min)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn avx2(&self, other: Label) -> Cost {
        use super::simd::LANES;
        use super::simd::avx2::{gather, greatest, load};
        use std::arch::x86_64::*;

        let room_left = |hubs: &[Hub], costs: &[Cost]| {
            _mm256_sub_epi32(gather(self.room.values(), load(hubs, 0)), load(costs, UNREACHABLE))
        };
        let (hubs, last_hubs) = other.hubs().as_chunks::<LANES>();
        let (costs, last_costs) = other.costs().as_chunks::<LANES>();
        let mut best = _mm256_max_epi32(_mm256_setzero_si256(), room_left(last_hubs, last_costs));
        for (hubs, costs) in hubs.iter().zip(costs) {
            best = _mm256_max_epi32(best, room_left(hubs, costs));
        }
        UNREACHABLE - greatest(best) as Cost
    }
}
