//! The k cheapest routes, each sent as soon as it is proven.
//!
//! Every bound here rests on one fact: legs are shortest paths, so adding a stop never makes a route
//! cheaper. The search has two phases.
//!
//! 1. **Gather.** Read the nearest places, and sketch some routes through them. The k-th of those is a
//!    limit: a place whose detour alone reaches it is on no better route. Read on up to that limit.
//! 2. **Prove.** Branch and bound over the places gathered ([`tree`]), which needs no more round trips.

mod choices;
mod grower;
mod insertion;
mod minimal;
mod node;
mod orders;
mod ranking;
mod rows;
mod spare;
#[cfg(test)]
mod tests;
mod tree;

use std::ops::ControlFlow;

use self::ranking::{Itinerary, Ranked, Ranking};
use self::tree::{Effort, Tree};
use super::{Budget, Ending, Nearby, NeedSet, Outcome, Precedences, Query, Route, Stop, members};
use crate::index::Contents;
use crate::network::{Cost, UNREACHABLE};
use crate::shard::{Lookup, LookupError, MAX_PAGE_SITES};

/// Up to this many needs, a set has so few orders that proving can do without a limit to start from.
const FEW_NEEDS: usize = 7;

/// Calls `emit` with each route in order of cost, until it breaks.
pub fn optimal(
    lookup: &Lookup,
    query: &Query,
    budget: &Budget,
    emit: &mut dyn FnMut(Route) -> ControlFlow<()>,
) -> Result<Ending, LookupError> {
    let mut search = Search {
        query,
        budget,
        precedences: Precedences::new(query.needs.len(), &query.precedences),
        nearby: Nearby::new(lookup, query.ends.clone(), &query.needs, true),
        index: lookup.map().contents(),
        pages: 0,
    };
    let mut ranking = Ranking::new(query.k, query.below);
    let gathered = search.gather(&mut ranking)?;

    let mut receiver_left = false;
    let mut send = |ranking: &mut Ranking, up_to: Cost, proven: bool| {
        while !receiver_left && let Some(ranked) = ranking.take_next(up_to) {
            receiver_left = emit(search.route(ranked, proven)).is_break();
        }
        if receiver_left { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    // No route that is not in the ranking costs less than this.
    let mut bound = search.floor();
    if gathered && bound < ranking.limit() {
        let mut tree = Tree::new(&search, &mut ranking, Effort::EXHAUSTIVE);
        bound = bound.max(tree.explore(&mut |ranking, bound| send(ranking, bound, true)));
    }
    let is_finished = bound >= ranking.limit();
    let _ = send(&mut ranking, bound, true);
    let _ = send(&mut ranking, UNREACHABLE, false);

    let outcome = match ranking.cheapest_unsent() {
        Some(unsent) => Outcome::LimitReached { lower_bound: bound.min(unsent) },
        None if !is_finished => Outcome::LimitReached { lower_bound: bound },
        None if ranking.is_full() => Outcome::Complete,
        None => Outcome::Exhausted,
    };
    Ok(Ending {
        outcome,
        unreachable_needs: if ranking.is_empty() { search.unreachable_needs()? } else { 0 },
        routes_examined: ranking.examined,
        neighbor_queries: search.pages,
    })
}

/// What every part of the search reads.
struct Search<'a> {
    query: &'a Query,
    budget: &'a Budget<'a>,
    precedences: Precedences,
    nearby: Nearby<'a>,
    index: &'a Contents,
    pages: u64,
}

impl Search<'_> {
    /// Reads until every place below the ranking's limit is known. False if the budget ran out first.
    fn gather(&mut self, ranking: &mut Ranking) -> Result<bool, LookupError> {
        let (needs, k) = (self.query.needs.len(), self.query.k);
        // Several needs multiply their few places into many routes.
        let mut count = if needs == 1 { k } else { 6 + k / 4 } as u32;
        loop {
            self.nearby.read_on(self.precedences.all(), count, ranking.limit())?;
            self.pages += 1;
            if self.floor() >= ranking.limit() {
                return Ok(true);
            }
            if self.horizon() < ranking.limit() || (needs > FEW_NEEDS && !ranking.is_full()) {
                Tree::new(self, ranking, Effort::sketch(needs, k, count as usize))
                    .explore(&mut |_, _| ControlFlow::Continue(()));
            }
            if self.horizon().max(self.floor()) >= ranking.limit() {
                return Ok(true);
            }
            if self.budget.is_spent(self.nearby.bytes()) {
                return Ok(false);
            }
            count = self.largest_page().min(if ranking.is_full() { MAX_PAGE_SITES } else { 8 * count });
        }
    }

    /// How many sites to ask for, so that one round's pages cannot take more than half the memory allowed.
    fn largest_page(&self) -> u32 {
        let label_bytes = 8 * self.index.label_entries as usize / self.index.vertex_count.max(1) + 8;
        let pages = self.query.needs.len() * self.index.shard_ends.len();
        (self.budget.memory_bytes / 2 / pages / label_bytes).clamp(1, MAX_PAGE_SITES as usize) as u32
    }

    /// Every place with a smaller detour is known.
    fn horizon(&self) -> Cost {
        members(self.precedences.all()).map(|need| self.nearby.horizon(need)).min().unwrap_or(UNREACHABLE)
    }

    /// A route costs at least the detour of the need that is farthest out of the way.
    fn floor(&self) -> Cost {
        let least = |need| self.nearby.least_detour(need).min(self.nearby.horizon(need));
        members(self.precedences.all()).map(least).max().unwrap_or(0)
    }

    /// Looks past the query's cap on cost, since a need that is merely too dear is not unreachable.
    fn unreachable_needs(&mut self) -> Result<NeedSet, LookupError> {
        loop {
            let (mut unreachable, mut undecided) = (0, 0);
            for need in
                members(self.precedences.all()).filter(|&need| self.nearby.least_detour(need) == UNREACHABLE)
            {
                *if self.nearby.horizon(need) == UNREACHABLE { &mut unreachable } else { &mut undecided } |=
                    1 << need;
            }
            if undecided == 0 {
                return Ok(unreachable);
            }
            self.nearby.read_on(undecided, 1, UNREACHABLE)?;
        }
    }

    fn route(&self, ranked: &Ranked, proven: bool) -> Route {
        let mut served = 0;
        let stop = |&place: &u32| {
            let offer = self.nearby.places()[place as usize];
            let serves = self.precedences.serve(served, offer.needs) & !served;
            served |= serves;
            Stop { place: offer.place, vertex: self.nearby.sites()[offer.site as usize].vertex, serves }
        };
        let Itinerary { stops, legs } = &ranked.itinerary;
        let legs = legs[..stops.len() + self.query.ends.len() - 1].to_vec();
        Route { cost: ranked.cost, stops: stops.iter().map(stop).collect(), legs, proven }
    }
}
