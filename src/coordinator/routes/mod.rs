//! `FindRoutes`: one interpretation, then each route as the search finds it, then one summary.

mod plan;
mod stream;

use std::ops::ControlFlow;
use std::sync::Arc;

use plan::Plan;
use stream::Stream;

use super::geometry::Geometry;
use super::locations::labels_of;
use super::{Call, Coordinator, Error, QUERY_LOG, QueryAtlas};
use crate::api;
use crate::labels::{self, Direction, Labels};
use crate::search::{self, Ending, Outcome, Query, Route, kor_sp};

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
        let plan = self.plan(request)?;
        let schedule = call.schedule(&self.limits, plan.time_limit);
        let (origin, destination) =
            (&plan.origin.position, plan.destination.as_ref().map(|end| &end.position));

        // gRPC retries a call only until its first message, so the first round comes before that.
        let lookup = self.lookup(call);
        let ends = [(origin, Direction::Out)].into_iter().chain(destination.map(|end| (end, Direction::In)));
        let ends = Arc::new(labels_of(&lookup, ends)?);

        let atlas = |budget| QueryAtlas {
            catalog: &self.catalog,
            streets: &self.streets,
            origin,
            destination,
            budget,
        };
        let geometry = request.include_geometry.then(|| Geometry::new(atlas(schedule.drawing)));
        let mut stream = Stream::new(self, call.received, geometry, emit);
        if stream.begin(self.interpretation(&plan)).is_break() {
            return Ok(());
        }
        let send = &mut |route| stream.route(route);
        let ending = if plan.needs.is_empty() {
            self.shortest_route(&plan, &ends, send)
        } else {
            let query = Query {
                ends,
                needs: plan.needs,
                precedences: plan.precedences,
                k: plan.k,
                below: plan.below,
            };
            let budget = schedule.search;
            match plan.kor_sp {
                None => search::optimal(&lookup, &query, &budget, send)?,
                Some(options) => {
                    kor_sp::search(&lookup, &self.kor_sp, &atlas(budget), &query, options, &budget, send)?
                }
            }
        };
        stream.end(ending, &lookup);
        Ok(())
    }

    /// Without needs there is one route at most, and nothing to search for.
    fn shortest_route(
        &self,
        plan: &Plan,
        ends: &Labels,
        send: &mut dyn FnMut(Route) -> ControlFlow<()>,
    ) -> Ending {
        let by_hubs = labels::distance(ends.get(0), ends.get(1));
        let direct = plan
            .destination
            .as_ref()
            .and_then(|end| self.streets.direct(&plan.origin.position, &end.position));
        let cost = direct.map_or(by_hubs, |direct| direct.min(by_hubs));
        let exists = cost < plan.below;
        if exists {
            // Nothing follows it, so there is nothing to break off.
            let _ = send(Route { cost, stops: Vec::new(), legs: vec![cost], proven: plan.kor_sp.is_none() });
        }
        Ending {
            outcome: if exists && plan.k == 1 { Outcome::Complete } else { Outcome::Exhausted },
            unreachable_needs: 0,
            routes_examined: 1,
            neighbor_queries: 0,
        }
    }
}
