//! The definition of an answer, by brute force. It shares no logic with the searches that it checks.

mod errand;
mod judge;

use std::time::{Duration, Instant};

pub use errand::{Errand, choosy_case, small_case};
pub use judge::{Judge, PlaceNumbers};

use super::{Budget, Route};

pub fn ample_budget() -> Budget<'static> {
    Budget {
        deadline: Instant::now() + Duration::from_secs(600),
        memory_bytes: 1 << 30,
        cancelled: &|| false,
        may_hold: &|_| true,
    }
}

pub fn places(route: &Route) -> Vec<usize> {
    route.stops.iter().map(|stop| stop.place.index()).collect()
}
