//! Reads from the shards every place that a route under the limit can use.

use std::ops::ControlFlow;

use super::absorption::absorbed_anywhere;
use super::context::Context;
use super::effort::Effort;
use super::ranking::Ranking;
use super::tree::Tree;
use crate::network::{Cost, UNREACHABLE};
use crate::search::sharing::Sharing;
use crate::search::{Budget, LabelCut, Nearby, NeedSet, Precedences, Query, Reading};
use crate::shard::{Lookup, LookupError, MAX_PAGE_SITES};

/// Up to this many needs, a set has so few orders that proving can do without a limit to start from.
const FEW_NEEDS: usize = 7;

/// Each route that must differ from those before tends to cost about this much more, in percent. Reading
/// that far at once saves a round for each.
const RISE_PER_ROUTE: usize = 15;
const MAX_RISE: usize = 100;

pub struct Gatherer<'a> {
    pub nearby: Nearby<'a>,
    /// How many readings were made.
    pub pages: u64,
    query: &'a Query<'a>,
    budget: &'a Budget<'a>,
    precedences: Precedences,
    /// What every route pays for its stops.
    least_stop_costs: Cost,
    /// The needs that are served wherever some other need is. Their own places would all be spare.
    implied: NeedSet,
}

impl<'a> Gatherer<'a> {
    pub fn new(lookup: &'a Lookup, query: &'a Query, budget: &'a Budget) -> Self {
        // The limit falls while one ranking fills, but rises again with the next.
        let cut = if query.min_difference > 0.0 { LabelCut::To(query.below) } else { LabelCut::ToReading };
        let least_stops =
            if query.stop_cost == 0 { 0 } else { Sharing::anywhere(query).apart(query.all_needs()).len() };
        let mut gatherer = Self {
            nearby: Nearby::new(lookup, query, cut),
            pages: 0,
            query,
            budget,
            precedences: Precedences::new(query.needs.len(), &query.precedences),
            least_stop_costs: least_stops as Cost * query.stop_cost,
            implied: NeedSet::EMPTY,
        };
        for (need, own) in query.needs.iter().enumerate() {
            let is_included =
                |other: usize| other == need || own.places.is_subset(&query.needs[other].places);
            gatherer.note_always_offered(need, query.all_needs().filter(is_included));
        }
        gatherer
    }

    pub fn context(&self) -> Context<'_> {
        Context { nearby: &self.nearby, precedences: &self.precedences, budget: self.budget }
    }

    /// Reads until every place below the ranking's limit is known. False if the budget ran out first.
    pub fn gather(&mut self, ranking: &mut Ranking) -> Result<bool, LookupError> {
        let (needs, k) = (self.query.needs.len(), ranking.capacity());
        let mut count = self.first_page();
        if self.pages == 0 {
            self.read(count, ranking.limit())?;
        }
        loop {
            if self.floor(ranking) >= ranking.limit() {
                return Ok(true);
            }
            if self.horizon() < ranking.limit() || (needs > FEW_NEEDS && !ranking.is_full()) {
                let effort = Effort::sketch(needs, k, count as usize + ranking.earlier().sent_count());
                Tree::new(self.context(), ranking, effort).explore(&mut |_, _| ControlFlow::Continue(()));
            }
            if self.horizon().max(self.floor(ranking)) >= ranking.limit() {
                return Ok(true);
            }
            if self.budget.is_spent(self.query.listed.bytes() + self.nearby.bytes()) {
                return Ok(false);
            }
            count = if ranking.is_full() { MAX_PAGE_SITES } else { MAX_PAGE_SITES.min(8 * count) };
            self.read(count, self.limit_of_later_runs(ranking))?;
        }
    }

    /// No route that the ranking would take costs less. A route costs at least the detour of the need that
    /// is farthest out of the way.
    pub fn floor(&self, ranking: &Ranking) -> Cost {
        if ranking.earlier().is_used_up(&self.nearby) {
            return UNREACHABLE;
        }
        let least = |need| self.nearby.least_detour(need).min(self.horizon_of(need));
        self.needs_to_read().iter().map(least).max().unwrap_or(0)
    }

    fn first_page(&self) -> u32 {
        let Query { needs, k, min_difference, .. } = self.query;
        let count = match needs.len() {
            1 => *k,
            // Several needs multiply their few places into many routes, unless those must differ.
            _ if *min_difference > 0.0 => 6 + k,
            _ => 6 + k / 4,
        };
        count as u32
    }

    fn limit_of_later_runs(&self, ranking: &Ranking) -> Cost {
        let later_routes = self.query.k - ranking.earlier().sent_count() - ranking.capacity();
        let on_the_road = ranking.limit().saturating_sub(self.least_stop_costs) as usize;
        let rise = on_the_road * MAX_RISE.min(RISE_PER_ROUTE * later_routes) / 100;
        (ranking.limit() + rise as Cost).min(self.query.below)
    }

    fn read(&mut self, count: u32, limit: Cost) -> Result<(), LookupError> {
        let below = if limit < UNREACHABLE { limit.saturating_sub(self.least_stop_costs) } else { limit };
        self.nearby.read_on(Reading { needs: self.needs_to_read(), count, below })?;
        self.pages += 1;
        if self.horizon() < UNREACHABLE {
            self.note_exhausted_needs();
        }
        Ok(())
    }

    /// Every place that a cheaper route can use is known.
    fn horizon(&self) -> Cost {
        self.needs_to_read().iter().map(|need| self.horizon_of(need)).min().unwrap_or(UNREACHABLE)
    }

    fn horizon_of(&self, need: usize) -> Cost {
        (self.nearby.horizon(need) + self.least_stop_costs).min(UNREACHABLE)
    }

    fn needs_to_read(&self) -> NeedSet {
        self.precedences.all() - self.implied
    }

    /// A need that is read to its end may turn out to imply others, if only for lack of a way to the rest
    /// of its places.
    fn note_exhausted_needs(&mut self) {
        for need in self.needs_to_read().filter(|need| self.nearby.horizon(need) == UNREACHABLE).iter() {
            let spots = self.nearby.spots().iter().filter(|spot| spot.needs.contains(need));
            let offered = spots.fold(self.precedences.all(), |offered, spot| offered & spot.needs);
            self.note_always_offered(need, offered);
        }
    }

    /// Every place of `need` serves all of `offered`.
    fn note_always_offered(&mut self, need: usize, offered: NeedSet) {
        // Of needs that imply each other, the first stays to be read.
        if !self.implied.contains(need) {
            self.implied |= absorbed_anywhere(&self.precedences, offered).without(need);
        }
    }
}
