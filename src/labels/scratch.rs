//! Per-thread scratch space that is as large as a graph but costs only what is touched.

use std::cell::RefCell;
use std::mem;

thread_local! {
    static SPARE: RefCell<Vec<(Vec<u32>, Vec<u32>)>> = const { RefCell::new(Vec::new()) };
}

/// A map from small numbers to numbers other than 0, as a flat array with 0 for "absent".
///
/// The array comes zeroed from the system, so pages that are never written take no memory. When the map
/// is dropped, the array is cleaned key by key and kept for the thread's next one.
pub struct ScratchMap {
    values: Vec<u32>,
    keys: Vec<u32>,
}

impl ScratchMap {
    /// An empty map for keys below `key_count`.
    pub fn new(key_count: usize) -> Self {
        let (mut values, keys) = SPARE.with_borrow_mut(Vec::pop).unwrap_or_default();
        if values.len() <= key_count {
            values = vec![0; key_count + 1];
        }
        Self { values, keys }
    }

    #[inline]
    pub fn get(&self, key: u32) -> u32 {
        self.values[key as usize]
    }

    /// The value to write to. It must not be left at 0.
    #[inline]
    pub fn entry(&mut self, key: u32) -> &mut u32 {
        let value = &mut self.values[key as usize];
        if *value == 0 {
            self.keys.push(key);
        }
        value
    }

    /// Replaces the content. The keys must be distinct, and no value 0.
    #[inline]
    pub fn load(&mut self, keys: &[u32], values: impl Iterator<Item = u32>) {
        self.clear();
        self.keys.extend_from_slice(keys);
        let all = &mut self.values[..];
        keys.iter().zip(values).for_each(|(&key, value)| all[key as usize] = value);
    }

    /// Changes the values of many keys, none to 0. No branch depends on whether a key is new, since no
    /// predictor could learn that.
    #[inline]
    pub fn update<T>(
        &mut self,
        changes: impl ExactSizeIterator<Item = (u32, T)>,
        apply: impl Fn(u32, T) -> u32,
    ) {
        let mut len = self.keys.len();
        self.keys.resize(len + changes.len(), 0);
        let (keys, values) = (&mut self.keys[..], &mut self.values[..]);
        for (key, change) in changes {
            let old = values[key as usize];
            values[key as usize] = apply(old, change);
            keys[len] = key;
            len += usize::from(old == 0);
        }
        self.keys.truncate(len);
    }

    /// In the order in which they were added.
    pub fn keys(&self) -> &[u32] {
        &self.keys
    }

    /// Indexed by key, and never empty.
    pub fn values(&self) -> &[u32] {
        &self.values
    }

    pub fn update_all(&mut self, mut change: impl FnMut(u32) -> u32) {
        let values = &mut self.values[..];
        self.keys.iter().for_each(|&key| values[key as usize] = change(values[key as usize]));
    }

    pub fn clear(&mut self) {
        self.update_all(|_| 0);
        self.keys.clear();
    }
}

impl Drop for ScratchMap {
    fn drop(&mut self) {
        self.clear();
        let arrays = (mem::take(&mut self.values), mem::take(&mut self.keys));
        // While its thread is ending there is nobody to keep the arrays for.
        let _ = SPARE.try_with(|spare| spare.borrow_mut().push(arrays));
    }
}
