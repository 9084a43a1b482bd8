//! Partly explored routes, as a tree of shared prefixes, and their order in the queue.

use std::cmp::Reverse;
use std::iter::successors;

use super::neighbors::{Neighbor, State};
use crate::network::Cost;
use crate::search::place_set::PlaceSet;
use crate::search::{Route, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct PartialId(usize);

#[derive(Clone, Copy)]
pub struct Partial {
    pub state: State,
    pub cost: Cost,
    /// `None` for the route that has not left the origin.
    pub parent: Option<PartialId>,
}

/// A route's place in line: least average cost first (definition 8), then most needs served, then oldest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket {
    average: u64,
    served: Reverse<usize>,
    pub route: PartialId,
}

pub struct Partials(Vec<Partial>);

impl Partials {
    pub const START: PartialId = PartialId(0);

    pub fn new() -> Self {
        Self(vec![Partial { state: State::START, cost: 0, parent: None }])
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, route: PartialId) -> Partial {
        self.0[route.0]
    }

    pub fn step(&self, parent: PartialId, next: Neighbor) -> Partial {
        Partial { state: next.state, cost: self.get(parent).cost + next.cost, parent: Some(parent) }
    }

    pub fn add(&mut self, route: Partial) -> PartialId {
        self.0.push(route);
        PartialId(self.0.len() - 1)
    }

    pub fn ticket(&self, route: PartialId) -> Ticket {
        /// Every number of needs divides this, so that averages compare exactly.
        const COMMON_MULTIPLE: u64 = 720_720;
        let Partial { state, cost, .. } = self.get(route);
        let served = state.served.len();
        let average = u64::from(cost) * (COMMON_MULTIPLE / served.max(1) as u64);
        Ticket { average, served: Reverse(served), route }
    }

    /// The route and its prefixes, longest first.
    pub fn prefixes(&self, route: PartialId) -> impl Iterator<Item = Partial> {
        successors(Some(self.get(route)), |partial| Some(self.get(partial.parent?)))
    }

    pub fn places(&self, route: PartialId) -> PlaceSet {
        self.prefixes(route).filter_map(|partial| partial.state.place).collect()
    }

    /// `last_leg` leads to the destination, if there is one.
    pub fn finish(&self, route: PartialId, last_leg: Option<Cost>) -> Route {
        let (mut stops, mut legs) = (Vec::new(), Vec::from_iter(last_leg));
        for (here, before) in self.prefixes(route).zip(self.prefixes(route).skip(1)) {
            if let State { place: Some(place), at, served } = here.state {
                stops.push(Stop { place, at, serves: served - before.state.served });
                legs.push(here.cost - before.cost);
            }
        }
        stops.reverse();
        legs.reverse();
        Route { cost: legs.iter().sum(), stops, legs, proven: false }
    }
}
