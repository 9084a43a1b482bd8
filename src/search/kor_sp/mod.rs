//! KOR-SP and its variants, from Wang et al., "Semantic-Aware Top-k Multirequest Optimal Route" (2019).
//! Numbered algorithms, equations and definitions are that paper's; `docs/algorithms.md` says how we
//! read them.

mod answers;
mod area;
mod dominance;
mod expansion;
mod look_ahead;
mod neighbors;
mod partial;
mod replacement;
mod services;
mod tables;
#[cfg(test)]
mod tests;

pub use tables::{Tables, write};

use std::ops::ControlFlow;

use super::{Budget, Ending, LabelCut, Nearby, NeedSet, Outcome, Query, Route};
use crate::network::UNREACHABLE;
use crate::shard::{Lookup, LookupError};
use area::Area;
use expansion::Expansion;
use services::Services;

/// The published variants. The third, PKOR-SP, is `search::priorities`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// OKOR-SP: routes that serve different needs may dominate each other (definition 13).
    pub relaxed_dominance: bool,
    /// RKOR-SP: replace a stop by a place that the route passes anyway (Algorithm 4).
    pub replace_stops: bool,
}

/// Why a search ends while it still has routes to examine.
enum Halt {
    /// All `k` routes are sent.
    Done,
    /// The budget is spent.
    Limit,
    /// The receiver left.
    Abandoned,
    Failed(LookupError),
}

impl From<LookupError> for Halt {
    fn from(error: LookupError) -> Self {
        if matches!(error, LookupError::Interrupted) { Self::Limit } else { Self::Failed(error) }
    }
}

/// Sends up to `query.k` routes over distinct sets of places, in the order found and none of them proven.
pub fn search(
    lookup: &Lookup,
    tables: &Tables,
    query: &Query,
    options: Options,
    budget: &Budget,
    emit: &mut dyn FnMut(Route) -> ControlFlow<()>,
) -> Result<Ending, LookupError> {
    let services = Services::new(query);
    let mut expansion = Expansion::new(lookup, tables, &services, query, options, budget, emit);
    let (mut lower_bound, mut unreachable_needs) = (0, NeedSet::EMPTY);
    let mut ended = survey(lookup, query, budget).and_then(|area| {
        // The order of the queue says nothing about cost, but every route makes each need's least detour.
        lower_bound = services.all.iter().map(|need| area.nearest(need)).max().unwrap_or(0);
        unreachable_needs = services.all.filter(|need| area.nearest(need) == UNREACHABLE);
        if lower_bound < query.below { expansion.run() } else { Ok(()) }
    });
    if matches!(ended, Err(Halt::Limit))
        && !(budget.cancelled)()
        && let Err(failure @ Halt::Failed(_)) = expansion.send_queued()
    {
        ended = Err(failure);
    }
    let outcome = match ended {
        Ok(()) => Outcome::Exhausted,
        Err(Halt::Done) => Outcome::Complete,
        Err(Halt::Limit | Halt::Abandoned) => Outcome::LimitReached { lower_bound },
        Err(Halt::Failed(error)) => return Err(error),
    };
    let Expansion { routes_examined, neighbor_queries, .. } = expansion;
    Ok(Ending { unreachable_needs, routes_examined, neighbor_queries, ..Ending::of(outcome) })
}

/// Finds each need's least detour between the query's ends.
fn survey<'a>(lookup: &'a Lookup, query: &'a Query, budget: &Budget) -> Result<Area<'a>, Halt> {
    let mut area = Area::new(Nearby::new(lookup, query, LabelCut::NoLabels));
    loop {
        let unsure = area.unsure_of(query.all_needs(), UNREACHABLE);
        if unsure.is_empty() {
            return Ok(area);
        }
        if budget.is_spent(0) {
            return Err(Halt::Limit);
        }
        Area::read_all(&mut [(&mut area, unsure)], UNREACHABLE)?;
    }
}
