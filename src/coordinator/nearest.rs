//! `FindNearest`.

use super::opening::Opening;
use super::places::Gazetteer;
use super::{Call, Coordinator, Counted, Error, QUERY_LOG, fields, needs, timing};
use crate::api;
use crate::search::{self, Atlas, Query, timed};

const DEFAULT_K: usize = 10;

impl Coordinator {
    /// Answers `FindNearest`.
    pub fn find_nearest(
        &self,
        request: &api::FindNearestRequest,
        call: &Call,
    ) -> Result<api::FindNearestResponse, Error> {
        tracing::debug!(target: QUERY_LOG, ?request);
        request.check_counts()?;
        let k = fields::k(request.k, DEFAULT_K, "places")?;
        let missing = || Error::invalid("need", "is missing; give a text, some keywords or some locations");
        let need = request.need.as_ref().ok_or_else(missing)?;
        needs::check(need, format_args!("need"))?;
        let named = [(need, "need".to_owned())];
        let timing = self.timing(request.departure_time, request.unknown_hours, &named)?;
        let comparison = self.comparison(request.matching, request.min_similarity)?;
        let origin = self.locate(request.origin.as_ref(), format_args!("origin"))?;
        let mut atlas = Atlas::new(&self.catalog, &self.streets, origin.end, None);
        let mut choices = self.choices(&named, &request.avoid_places, comparison, &mut atlas)?;

        let lookup = self.lookup(call);
        let query = Query { k, ..Query::new(&lookup, atlas, choices.needs, choices.avoided)? };
        let budget = call.schedule(&self.limits, None).search;
        let found = match &timing {
            None => search::nearest(&lookup, &query, query.below, &budget, &mut |_, _| true)?,
            Some(timing) => {
                let plan = timed::Plan {
                    clock: timing.clock,
                    rules: &timing.rules,
                    stop_time: 0,
                    deadline: timing::deadline(None)?,
                };
                timed::nearest(&lookup, &query, &plan, &Opening { timing, query: &query }, &budget)?
            }
        };
        let places = Gazetteer { coordinator: self, atlas: &query.atlas, own_places: &choices.own_places };
        let neighbor = |(place, cost)| api::Neighbor {
            place: Some(places.place(place)),
            cost: self.scale().to_real(cost),
        };
        Ok(api::FindNearestResponse {
            neighbors: found.into_iter().map(neighbor).collect(),
            need: choices.matches.pop(),
            origin: origin.snap,
        })
    }
}
