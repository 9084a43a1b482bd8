//! The places nearest to an origin that serve one need.

use rustc_hash::FxHashMap;

use super::{Budget, LabelCut, Nearby, Query, Reading};
use crate::network::{Cost, PlaceId};
use crate::shard::{Lookup, LookupError};

/// Up to `query.k` places under `below`, cheapest first and then by id. The query has one need and
/// no destination. `accepts` is asked of each place with the cost of reaching it by one of its entrances.
pub fn nearest(
    lookup: &Lookup,
    query: &Query,
    below: Cost,
    budget: &Budget,
    accepts: &mut dyn FnMut(PlaceId, Cost) -> bool,
) -> Result<Vec<(PlaceId, Cost)>, LookupError> {
    let mut nearby = Nearby::new(lookup, query, LabelCut::NoLabels);
    let mut reading = Reading { needs: query.all_needs(), count: query.k as u32, below };
    let (mut cheapest, mut judged) = (FxHashMap::default(), 0);
    loop {
        nearby.read_on(reading)?;
        for spot in &nearby.spots()[judged..] {
            if spot.from_origin < below && accepts(spot.place, spot.from_origin) {
                let cost = cheapest.entry(spot.place).or_insert(spot.from_origin);
                *cost = spot.from_origin.min(*cost);
            }
        }
        judged = nearby.spots().len();

        let mut found: Vec<(PlaceId, Cost)> = cheapest.iter().map(|(&place, &cost)| (place, cost)).collect();
        found.sort_unstable_by_key(|&(place, cost)| (cost, place));
        found.truncate(query.k);
        if let Some(&(_, dearest)) = found.get(query.k - 1) {
            reading.below = dearest + 1;
        }
        if nearby.horizon(0) >= reading.below {
            return Ok(found);
        }
        if budget.is_spent(nearby.bytes()) {
            return Err(LookupError::Interrupted);
        }
        reading.count = reading.count.saturating_mul(8);
    }
}
