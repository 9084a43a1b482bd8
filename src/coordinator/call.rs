//! What one call may spend, by the server's limits and the client's deadline.

use std::time::{Duration, Instant};

use crate::search::Budget;
use crate::shard::Shards;

/// Once the search has stopped, the best routes known still have to be drawn and delivered. A client's
/// deadline keeps a quarter of its time for that, and at most this.
const MAX_MARGIN: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// For a request that sets no time limit.
    pub default_time_limit: Duration,
    /// A longer time limit is cut to this.
    pub max_time_limit: Duration,
    /// For each search.
    pub search_memory_bytes: usize,
    /// How far from the network a point may be.
    pub max_snap_meters: f64,
    /// For the labels kept between queries; 0 for none.
    pub cache_bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            default_time_limit: Duration::from_secs(5),
            max_time_limit: Duration::from_secs(30),
            search_memory_bytes: 256 << 20,
            max_snap_meters: 5_000.0,
            cache_bytes: 64 << 20,
        }
    }
}

/// The circumstances of one request.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub shards: &'a dyn Shards,
    /// Time limits and the reported times count from here.
    pub received: Instant,
    /// When the client will stop waiting.
    pub deadline: Option<Instant>,
    /// True once nobody waits for the answer.
    pub cancelled: &'a dyn Fn() -> bool,
    /// Whether a search may have this many bytes, of those that all in the process share.
    pub may_hold: &'a dyn Fn(usize) -> bool,
}

/// When each stage of a call must end.
pub(super) struct Schedule<'a> {
    pub search: Budget<'a>,
    /// Later than the search's deadline, so that the routes it ends with can still be drawn.
    pub drawing: Budget<'a>,
}

impl<'a> Call<'a> {
    /// A call that starts now and that nobody will cut short.
    pub fn unhurried(shards: &'a dyn Shards) -> Self {
        Self { shards, received: Instant::now(), deadline: None, cancelled: &|| false, may_hold: &|_| true }
    }

    pub(super) fn schedule(&self, limits: &Limits, time_limit: Option<Duration>) -> Schedule<'a> {
        let mut search = time_limit.unwrap_or(limits.default_time_limit).min(limits.max_time_limit);
        let mut drawing = search.saturating_add(MAX_MARGIN);
        if let Some(deadline) = self.deadline {
            let allowed = deadline.saturating_duration_since(self.received);
            let margin = (allowed / 4).min(MAX_MARGIN);
            search = search.min(allowed - margin);
            drawing = drawing.min(allowed - margin / 2);
        }
        // An operator may say "no limit" with a number of years that no clock can add.
        let a_year = Duration::from_hours(365 * 24);
        let budget = |time: Duration| Budget {
            deadline: self.received + time.min(a_year),
            memory_bytes: limits.search_memory_bytes,
            cancelled: self.cancelled,
            may_hold: self.may_hold,
        };
        Schedule { search: budget(search), drawing: budget(drawing) }
    }

    /// Whether the client has left or its deadline has passed.
    pub(super) fn is_over(&self) -> bool {
        (self.cancelled)() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

#[cfg(test)]
mod tests;
