//! The tables of dominating and dominated routes (definitions 9 and 13).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::partial::{Partial, Ticket};
use crate::network::PlaceId;
use crate::search::NeedSet;

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// Of two routes to one place that serve the same needs, the cheaper dominates.
    Strict,
    /// Any two routes to one place compare, once the one that serves fewer needs is charged an average
    /// edge for each that it lacks.
    Relaxed { mean_edge_cost: f64 },
}

impl Rule {
    /// Routes compete if these are equal.
    fn contest(self, route: Partial) -> (Option<PlaceId>, NeedSet) {
        (route.state.place, if self == Self::Strict { route.state.served } else { NeedSet::EMPTY })
    }

    /// Crediting each need served is the same as charging the rival for each need lacking.
    fn standing(self, route: Partial) -> f64 {
        let credit = match self {
            Self::Strict => 0.0,
            Self::Relaxed { mean_edge_cost } => mean_edge_cost * route.state.served.len() as f64,
        };
        f64::from(route.cost) - credit
    }
}

#[derive(Default)]
struct Contest {
    dominating: Option<Partial>,
    parked: BinaryHeap<Reverse<Ticket>>,
}

pub struct Dominance {
    pub rule: Rule,
    contests: FxHashMap<(Option<PlaceId>, NeedSet), Contest>,
}

impl Dominance {
    pub fn new(rule: Rule) -> Self {
        Self { rule, contests: FxHashMap::default() }
    }

    pub fn is_dominated(&self, route: Partial) -> bool {
        let rival = self.contests.get(&self.rule.contest(route)).and_then(|contest| contest.dominating);
        rival.is_some_and(|rival| self.rule.standing(rival) <= self.rule.standing(route))
    }

    /// Whether the route is to be extended. If it is not, it is parked (Algorithm 1, lines 16 to 21).
    pub fn admit(&mut self, route: Partial, ticket: Ticket) -> bool {
        let is_dominated = self.is_dominated(route);
        let contest = self.contests.entry(self.rule.contest(route)).or_default();
        if is_dominated {
            contest.parked.push(Reverse(ticket));
        } else {
            contest.dominating = Some(route);
        }
        !is_dominated
    }

    /// For a prefix of a route that was completed: makes way for the best of the routes parked behind
    /// it (lines 10 to 14).
    pub fn reconsider(&mut self, prefix: Partial) -> Option<Ticket> {
        let contest = self.contests.get_mut(&self.rule.contest(prefix))?;
        contest.dominating.take_if(|route| route.state.served == prefix.state.served)?;
        contest.parked.pop().map(|Reverse(ticket)| ticket)
    }

    pub fn release_all(&mut self) -> Vec<Ticket> {
        let parked = self.contests.values_mut().flat_map(|contest| contest.parked.drain());
        parked.map(|Reverse(ticket)| ticket).collect()
    }
}
