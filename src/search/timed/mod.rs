//! The k best routes from a departure time, around opening hours, visits and appointments.
//!
//! Waiting breaks what [`super::optimal`] is built on: a route's cost is no longer the sum of its parts,
//! and a stop that looks spare may be the only way to beat a closing time. What survives is that adding a
//! visit never makes a route earlier or shorter. So this search has a method of its own:
//!
//! 1. [`scout`] reads the nearest places, which become [`calls`] with windows.
//! 2. [`tails`] works out the best ways to finish from each call, pruned by bounds on the [`heads`].
//! 3. [`lister`] walks forward along those, and lists whole routes in order.
//!
//! A first, narrow [pass](passes) over 2 and 3 gives a limit, which says how far to read. Wider passes
//! follow, until no route within the limit can lie among the tails that were cut or the places not read.

mod board;
mod calls;
mod clock;
mod heads;
mod lister;
mod outbox;
mod overlap;
mod passes;
mod plan;
mod prefix;
mod scout;
mod search;
mod tails;
#[cfg(test)]
mod tests;
mod timetable;
mod understudies;

pub use clock::{Clock, NEVER, Time};
pub use plan::{Hours, Plan, StopTimes, TimedRoute, Visit, VisitRule};
pub use search::search;

use super::{Budget, Query};
use crate::network::{Cost, PlaceId};
use crate::shard::{Lookup, LookupError};
use timetable::{Timetable, earliest_start};

/// As [`super::nearest`], among the places where the visit could begin on arrival.
pub fn nearest(
    lookup: &Lookup,
    query: &Query,
    plan: &Plan,
    hours: &impl Hours,
    budget: &Budget,
) -> Result<Vec<(PlaceId, Cost)>, LookupError> {
    let mut timetable = Timetable::new(query, plan, hours);
    if timetable.soonest_end(0) == NEVER {
        return Ok(Vec::new());
    }
    let below = plan.clock.cost_beyond(plan.deadline.min(plan.rules[0].starts.end));
    super::nearest(lookup, query, below, budget, &mut |place, cost| {
        let arrival = plan.clock.time(cost);
        earliest_start(timetable.windows(place, 0), arrival) == Some(arrival)
    })
}
