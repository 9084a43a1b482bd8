//! A bounded cache of labels, which spares a round trip to a query from a place often asked about.

#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, TryLockError};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use crate::labels::{Direction, Label, Labels};
use crate::network::VertexId;

/// What the map and the allocator spend on an entry besides its words.
const ENTRY_OVERHEAD: usize = 64;

pub struct LabelCache {
    entries: DashMap<(VertexId, Direction), Entry, FxBuildHasher>,
    capacity_bytes: usize,
    bytes: AtomicUsize,
    evicting: Mutex<()>,
    hits: AtomicU64,
    misses: AtomicU64,
}

struct Entry {
    words: Box<[u32]>,
    /// Read since the last eviction, which earns it a second chance in the next.
    was_used: AtomicBool,
}

impl Entry {
    fn bytes(&self) -> usize {
        size_of_val(&*self.words) + ENTRY_OVERHEAD
    }
}

impl LabelCache {
    /// With a capacity of 0, nothing is kept.
    pub fn new(capacity_bytes: usize) -> Self {
        Self {
            entries: DashMap::default(),
            capacity_bytes,
            bytes: AtomicUsize::new(0),
            evicting: Mutex::new(()),
            hits: AtomicU64::new(0),
            misses: AtomicU64::new(0),
        }
    }

    pub fn hits(&self) -> u64 {
        self.hits.load(Relaxed)
    }

    pub fn misses(&self) -> u64 {
        self.misses.load(Relaxed)
    }

    /// Appends the label to `found` if it is here.
    pub(super) fn copy_to(&self, key: (VertexId, Direction), found: &mut Labels) -> bool {
        let entry = self.entries.get(&key);
        if let Some(entry) = &entry {
            entry.was_used.store(true, Relaxed);
            found.push(Label::from_words(&entry.words));
        }
        if entry.is_some() { &self.hits } else { &self.misses }.fetch_add(1, Relaxed);
        entry.is_some()
    }

    pub(super) fn insert(&self, key: (VertexId, Direction), label: Label) {
        if self.capacity_bytes == 0 {
            return;
        }
        let entry =
            Entry { words: [label.hubs(), label.costs()].concat().into(), was_used: AtomicBool::new(false) };
        let bytes = entry.bytes();
        if self.bytes.fetch_add(bytes, Relaxed) + bytes > self.capacity_bytes {
            self.bytes.fetch_sub(bytes, Relaxed);
            self.evict();
        } else if let Some(replaced) = self.entries.insert(key, entry) {
            self.bytes.fetch_sub(replaced.bytes(), Relaxed);
        }
    }

    /// Frees a quarter of the capacity, so that a sweep is paid for by many insertions.
    fn evict(&self) {
        let turn = self.evicting.try_lock();
        if matches!(turn, Err(TryLockError::WouldBlock)) {
            return;
        }
        let is_roomy = || self.bytes.load(Relaxed) <= self.capacity_bytes / 4 * 3;
        for _second_chance in 0..2 {
            self.entries.retain(|_, entry| {
                let stays = is_roomy() || std::mem::take(entry.was_used.get_mut());
                self.bytes.fetch_sub(if stays { 0 } else { entry.bytes() }, Relaxed);
                stays
            });
        }
    }
}
