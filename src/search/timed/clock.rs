//! Time since the departure, and how routes rank by it.

use crate::network::{Cost, UNREACHABLE};

/// Milliseconds, as a length of time or since the departure.
pub type Time = u32;

/// Over 12 days, so beyond any deadline. Three such times add up without overflow.
pub const NEVER: Time = 1 << 30;

/// Converts the index's costs.
#[derive(Clone, Copy)]
pub struct Clock {
    milliseconds_per_tick: f64,
}

impl Clock {
    pub fn new(seconds_per_tick: f64) -> Self {
        Self { milliseconds_per_tick: seconds_per_tick * 1_000.0 }
    }

    /// Rounds up, so that two legs never come out shorter than the direct one.
    #[inline]
    pub fn time(self, cost: Cost) -> Time {
        // The hair short of 1 keeps a whole number from being rounded up for the noise in its product.
        let time = (f64::from(cost) * self.milliseconds_per_tick + 0.999_999) as Time;
        if cost >= UNREACHABLE { NEVER } else { time.min(NEVER) }
    }

    /// A cost that takes longer than this time, and not by much.
    pub fn cost_beyond(self, time: Time) -> Cost {
        let cost = (f64::from(time) / self.milliseconds_per_tick + 1.001) as Cost;
        if time >= NEVER { UNREACHABLE } else { cost.min(UNREACHABLE) }
    }
}

/// Routes rank by cost, and then by travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// When the route ends.
    pub cost: Time,
    /// Its legs and stop costs.
    pub travel: Time,
}

impl Rank {
    pub const LAST: Self = Self::any_travel(NEVER);

    /// No route of this cost ranks worse.
    pub const fn any_travel(cost: Time) -> Self {
        Self { cost, travel: NEVER }
    }
}
