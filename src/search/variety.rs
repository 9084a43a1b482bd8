//! Which routes may follow those that were sent.
//!
//! Of a route with `n` places, at most `n - ceil(min_difference * n)` may be in any one earlier route. That
//! number never falls as `n` grows, and the places shared only increase as a route is built. So a part of a
//! route can be judged, by supposing that all its further places will be new.

use rustc_hash::{FxHashMap, FxHashSet};

use super::place_set::PlaceSet;
use super::{Nearby, Query};
use crate::network::{PlaceId, UNREACHABLE};
use crate::shard::NeedSet;

/// How many choices [`Variety::is_used_up`] tries before it leaves the question to the search.
const MAX_TRIALS: usize = 2_000;

#[derive(Clone)]
pub struct Variety<'a> {
    min_difference: f64,
    fixed: &'a [PlaceId],
    /// The needs that can add a place which counts.
    free_needs: NeedSet,
    sent: Vec<PlaceSet>,
    distinct: FxHashSet<PlaceSet>,
    /// For each place that counts, the positions in `sent` of the routes that have it.
    routes_with: FxHashMap<PlaceId, Vec<u32>>,
}

impl<'a> Variety<'a> {
    pub fn new(query: &'a Query) -> Self {
        let is_free =
            |need: usize| query.needs[need].places.iter().any(|place| !query.fixed.contains(&place));
        Self {
            min_difference: query.min_difference,
            fixed: &query.fixed,
            free_needs: if query.fixed.is_empty() {
                query.all_needs()
            } else {
                query.all_needs().filter(is_free)
            },
            sent: Vec::new(),
            distinct: FxHashSet::default(),
            routes_with: FxHashMap::default(),
        }
    }

    pub fn sent_count(&self) -> usize {
        self.sent.len()
    }

    /// Whether a route of the largest size has to differ by more than one place.
    pub fn is_demanding(&self) -> bool {
        self.most_shared_by_any() + 1 < self.free_needs.len()
    }

    pub fn record(&mut self, places: PlaceSet) {
        if self.min_difference > 0.0 {
            for place in places.iter().filter(|place| !self.fixed.contains(place)) {
                self.routes_with.entry(place).or_default().push(self.sent.len() as u32);
            }
        }
        self.distinct.insert(places.clone());
        self.sent.push(places);
    }

    /// Whether the place can make a route too much like an earlier one.
    #[inline]
    pub fn has_used(&self, place: PlaceId) -> bool {
        !self.routes_with.is_empty() && self.routes_with.contains_key(&place)
    }

    /// The positions, among those sent, of the routes for which the place counts.
    pub fn routes_with(&self, place: PlaceId) -> &[u32] {
        self.routes_with.get(&place).map_or(&[], Vec::as_slice)
    }

    /// How many places a route of the largest size may share with an earlier one.
    pub fn most_shared_by_any(&self) -> usize {
        self.most_shared(self.free_needs.len())
    }

    /// Whether a whole route through these places may be sent next.
    #[inline]
    pub fn allows(&self, places: &PlaceSet) -> bool {
        self.sent.is_empty() || !self.distinct.contains(places) && self.may_allow(places, NeedSet::EMPTY)
    }

    /// False if no route may be sent that has these places, and at most one more for each open need.
    pub fn may_allow(&self, places: &PlaceSet, open: NeedSet) -> bool {
        if self.routes_with.is_empty() {
            return true;
        }
        let counted = places.iter().filter(|place| !self.fixed.contains(place));
        let most_shared = self.most_shared(counted.clone().count() + (open & self.free_needs).len());
        let used = counted.clone().filter_map(|place| self.routes_with.get(&place));
        // A route that shares too many has at least one of any `suspects` of the used places.
        let suspects = used.clone().count().saturating_sub(most_shared);
        used.take(suspects).flatten().all(|&route| {
            counted.clone().filter(|&place| self.sent[route as usize].contains(place)).count() <= most_shared
        })
    }

    /// Whether the needs whose places were all used already leave no further route, whatever the others
    /// offer. Without this, a search would read the whole map to learn so.
    pub fn is_used_up(&self, nearby: &Nearby) -> bool {
        if self.routes_with.is_empty() {
            return false;
        }
        let all = nearby.query().all_needs();
        let mut used_up = all.filter(|need| nearby.horizon(need) == UNREACHABLE);
        for spot in nearby.spots().iter().filter(|spot| !self.has_used(spot.place)) {
            used_up = used_up - spot.needs;
        }
        let places_of = |need| {
            let spots = nearby.spots().iter().filter(|spot| spot.needs.contains(need));
            (need, spots.map(|spot| spot.place).collect())
        };
        let choices: Vec<_> = used_up.iter().map(places_of).collect();
        !self.may_choose(&PlaceSet::default(), all, &choices, &mut 0)
    }

    /// Whether one place of each of the choices can be added. True if that takes too many trials to tell.
    fn may_choose(
        &self,
        places: &PlaceSet,
        open: NeedSet,
        choices: &[(usize, Vec<PlaceId>)],
        trials: &mut usize,
    ) -> bool {
        let Some(((need, options), rest)) = choices.split_first() else { return true };
        options.iter().any(|&place| {
            *trials += 1;
            let (places, open) = (places.with(place), open.without(*need));
            *trials > MAX_TRIALS
                || self.may_allow(&places, open) && self.may_choose(&places, open, rest, trials)
        })
    }

    fn most_shared(&self, size: usize) -> usize {
        // Some shares, such as 0.7 of 10, come out a hair above the whole number that they mean.
        size - (self.min_difference * size as f64 - 1e-9).ceil() as usize
    }
}
