//! `FindRoutes`: one interpretation, then each route as the search finds it, then one summary.

mod plan;
mod stream;

use std::ops::ControlFlow;

use plan::{Method, Plan};
use stream::Stream;

use super::geometry::Geometry;
use super::opening::Opening;
use super::places::Gazetteer;
use super::{Call, Coordinator, Error, QUERY_LOG};
use crate::api;
use crate::labels;
use crate::network::{Cost, UNREACHABLE};
use crate::search::{self, Ending, Outcome, Query, Route, kor_sp, timed};

impl Coordinator {
    /// Answers `FindRoutes`. A fault in the request is returned before the first event, and after `emit`
    /// breaks it is not called again.
    pub fn find_routes(
        &self,
        request: &api::FindRoutesRequest,
        call: &Call,
        emit: &mut dyn FnMut(api::FindRoutesResponse) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        tracing::debug!(target: QUERY_LOG, ?request);
        let lookup = self.lookup(call);
        // gRPC retries a call only until its first message, so the first round comes before that.
        let Plan { query, method, own_places, time_limit, interpretation } = self.plan(request, &lookup)?;
        let schedule = call.schedule(&self.limits, time_limit);

        let places = Gazetteer { coordinator: self, atlas: &query.atlas, own_places: &own_places };
        let geometry =
            request.include_geometry.then(|| Geometry::new(&query.atlas, &self.streets, schedule.drawing));
        let opening = match &method {
            Method::Timed { timing, .. } => Some(Opening { timing, query: &query }),
            _ => None,
        };
        let mut stream = Stream::new(places, opening.as_ref(), geometry, call.received, emit);
        if stream.begin(interpretation).is_break() {
            return Ok(());
        }
        let budget = &schedule.search;
        let ending = match &method {
            _ if query.needs.is_empty() => shortest_route(&query, &method, &mut stream),
            Method::Optimal => {
                search::optimal(&lookup, &query, budget, &mut |route| stream.route(route, &[]))?
            }
            Method::KorSp(options) => {
                kor_sp::search(&lookup, &self.kor_sp, &query, *options, budget, &mut |route| {
                    stream.route(route, &[])
                })?
            }
            Method::Timed { timing, stop_time, deadline } => {
                let plan = timed::Plan {
                    clock: timing.clock,
                    rules: &timing.rules,
                    stop_time: *stop_time,
                    deadline: *deadline,
                };
                let send = &mut |found: timed::TimedRoute| stream.route(found.route, &found.stops);
                timed::search(&lookup, &query, &plan, &Opening { timing, query: &query }, budget, send)?
            }
        };
        stream.end(ending, &lookup);
        Ok(())
    }
}

/// Without needs there is one route at most, and nothing to search for.
fn shortest_route(query: &Query, method: &Method, stream: &mut Stream) -> Ending {
    let cost = match method {
        Method::Timed { timing, deadline, .. } => {
            Some(timing.clock.time(direct_cost(query))).filter(|time| time <= deadline)
        }
        _ => Some(direct_cost(query)).filter(|&cost| cost < query.below),
    };
    if let Some(cost) = cost {
        let proven = !matches!(method, Method::KorSp(_));
        // Nothing follows it, so there is nothing to break off.
        let _ = stream.route(Route { cost, stops: Vec::new(), legs: vec![cost], proven }, &[]);
    }
    let outcome = if cost.is_some() && query.k == 1 { Outcome::Complete } else { Outcome::Exhausted };
    Ending { routes_examined: 1, ..Ending::of(outcome) }
}

fn direct_cost(Query { atlas, ends, .. }: &Query) -> Cost {
    let (origin, Some(destination)) = (atlas.origin(), atlas.destination()) else { return UNREACHABLE };
    let by_hubs = labels::distance(ends.get(0), ends.get(1));
    atlas.leg(origin, destination, atlas.road(origin.at, destination.at, by_hubs))
}
