//! A bounded memory of recent results, shared by all threads.

#[cfg(test)]
mod tests;

use std::hash::Hash;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use dashmap::DashMap;

/// Roughly what the map and the allocator add to each entry.
const OVERHEAD_BYTES: usize = 128;

struct Entry<Value> {
    value: Value,
    bytes: usize,
    /// Whether it has been read since the last sweep.
    reused: AtomicBool,
}

/// Holds no lock while a value is worked out: two threads may work out the same one, but none waits.
pub struct Cache<Key, Value> {
    // The keys hold users' text, so the hasher is the randomised default.
    entries: DashMap<Key, Entry<Value>>,
    bytes: AtomicUsize,
    capacity_bytes: usize,
    sweeping: Mutex<()>,
}

impl<Key: Hash + Eq, Value: Clone> Cache<Key, Value> {
    pub fn new(capacity_bytes: usize) -> Self {
        Self { entries: DashMap::new(), bytes: AtomicUsize::new(0), capacity_bytes, sweeping: Mutex::new(()) }
    }

    pub fn get(&self, key: &Key) -> Option<Value> {
        let entry = self.entries.get(key)?;
        entry.reused.store(true, Relaxed);
        Some(entry.value.clone())
    }

    /// `heap_bytes` is what the key and the value own. What would crowd out much else is not kept.
    pub fn insert(&self, key: Key, value: Value, heap_bytes: usize) {
        let bytes = OVERHEAD_BYTES + heap_bytes;
        if bytes > self.capacity_bytes / 8 {
            return;
        }
        self.entries.entry(key).or_insert_with(|| {
            self.bytes.fetch_add(bytes, Relaxed);
            Entry { value, bytes, reused: AtomicBool::new(false) }
        });
        if self.bytes.load(Relaxed) > self.capacity_bytes {
            self.sweep();
        }
    }

    /// Frees a quarter of the space, taking first what has not been asked for again.
    fn sweep(&self) {
        let Ok(_only_sweeper) = self.sweeping.try_lock() else { return };
        let is_crowded = || self.bytes.load(Relaxed) > self.capacity_bytes / 4 * 3;
        while is_crowded() {
            self.entries.retain(|_, entry| {
                let keep = entry.reused.swap(false, Relaxed) || !is_crowded();
                if !keep {
                    self.bytes.fetch_sub(entry.bytes, Relaxed);
                }
                keep
            });
        }
    }
}
