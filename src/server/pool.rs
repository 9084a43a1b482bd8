//! Bytes that many calls share. The pool only counts: each call allocates for itself.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

/// Its last quarter is kept for small holders, so that a few large ones cannot shut everybody out.
#[derive(Clone)]
pub struct Pool(Arc<Shared>);

struct Shared {
    limit: usize,
    /// The most that a small holder has.
    small: usize,
    used: AtomicUsize,
}

impl Pool {
    pub fn new(limit: usize, small: usize) -> Self {
        Self(Arc::new(Shared { limit, small, used: AtomicUsize::new(0) }))
    }

    pub fn unlimited() -> Self {
        Self::new(usize::MAX, usize::MAX)
    }

    pub fn used(&self) -> usize {
        self.0.used.load(Relaxed)
    }

    /// Whether the part that is open to large holders has any room left.
    pub fn is_roomy(&self) -> bool {
        self.used() < self.limit_for(usize::MAX)
    }

    /// Counts bytes that exist already, whatever the limit.
    pub fn hold(&self, bytes: usize) -> Hold {
        self.0.used.fetch_add(bytes, Relaxed);
        Hold { pool: self.clone(), bytes }
    }

    fn limit_for(&self, holding: usize) -> usize {
        if holding <= self.0.small { self.0.limit } else { self.0.limit - self.0.limit / 4 }
    }
}

/// Bytes of a pool, until it is dropped.
pub struct Hold {
    pool: Pool,
    bytes: usize,
}

impl Hold {
    /// Whether it now has at least this many. It never shrinks.
    pub fn grow_to(&mut self, bytes: usize) -> bool {
        if bytes <= self.bytes {
            return true;
        }
        let (more, limit) = (bytes - self.bytes, self.pool.limit_for(bytes));
        let add = |used: usize| used.checked_add(more).filter(|&total| total <= limit);
        let has_grown = self.pool.0.used.try_update(Relaxed, Relaxed, add).is_ok();
        if has_grown {
            self.bytes = bytes;
        }
        has_grown
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        self.pool.0.used.fetch_sub(self.bytes, Relaxed);
    }
}

#[cfg(test)]
mod tests;
