//! The places nearest to an origin that serve one need.

use std::sync::Arc;

use super::{Budget, Nearby, Need};
use crate::labels::Labels;
use crate::network::{Cost, PlaceId, UNREACHABLE};
use crate::shard::{Lookup, LookupError};

/// Up to `k` places, cheapest first and then by id.
pub fn nearest(
    lookup: &Lookup,
    origin: Arc<Labels>,
    need: &Need,
    k: usize,
    budget: &Budget,
) -> Result<Vec<(PlaceId, Cost)>, LookupError> {
    let mut nearby = Nearby::new(lookup, origin, std::slice::from_ref(need), false);
    let (mut found, mut below) = (Vec::new(), UNREACHABLE);
    while nearby.horizon(0) < below {
        if budget.is_spent(0) {
            return Err(LookupError::Interrupted);
        }
        nearby.read_on(1, k as u32, below)?;
        found.clear();
        found.extend(
            nearby.places().iter().map(|offer| (offer.place, nearby.sites()[offer.site as usize].detour())),
        );
        found.sort_unstable_by_key(|&(place, cost)| (cost, place));
        found.truncate(k);
        if let Some(&(_, dearest)) = found.last().filter(|_| found.len() == k) {
            below = dearest + 1;
        }
    }
    Ok(found)
}
