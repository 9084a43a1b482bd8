//! Reads places from the shards, and bounds the routes through those that are still unread.
//!
//! A route through an unread place travels at least its need's horizon, and its visits come on top. Without
//! waiting, that is all it takes. With a long wait the whole map is within the limit on cost, and two more
//! facts keep the reading local:
//!
//! - A visit that cannot end before some time leaves only the rest for the way to the destination.
//! - Once it is known that no route costs less than the limit, only travel is left to improve.

use std::cell::RefCell;

use super::calls::Calls;
use super::clock::{NEVER, Rank, Time};
use super::plan::{Hours, Plan};
use super::prefix::Found;
use super::timetable::Timetable;
use crate::network::UNREACHABLE;
use crate::search::sharing::Sharing;
use crate::search::{LabelCut, Nearby, NeedSet, Query, Reading};
use crate::shard::{Lookup, LookupError, MAX_PAGE_SITES};

/// Each page that is read with no limit to go by is this many times the last.
const PAGE_GROWTH: u32 = 8;

pub struct Scout<'a, H: Hours> {
    pub nearby: Nearby<'a>,
    pub calls: Calls,
    /// Every route makes this many.
    pub least_stops: usize,
    /// How many readings were made.
    pub pages: u64,
    query: &'a Query<'a>,
    plan: &'a Plan<'a>,
    /// A cache, which also fills while a pass is looking at the places.
    timetable: RefCell<Timetable<'a, H>>,
    next_page: u32,
}

impl<'a, H: Hours> Scout<'a, H> {
    pub fn new(lookup: &'a Lookup, query: &'a Query, plan: &'a Plan, hours: &'a H) -> Self {
        let least_stops =
            if plan.stop_time == 0 { 1 } else { Sharing::anywhere(query).apart(query.all_needs()).len() };
        let varied_routes =
            if query.min_difference > 0.0 || query.needs.len() == 1 { query.k } else { query.k / 4 };
        Self {
            // The limit is a guess that may have to rise, so labels come whole.
            nearby: Nearby::new(lookup, query, LabelCut::To(UNREACHABLE)),
            calls: Calls::default(),
            least_stops,
            pages: 0,
            query,
            plan,
            timetable: RefCell::new(Timetable::new(query, plan, hours)),
            next_page: 8 + varied_routes as u32,
        }
    }

    /// No route that serves one of these needs at an unread place ranks better, given that no route at
    /// all costs less than `floor`.
    pub fn unread_bound(&self, needs: NeedSet, floor: Time) -> Rank {
        let of_need = |need| {
            let (clock, horizon) = (self.plan.clock, self.nearby.horizon(need));
            if horizon == UNREACHABLE {
                return Rank::LAST;
            }
            let travel = clock.time(horizon) + self.plan.time_of_stops(self.least_stops);
            let way_back = clock.time(self.nearby.way_back_horizon(need));
            let cost =
                (travel + self.all_visits()).max(self.timetable.borrow().soonest_end_known(need) + way_back);
            Rank { cost: cost.max(floor), travel }.min(Rank::LAST)
        };
        needs.iter().map(of_need).min().unwrap_or(Rank::LAST)
    }

    /// Tightens the bound on the needs that this route serves after waiting, by the hours of all their places.
    pub fn study_waits(&self, found: &Found) {
        if found.route.stops.iter().any(|stop| stop.wait > 0) {
            for need in after_last_wait(found).iter() {
                self.soonest_end(need);
            }
        }
    }

    /// The needs that have no call, and whose unread places may yet give them one.
    pub fn undecided_needs(&self) -> NeedSet {
        let (plan, is_open_route) = (self.plan, !self.query.has_destination());
        (self.query.all_needs() - self.calls.needs).filter(|need| {
            let (rule, least_travel) =
                (&plan.rules[need], plan.clock.time(self.nearby.horizon(need)) + plan.stop_time);
            let is_too_late = least_travel + rule.duration > plan.deadline
                || is_open_route && least_travel >= rule.starts.end;
            !is_too_late && self.soonest_end(need) < NEVER
        })
    }

    /// Reads the next places of these needs, however far away they are.
    pub fn read_outward(&mut self, needs: NeedSet) -> Result<(), LookupError> {
        let reading = Reading { needs, count: self.next_page, below: UNREACHABLE };
        self.next_page = MAX_PAGE_SITES.min(self.next_page * PAGE_GROWTH);
        self.read(&[reading], &[])
    }

    /// Reads towards the limit, of which `model` is a route at or near it. False if there was nothing to
    /// read for a route that waits as the model does.
    pub fn read_like(&mut self, model: &Found, limit: Rank) -> Result<bool, LookupError> {
        let (by_cost, by_travel) = (self.road_within_cost(limit), self.road_within(limit.travel));
        let (mut far, mut by_way_back) = (NeedSet::EMPTY, Vec::new());
        if by_cost / 2 <= by_travel {
            far = self.query.all_needs();
        }
        // The visits after the last wait decide the cost, and a far place may do them sooner.
        for need in (after_last_wait(model) - far).iter() {
            let Some(way_back) = limit.cost.checked_sub(self.soonest_end(need) + 1) else {
                continue;
            };
            if self.query.has_destination() && way_back < by_cost / 2 {
                by_way_back.push(self.reading(NeedSet::of(need), way_back));
            } else {
                far.insert(need);
            }
        }
        let by_detour = [self.reading(far, by_cost), self.reading(self.query.all_needs() - far, by_travel)];

        let is_due = |reading: &Reading, horizon: &dyn Fn(usize) -> u32| {
            reading.needs.iter().any(|need| horizon(need) < reading.below)
        };
        by_way_back.retain(|reading| {
            is_due(reading, &|need| self.nearby.way_back_horizon(need))
                && !self.is_read(reading.needs, by_cost)
        });
        if by_way_back.is_empty()
            && !by_detour.iter().any(|reading| is_due(reading, &|need| self.nearby.horizon(need)))
        {
            return Ok(false);
        }
        self.read(&by_detour, &by_way_back).map(|()| true)
    }

    /// Reads all that could be on a route within the limit on cost.
    pub fn read_within(&mut self, limit: Rank) -> Result<(), LookupError> {
        let open = self.query.all_needs().filter(|need| self.unread_bound(NeedSet::of(need), 0) <= limit);
        self.read(&[self.reading(open, self.road_within_cost(limit))], &[])
    }

    pub fn bytes(&self) -> usize {
        self.query.listed.bytes() + self.nearby.bytes() + self.calls.bytes()
    }

    fn read(&mut self, by_detour: &[Reading], by_way_back: &[Reading]) -> Result<(), LookupError> {
        self.nearby.read_both_ways(by_detour, by_way_back)?;
        self.calls.catch_up(&self.nearby, self.plan, self.timetable.get_mut());
        self.pages += 1;
        Ok(())
    }

    /// For all places up to this much time on the road.
    fn reading(&self, needs: NeedSet, time: Time) -> Reading {
        Reading { needs, count: MAX_PAGE_SITES, below: self.plan.clock.cost_beyond(time) }
    }

    fn is_read(&self, needs: NeedSet, time: Time) -> bool {
        needs.iter().all(|need| self.nearby.horizon(need) >= self.plan.clock.cost_beyond(time))
    }

    fn road_within_cost(&self, limit: Rank) -> Time {
        self.road_within(limit.cost.saturating_sub(self.all_visits()))
    }

    fn road_within(&self, travel: Time) -> Time {
        travel.saturating_sub(self.plan.time_of_stops(self.least_stops))
    }

    fn soonest_end(&self, need: usize) -> Time {
        self.timetable.borrow_mut().soonest_end(need)
    }

    fn all_visits(&self) -> Time {
        self.plan.duration(self.query.all_needs())
    }
}

fn after_last_wait(found: &Found) -> NeedSet {
    let stops = &found.route.stops;
    let since = stops.iter().rposition(|stop| stop.wait > 0).unwrap_or(0);
    stops[since..].iter().flat_map(|stop| &stop.visits).map(|visit| visit.need).collect()
}
