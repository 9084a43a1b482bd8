//! Lists every route of an errand without a departure time.

use std::collections::{BTreeMap, BTreeSet};

use super::{Errand, places};
use crate::network::testing::all_pairs;
use crate::network::{Cost, Network, UNREACHABLE};
use crate::search::Route;

pub type PlaceNumbers = BTreeSet<usize>;

/// A vertex, and the walk from there to a door.
type Door = (usize, Cost);

pub struct Judge<'a> {
    network: &'a Network,
    errand: &'a Errand,
    costs: Vec<Vec<Cost>>,
}

impl<'a> Judge<'a> {
    pub fn new(network: &'a Network, errand: &'a Errand) -> Self {
        Self { network, errand, costs: all_pairs(network) }
    }

    pub fn offers(&self, place: usize, need: usize) -> bool {
        let (errand, offered) = (self.errand, &self.network.places[place]);
        let is_wanted = match errand.at.get(&need) {
            Some(named) => named.contains(&place),
            None => errand.needs[need].iter().any(|keyword| offered.keywords.contains(keyword)),
        };
        let has_steps = offered.attributes.iter().all(|(key, _)| key != "step_free");
        is_wanted && !errand.avoided.contains(&place) && !(has_steps && errand.step_free.contains(&need))
    }

    /// For each need, the first stop that can serve it.
    pub fn served_at(&self, stops: &[usize]) -> Vec<Option<usize>> {
        let mut served_at = vec![None; self.errand.needs.len()];
        for (at, &place) in stops.iter().enumerate() {
            while let Some(need) = (0..served_at.len()).find(|&need| {
                let waits = self.errand.precedences.iter().any(|&(a, b)| b == need && served_at[a].is_none());
                served_at[need].is_none() && !waits && self.offers(place, need)
            }) {
                served_at[need] = Some(at);
            }
        }
        served_at
    }

    fn serves_all(&self, stops: &[usize]) -> bool {
        self.served_at(stops).iter().all(Option::is_some)
    }

    pub fn has_spare_stop(&self, stops: &[usize]) -> bool {
        (0..stops.len()).any(|at| self.serves_all(&[&stops[..at], &stops[at + 1..]].concat()))
    }

    /// The legs through these stops, for each choice of their entrances that has a path.
    pub fn all_legs(&self, stops: &[usize]) -> Vec<Vec<Cost>> {
        let destination = self.errand.destination.map(|vertex| vec![(vertex, 0)]);
        let mut ways: Vec<(Door, Vec<Cost>)> = vec![((self.errand.origin, 0), Vec::new())];
        for doors in stops.iter().map(|&place| self.doors(place)).chain(destination) {
            let onward = |(from, legs): &(Door, Vec<Cost>), to: Door| {
                let road = self.costs[from.0][to.0];
                (road < UNREACHABLE).then(|| (to, [&legs[..], &[from.1 + road + to.1]].concat()))
            };
            ways = ways.iter().flat_map(|way| doors.iter().filter_map(move |&to| onward(way, to))).collect();
        }
        ways.into_iter().map(|(_, legs)| legs).collect()
    }

    /// The cheapest of [`Self::all_legs`].
    pub fn legs(&self, stops: &[usize]) -> Option<Vec<Cost>> {
        self.all_legs(stops).into_iter().min_by_key(|legs| legs.iter().sum::<Cost>())
    }

    fn doors(&self, place: usize) -> Vec<Door> {
        let place = &self.network.places[place];
        match &place.entrances[..] {
            [] => vec![(place.vertex.index(), 0)],
            entrances => entrances.iter().map(|way| (way.vertex.index(), way.cost as Cost)).collect(),
        }
    }

    fn cost(&self, stops: &[usize], legs: &[Cost]) -> Cost {
        legs.iter().sum::<Cost>() + stops.len() as Cost * self.errand.stop_cost
    }

    /// Every set of places that has a route within the errand's cap, with the cost of its cheapest.
    pub fn all_routes(&self) -> BTreeMap<PlaceNumbers, Cost> {
        let (mut routes, mut unfinished) = (BTreeMap::new(), vec![Vec::new()]);
        while let Some(stops) = unfinished.pop() {
            let Some(cost) = self.legs(&stops).map(|legs| self.cost(&stops, &legs)) else { continue };
            if !self.serves_all(&stops) {
                let longer = (0..self.network.places.len()).map(|place| [&stops[..], &[place]].concat());
                unfinished
                    .extend(longer.filter(|longer| self.served_at(longer).contains(&Some(stops.len()))));
            } else if !self.has_spare_stop(&stops) && self.errand.max_cost.is_none_or(|cap| cost <= cap) {
                let cheapest = routes.entry(stops.into_iter().collect()).or_insert(cost);
                *cheapest = cost.min(*cheapest);
            }
        }
        routes
    }

    /// The costs of the true answer, if it has no `min_difference`.
    pub fn top_costs(&self) -> Vec<Cost> {
        let mut costs: Vec<_> = self.all_routes().into_values().collect();
        costs.sort_unstable();
        costs.truncate(self.errand.k);
        costs
    }

    /// Whether a route through these places is new, and differs enough from each earlier one.
    pub fn may_follow(&self, route: &PlaceNumbers, earlier: &[PlaceNumbers]) -> bool {
        let counted: Vec<_> =
            route.iter().filter(|&&place| self.errand.fixed().all(|own| own != place)).collect();
        earlier.iter().all(|other| {
            let new = counted.iter().filter(|place| !other.contains(place)).count();
            route != other && new as f64 >= self.errand.min_difference * counted.len() as f64 - 1e-9
        })
    }

    /// Panics unless each route sent is of the least rank among those that may follow the ones before it.
    /// Returns the least rank that may follow them all.
    pub fn assert_each_is_next<Rank: Copy + Ord + std::fmt::Debug>(
        &self,
        all: &BTreeMap<PlaceNumbers, Rank>,
        sent: impl IntoIterator<Item = (PlaceNumbers, Rank)>,
    ) -> Option<Rank> {
        let least_after = |earlier: &[PlaceNumbers]| {
            all.iter().filter(|(route, _)| self.may_follow(route, earlier)).map(|(_, &rank)| rank).min()
        };
        let mut earlier = Vec::new();
        for (route, rank) in sent {
            assert!(self.may_follow(&route, &earlier), "{route:?} after {earlier:?}");
            assert_eq!(all.get(&route), Some(&rank), "{route:?}");
            assert_eq!(least_after(&earlier), Some(rank), "{route:?} after {earlier:?}, among {all:?}");
            earlier.push(route);
        }
        least_after(&earlier)
    }

    pub fn is_unreachable(&self, need: usize) -> bool {
        !(0..self.network.places.len()).any(|place| self.offers(place, need) && self.legs(&[place]).is_some())
    }

    /// Panics unless the routes are over distinct sets, and each serves all it says at the cost it says.
    pub fn assert_valid(&self, routes: &[Route]) {
        let mut sets = BTreeSet::new();
        for route in routes {
            let stops = places(route);
            for (need, at) in self.served_at(&stops).into_iter().enumerate() {
                let claimed = (0..stops.len()).filter(|&at| route.stops[at].serves.contains(need));
                assert_eq!(claimed.map(Some).collect::<Vec<_>>(), [at], "need {need} of {route:?}");
            }
            assert!(self.all_legs(&stops).contains(&route.legs), "{route:?}");
            assert_eq!(route.cost, self.cost(&stops, &route.legs), "{route:?}");
            assert!(sets.insert(BTreeSet::from_iter(stops)), "the set of {route:?} repeats");
        }
    }
}
