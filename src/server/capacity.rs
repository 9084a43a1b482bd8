//! How much a server takes on.

use std::num::NonZero;
use std::thread;
use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    /// Ordinary calls that run at once. Each running call has a thread.
    pub max_calls: usize,
    /// Heavy calls that run at once, in a lane of their own so that they cannot crowd out the others.
    pub max_heavy_calls: usize,
    /// Calls that wait to run, in each lane.
    pub max_queued: usize,
    /// The longest wait for a turn, as in a burst.
    pub queue_timeout: Duration,
    /// The wait to which a queue is kept once it has proved to be more than a burst.
    pub queue_target: Duration,
    /// How long a client may leave its request unfinished, or its reply unread.
    pub stall_timeout: Duration,
    /// For the requests and replies of all clients together.
    pub buffer_bytes: usize,
    /// For all searches together.
    pub search_bytes: usize,
}

impl Default for Capacity {
    fn default() -> Self {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            // More than the cores, since a coordinator's searches spend most of their time waiting.
            max_calls: 8 * cores,
            max_heavy_calls: 2 * cores,
            max_queued: 128,
            queue_timeout: Duration::from_secs(1),
            queue_target: Duration::from_millis(10),
            stall_timeout: Duration::from_secs(10),
            buffer_bytes: cores.max(2) * (64 << 20),
            search_bytes: 1 << 30,
        }
    }
}

impl Capacity {
    /// The most threads that calls can hold: those of both lanes, and those that wait for a reader.
    pub fn threads(&self) -> usize {
        2 * (self.max_calls + self.max_heavy_calls)
    }
}
