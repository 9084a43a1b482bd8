//! Turns opening hours and a need's rule into the times at which a visit may begin.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::clock::{NEVER, Time};
use super::plan::{Hours, Plan};
use crate::network::PlaceId;
use crate::search::{MAX_NEEDS, Query};

/// A visit may begin at any time from `first` to `last`, both included.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub first: Time,
    pub last: Time,
}

/// The windows are ascending and apart.
#[inline]
pub fn earliest_start(windows: &[Window], ready: Time) -> Option<Time> {
    windows.iter().find(|window| ready <= window.last).map(|window| window.first.max(ready))
}

/// Makes the windows ascending and apart.
pub fn merge(windows: &mut Vec<Window>) {
    windows.sort_unstable_by_key(|window| window.first);
    windows.dedup_by(|later, earlier| {
        let overlaps = later.first <= earlier.last;
        if overlaps {
            earlier.last = earlier.last.max(later.last);
        }
        overlaps
    });
}

/// Works out each schedule once, and only if a place that the search looks at has it.
pub struct Timetable<'a, H: Hours> {
    query: &'a Query<'a>,
    plan: &'a Plan<'a>,
    hours: &'a H,
    spans: FxHashMap<H::Schedule, Vec<Range<Time>>>,
    windows: Vec<Window>,
    soonest_ends: [Option<Time>; MAX_NEEDS],
}

impl<'a, H: Hours> Timetable<'a, H> {
    pub fn new(query: &'a Query, plan: &'a Plan, hours: &'a H) -> Self {
        Self {
            query,
            plan,
            hours,
            spans: FxHashMap::default(),
            windows: Vec::new(),
            soonest_ends: [None; MAX_NEEDS],
        }
    }

    /// Those in which a visit ends by the deadline, ascending and apart.
    pub fn windows(&mut self, place: PlaceId, need: usize) -> &[Window] {
        let (rule, deadline) = (&self.plan.rules[need], self.plan.deadline);
        let window = |span: &Range<Time>| {
            let first = span.start.max(rule.starts.start);
            let last =
                span.end.min(deadline).checked_sub(rule.duration)?.min(rule.starts.end.checked_sub(1)?);
            (first <= last).then_some(Window { first, last })
        };
        self.windows.clear();
        for schedule in self.hours.schedules(place, need) {
            let spans =
                self.spans.entry(schedule).or_insert_with(|| self.hours.open_spans(schedule, deadline));
            self.windows.extend(spans.iter().filter_map(window));
        }
        merge(&mut self.windows);
        &self.windows
    }

    /// No visit for the need ends sooner at any place of the index, however near. [`NEVER`] if all are shut.
    pub fn soonest_end(&mut self, need: usize) -> Time {
        if let Some(known) = self.soonest_ends[need] {
            return known;
        }
        let (query, rule) = (self.query, &self.plan.rules[need]);
        let mut start = NEVER;
        for place in query.needs[need].places.iter().filter(|&place| !query.avoids(place)) {
            start = self.windows(place, need).first().map_or(start, |window| window.first.min(start));
            if start == rule.starts.start {
                break;
            }
        }
        *self.soonest_ends[need].insert((start + rule.duration).min(NEVER))
    }

    /// The same if it was worked out before, and otherwise what the need's rule alone allows.
    pub fn soonest_end_known(&self, need: usize) -> Time {
        let rule = &self.plan.rules[need];
        self.soonest_ends[need].unwrap_or((rule.starts.start + rule.duration).min(NEVER))
    }
}
