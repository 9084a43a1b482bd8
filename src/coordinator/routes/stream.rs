//! Turns what a search finds into the events of a `FindRoutes` stream.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::api::{self, find_routes_response::Event};
use crate::coordinator::geometry::Geometry;
use crate::coordinator::opening::Opening;
use crate::coordinator::places::Gazetteer;
use crate::coordinator::timing;
use crate::network::{Cost, UNREACHABLE};
use crate::search::timed::StopTimes;
use crate::search::{Ending, NeedSet, Outcome, Route};
use crate::shard::Lookup;

pub struct Stream<'a> {
    places: Gazetteer<'a>,
    /// Set with a departure time. Every cost is then a time.
    opening: Option<&'a Opening<'a>>,
    received: Instant,
    geometry: Option<Geometry<'a>>,
    emit: &'a mut dyn FnMut(api::FindRoutesResponse) -> ControlFlow<()>,
    receiver_left: bool,
    routes_sent: u32,
    first_route_time: Option<Duration>,
    /// The route that ended the stream because there was no time left to draw it.
    undrawn: Option<Route>,
}

impl<'a> Stream<'a> {
    pub fn new(
        places: Gazetteer<'a>,
        opening: Option<&'a Opening<'a>>,
        geometry: Option<Geometry<'a>>,
        received: Instant,
        emit: &'a mut dyn FnMut(api::FindRoutesResponse) -> ControlFlow<()>,
    ) -> Self {
        let (first_route_time, undrawn) = (None, None);
        Self {
            places,
            opening,
            received,
            geometry,
            emit,
            receiver_left: false,
            routes_sent: 0,
            first_route_time,
            undrawn,
        }
    }

    pub fn begin(&mut self, interpretation: api::Interpretation) -> ControlFlow<()> {
        self.send(Event::Interpretation(interpretation))
    }

    /// With a departure time, `times` has one item for each stop.
    pub fn route(&mut self, route: Route, times: &[StopTimes]) -> ControlFlow<()> {
        let legs = match &mut self.geometry {
            None => Some(vec![api::Leg::default(); route.legs.len()]),
            Some(geometry) => geometry.legs(&route.stops),
        };
        let Some(mut legs) = legs else {
            self.undrawn = Some(route);
            return ControlFlow::Break(());
        };
        for (leg, &cost) in legs.iter_mut().zip(&route.legs) {
            leg.cost = self.real(cost);
        }
        let stops = route.stops.iter().map(|stop| api::Stop {
            place: Some(self.places.place(stop.place)),
            needs: need_numbers(stop.serves),
            access: self.places.access(stop.place, stop.at),
            ..api::Stop::default()
        });
        let mut message = api::Route {
            rank: self.routes_sent + 1,
            cost: self.real(route.cost),
            stops: stops.collect(),
            legs,
            proven: route.proven,
            ..api::Route::default()
        };
        if let Some(opening) = self.opening {
            add_times(&mut message, &route, times, opening);
        }
        self.routes_sent += 1;
        self.first_route_time.get_or_insert_with(|| self.received.elapsed());
        self.send(Event::Route(message))
    }

    pub fn end(mut self, ending: Ending, lookup: &Lookup) {
        let (outcome, lower_bound) = match (self.lower_bound(ending.outcome), ending.outcome) {
            (Some(bound), _) => (api::Outcome::LimitReached, Some(self.real(bound))),
            (None, Outcome::Complete) => (api::Outcome::Complete, None),
            (None, _) => (api::Outcome::Exhausted, None),
        };
        let stats = api::SearchStats {
            first_route_time: self.first_route_time.map(Into::into),
            total_time: Some(self.received.elapsed().into()),
            routes_examined: ending.routes_examined,
            neighbor_queries: ending.neighbor_queries,
            shard_calls: lookup.calls(),
            shard_rounds: lookup.rounds(),
        };
        let _ = self.send(Event::Summary(api::Summary {
            outcome: outcome.into(),
            lower_bound,
            unreachable_needs: need_numbers(ending.unreachable_needs),
            stats: Some(stats),
            closed_needs: need_numbers(ending.closed_needs),
        }));
    }

    /// If a limit was reached, the least that a route which was not sent can cost.
    fn lower_bound(&self, outcome: Outcome) -> Option<Cost> {
        let searched = match outcome {
            // Kept finite, which every JSON reader can take.
            Outcome::LimitReached { lower_bound } => Some(lower_bound.min(UNREACHABLE - 1)),
            Outcome::Complete | Outcome::Exhausted => None,
        };
        // The search takes an undrawn route for sent, so its bound does not cover that one.
        match &self.undrawn {
            None => searched,
            Some(route) if route.proven => Some(route.cost),
            Some(route) => Some(searched.unwrap_or(0).min(route.cost)),
        }
    }

    fn real(&self, cost: Cost) -> f64 {
        if self.opening.is_some() {
            timing::seconds(cost)
        } else {
            self.places.coordinator.scale().to_real(cost)
        }
    }

    fn send(&mut self, event: Event) -> ControlFlow<()> {
        let response = api::FindRoutesResponse { event: Some(event) };
        self.receiver_left = self.receiver_left || (self.emit)(response).is_break();
        if self.receiver_left { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

fn add_times(message: &mut api::Route, route: &Route, times: &[StopTimes], opening: &Opening) {
    let timestamp = |time| Some(opening.timing.timestamp(time));
    message.arrival_time = timestamp(route.cost);
    message.wait = Some(Duration::from_millis(times.iter().map(|stop| u64::from(stop.wait)).sum()).into());
    for ((message, stop), times) in message.stops.iter_mut().zip(&route.stops).zip(times) {
        let hours = opening.at_stop(stop.place, &times.visits);
        message.arrival_time = timestamp(times.arrival);
        message.hours_assumed = hours.is_assumed;
        message.closing_time = hours.closing.and_then(timestamp);
        message.visits.extend(times.visits.iter().map(|visit| api::Visit {
            need: visit.need as u32,
            start_time: timestamp(visit.start),
            end_time: timestamp(visit.end),
        }));
    }
}

fn need_numbers(needs: NeedSet) -> Vec<u32> {
    needs.iter().map(|need| need as u32).collect()
}
