//! `FindNearest`.

use std::iter;
use std::sync::Arc;

use super::locations::labels_of;
use super::{Call, Coordinator, Counted, Error, QUERY_LOG, fields, needs};
use crate::api;
use crate::labels::Direction;
use crate::search;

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
        let missing = || Error::invalid("need", "is missing; give a text or some keywords");
        let need = request.need.as_ref().ok_or_else(missing)?;
        needs::check(need, format_args!("need"))?;
        let comparison = self.comparison(request.matching, request.min_similarity)?;
        let origin = self.locate(request.origin.as_ref(), format_args!("origin"))?;
        let need = tracing::info_span!("matching")
            .in_scope(|| self.understand(need, comparison, format_args!("need")))?;

        let lookup = self.lookup(call);
        let label = labels_of(&lookup, iter::once((&origin.position, Direction::Out)))?;
        let budget = call.schedule(&self.limits, None).search;
        let neighbor = |(place, cost)| api::Neighbor {
            place: Some(self.place_message(place)),
            cost: self.scale().to_real(cost),
        };
        let found = search::nearest(&lookup, Arc::new(label), &need, k, &budget)?;
        Ok(api::FindNearestResponse {
            neighbors: found.into_iter().map(neighbor).collect(),
            need: Some(self.need_message(&need)),
            origin: origin.snap,
        })
    }
}
