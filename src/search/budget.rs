//! When a search must stop.

use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub deadline: Instant,
    /// A search that needs more stops. It never takes another course to stay within this, so the limit
    /// has no say in which of several tied routes is sent.
    pub memory_bytes: usize,
    /// Polled along with the deadline; true once nobody waits for the answer.
    pub cancelled: &'a dyn Fn() -> bool,
    /// Asked with the bytes in use; false if the searches of this process together may not have them.
    pub may_hold: &'a dyn Fn(usize) -> bool,
}

/// The budget ran out.
#[derive(Debug)]
pub struct Stopped;

impl Budget<'_> {
    pub fn is_spent(&self, bytes_in_use: usize) -> bool {
        bytes_in_use > self.memory_bytes
            || !(self.may_hold)(bytes_in_use)
            || Instant::now() >= self.deadline
            || (self.cancelled)()
    }

    pub(super) fn check(&self, bytes_in_use: usize) -> Result<(), Stopped> {
        if self.is_spent(bytes_in_use) { Err(Stopped) } else { Ok(()) }
    }
}
