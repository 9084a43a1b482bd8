//! The k cheapest routes, each sent as soon as it is proven.
//!
//! Every bound here rests on one fact: legs are shortest paths, so adding a stop never makes a route
//! cheaper. The search has two phases.
//!
//! 1. **Gather.** Read the nearest places, and sketch some routes through them. The k-th of those is a
//!    limit: a place whose detour alone reaches it is on no better route. Read on up to that limit.
//! 2. **Prove.** Branch and bound over the places gathered ([`tree`]), which needs no more round trips.

mod choices;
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

use self::ranking::{Ranked, Ranking};
use self::tree::{Effort, Tree};
use super::{Budget, Ending, MAX_NEEDS, Nearby, NeedSet, Outcome, Precedences, Query, Route, Stop, members};
use crate::labels::{Direction, distance};
use crate::network::{Cost, UNREACHABLE};
use crate::shard::{Lookup, LookupError, MAX_PAGE_SITES};

pub fn knob(name: &'static str, default: usize) -> usize {
    thread_local!(static K: std::cell::RefCell<Vec<(&'static str, usize)>> = Default::default());
    K.with_borrow_mut(|k| match k.iter().find(|x| x.0 == name) {
        Some(x) => x.1,
        None => {
            let v = std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default);
            k.push((name, v));
            v
        }
    })
}

/// Up to this many needs, all orders of a set are so few that proving can do without a limit to start from.
const FEW_NEEDS: usize = 5;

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
        is_symmetric: lookup.map().contents().symmetric,
        hub_count: lookup.map().contents().vertex_count,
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
    is_symmetric: bool,
    hub_count: usize,
    pages: u64,
}

impl Search<'_> {
    /// Reads until every place below the ranking's limit is known. False if the budget ran out first.
    fn gather(&mut self, ranking: &mut Ranking) -> Result<bool, LookupError> {
        let (needs, k) = (self.query.needs.len(), self.query.k);
        // Several needs multiply their few places into many routes.
        let mut count = if needs == 1 { k } else { knob("PAGE", 6) + k / knob("PAGEK", 4) } as u32;
        loop {
            self.nearby.read_on(self.precedences.all(), count, ranking.limit())?;
            self.pages += 1;
            if self.floor() >= ranking.limit() {
                return Ok(true);
            }
            if self.horizon() < ranking.limit() || needs > knob("FEW", FEW_NEEDS) {
                Tree::new(self, ranking, Effort::sketch(needs, k))
                    .explore(&mut |_, _| ControlFlow::Continue(()));
            }
            if self.horizon().max(self.floor()) >= ranking.limit() {
                return Ok(true);
            }
            if self.budget.is_spent(self.nearby.bytes()) {
                return Ok(false);
            }
            count = if ranking.is_full() { MAX_PAGE_SITES } else { count.saturating_mul(8) };
        }
    }

    /// Every place with a smaller detour is known.
    fn horizon(&self) -> Cost {
        members(self.precedences.all()).map(|need| self.nearby.horizon(need)).min().unwrap_or(UNREACHABLE)
    }

    /// For each need, the least detour among its known places.
    fn least_detours(&self) -> [Cost; MAX_NEEDS] {
        let mut least = [UNREACHABLE; MAX_NEEDS];
        for offer in self.nearby.places() {
            let detour = self.nearby.sites()[offer.site as usize].detour();
            members(offer.needs).for_each(|need| least[need] = least[need].min(detour));
        }
        least
    }

    /// A route costs at least the detour of the need that is farthest out of the way.
    fn floor(&self) -> Cost {
        let least = self.least_detours();
        members(self.precedences.all())
            .map(|need| least[need].min(self.nearby.horizon(need)))
            .max()
            .unwrap_or(0)
    }

    /// Looks past the query's cap on cost, since a need that is merely too dear is not unreachable.
    fn unreachable_needs(&mut self) -> Result<NeedSet, LookupError> {
        loop {
            let least = self.least_detours();
            let (mut unreachable, mut undecided) = (0, 0);
            for need in members(self.precedences.all()).filter(|&need| least[need] == UNREACHABLE) {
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
        let (places, sites) = (self.nearby.places(), self.nearby.sites());
        let (mut stops, mut legs) =
            (Vec::with_capacity(ranked.stops.len()), Vec::with_capacity(ranked.stops.len() + 1));
        let (mut served, mut previous) = (0, None);
        for offer in ranked.stops.iter().map(|&place| places[place as usize]) {
            let site = sites[offer.site as usize];
            legs.push(previous.map_or(site.from_origin, |previous| {
                distance(
                    self.nearby.label(previous, Direction::Out),
                    self.nearby.label(offer.site, Direction::In),
                )
            }));
            let serves = self.precedences.serve(served, offer.needs) & !served;
            stops.push(Stop { place: offer.place, vertex: site.vertex, serves });
            (served, previous) = (served | serves, Some(offer.site));
        }
        if self.query.ends.len() > 1 {
            legs.extend(previous.map(|last| sites[last as usize].to_destination));
        }
        debug_assert_eq!(legs.iter().sum::<Cost>(), ranked.cost);
        Route { cost: ranked.cost, stops, legs, proven }
    }
}
