//! What a search in time is asked beyond its [`Query`](crate::search::Query), and what it answers.

use std::hash::Hash;
use std::ops::Range;

use super::clock::{Clock, NEVER, Time};
use crate::network::PlaceId;
use crate::search::{NeedSet, Route};

/// Takes the place of the query's cap and stop cost, which must be unset.
pub struct Plan<'a> {
    pub clock: Clock,
    /// One for each need.
    pub rules: &'a [VisitRule],
    /// Passes at each stop before its first visit. At most a day.
    pub stop_time: Time,
    /// The latest end of a route. At most a week.
    pub deadline: Time,
}

#[derive(Clone, Debug)]
pub struct VisitRule {
    /// At most a day.
    pub duration: Time,
    /// When the visit may begin.
    pub starts: Range<Time>,
}

/// When places are open.
pub trait Hours {
    /// Names some opening hours, which many places may share.
    type Schedule: Copy + Eq + Hash;

    /// A visit for the need must lie within one span of any of these.
    fn schedules(&self, place: PlaceId, need: usize) -> impl Iterator<Item = Self::Schedule>;

    /// From the departure until at least `until`.
    fn open_spans(&self, schedule: Self::Schedule, until: Time) -> Vec<Range<Time>>;
}

/// The route's cost and legs are times.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimedRoute {
    pub route: Route,
    /// One for each of the route's stops.
    pub stops: Vec<StopTimes>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StopTimes {
    pub arrival: Time,
    pub wait: Time,
    /// In the order of time.
    pub visits: Vec<Visit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    pub need: usize,
    pub start: Time,
    pub end: Time,
}

impl Plan<'_> {
    /// How long the visits for these needs take together.
    #[inline]
    pub(super) fn duration(&self, needs: NeedSet) -> Time {
        needs.iter().map(|need| self.rules[need].duration).sum::<Time>().min(NEVER)
    }

    #[inline]
    pub(super) fn time_of_stops(&self, count: usize) -> Time {
        (count as Time * self.stop_time).min(NEVER)
    }
}
