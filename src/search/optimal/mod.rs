//! The k cheapest routes, each sent as soon as it is proven.
//!
//! Every bound here rests on one fact: legs are shortest paths, so adding a stop never makes a route
//! cheaper. The search has two phases.
//!
//! 1. **Gather** ([`gather`]). Read the nearest places, and sketch some routes through them. The k-th of
//!    those is a limit: a place whose detour alone reaches it is on no better route. Read on up to there.
//! 2. **Prove** ([`tree`]). Branch and bound over the places gathered, which needs no more round trips.
//!
//! Under a `min_difference`, what may be sent depends on what was sent before. Both phases then run
//! several times over the same places. Each run ranks the cheapest routes that differ enough from those of
//! earlier runs, which is a fixed rule that the tree can prune by.

mod absorption;
mod chain;
mod choices;
mod completion;
mod context;
mod duties;
mod effort;
mod gather;
mod grower;
mod insertion;
mod minimal;
mod node;
mod orders;
mod outbox;
mod pricing;
mod ranking;
mod slots;
#[cfg(test)]
mod tests;
mod tolls;
mod tree;
mod visits;

use std::ops::ControlFlow;

use self::context::Context;
use self::effort::Effort;
use self::gather::Gatherer;
use self::outbox::Outbox;
use self::ranking::Ranking;
use self::tree::Tree;
use super::variety::Variety;
use super::{Budget, Ending, Outcome, Query, Route};
use crate::network::Cost;
use crate::shard::{Lookup, LookupError};

/// Calls `emit` with each route in order of cost, until it breaks.
pub fn optimal(
    lookup: &Lookup,
    query: &Query,
    budget: &Budget,
    emit: &mut dyn FnMut(Route) -> ControlFlow<()>,
) -> Result<Ending, LookupError> {
    let mut gatherer = Gatherer::new(lookup, query, budget);
    let mut outbox = Outbox::new(query, emit);
    let mut routes_examined = 0;
    let outcome = loop {
        let earlier = outbox.sent().clone();
        let mut ranking = Ranking::new(routes_to_rank(query, &earlier), query.below, &earlier);
        let outcome = run(&mut gatherer, &mut ranking, &mut outbox)?;
        routes_examined += ranking.examined;
        if outcome != Outcome::Complete || outbox.is_full() {
            break outcome;
        }
    };
    let mut ending = Ending { routes_examined, neighbor_queries: gatherer.pages, ..Ending::of(outcome) };
    if outbox.is_empty() {
        ending.unreachable_needs = gatherer.nearby.unreachable_needs()?;
    }
    Ok(ending)
}

/// Where routes must differ much, those next in cost to an early route are nearly all too much like it.
fn routes_to_rank(query: &Query, earlier: &Variety) -> usize {
    let missing = query.k - earlier.sent_count();
    if earlier.is_demanding() { missing.min(1 + earlier.sent_count() / 8) } else { missing }
}

/// Explores until the budget is spent, and returns a cost below which every route is in the ranking.
fn prove(context: Context, ranking: &mut Ranking, outbox: &mut Outbox) -> Cost {
    let has_chain = chain::longest(context.precedences).is_some();
    let efforts: &[_] =
        if has_chain { &[Effort::BEFORE_CHAIN, Effort::WITH_CHAIN] } else { &[Effort::EXHAUSTIVE] };
    let mut bound = 0;
    for &effort in efforts {
        if bound < ranking.limit() && !outbox.is_abandoned() {
            let mut tree = Tree::new(context, ranking, effort);
            bound =
                bound.max(tree.explore(&mut |ranking, bound| outbox.send_proven(context, ranking, bound)));
        }
    }
    bound
}

/// Gathers, proves and sends. `Complete` means that the ranking was filled, or else the outbox.
fn run(gatherer: &mut Gatherer, ranking: &mut Ranking, outbox: &mut Outbox) -> Result<Outcome, LookupError> {
    let has_all_places = gatherer.gather(ranking)?;
    let context = gatherer.context();
    // No route that is not in the ranking costs less than this.
    let mut bound = gatherer.floor(ranking);
    if has_all_places && bound < ranking.limit() {
        bound = bound.max(prove(context, ranking, outbox));
    }
    let is_finished = bound >= ranking.limit();
    let _ = outbox.send_proven(context, ranking, bound);
    if is_finished && outbox.is_full() {
        return Ok(Outcome::Complete);
    }
    // Once routes are sent unproven, those that they rule out are unsent too.
    let least_unproven = ranking.cheapest_untaken();
    outbox.send_unproven(context, ranking);
    Ok(match least_unproven {
        Some(cost) => Outcome::LimitReached { lower_bound: bound.min(cost) },
        None if !is_finished => Outcome::LimitReached { lower_bound: bound },
        None if outbox.is_abandoned() => Outcome::LimitReached { lower_bound: ranking.limit().min(bound) },
        None if ranking.is_full() => Outcome::Complete,
        None => Outcome::Exhausted,
    })
}
