//! The definition of an answer, by brute force. It shares no logic with the searches that it checks.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use proptest::collection::vec;
use proptest::prelude::*;

use super::{Budget, Need, Query, Route};
use crate::builder::testing::Fixture;
use crate::network::testing::{KEYWORDS, all_pairs, small_network};
use crate::network::{Cost, Network, UNREACHABLE};

/// A query in the network's own terms.
#[derive(Clone, Debug, Default)]
pub struct Errand {
    pub origin: usize,
    pub destination: Option<usize>,
    /// For each need, the keywords that serve it.
    pub needs: Vec<Vec<String>>,
    pub precedences: Vec<(usize, usize)>,
    pub k: usize,
    pub max_cost: Option<Cost>,
}

/// Open routes, round trips and destinations, with and without precedences.
pub fn small_case(max_places: usize, max_needs: usize) -> impl Strategy<Value = (Network, Errand)> {
    let need = prop_oneof![4 => vec(0..KEYWORDS, 1), 1 => vec(0..KEYWORDS, 2)];
    let pairs = prop_oneof![vec((0..16usize, 0..16usize), 0), vec((0..16usize, 0..16usize), 1..7)];
    let k = prop_oneof![1..6usize, Just(1_000)];
    let query = (
        0..99usize,
        0..3,
        0..99usize,
        vec(need, 1..=max_needs),
        pairs,
        k,
        proptest::option::weighted(0.2, 0..40u32),
    );
    (small_network(9, max_places), query).prop_map(
        |(network, (origin, kind, end, needs, pairs, k, max_cost))| {
            let (origin, end) = (origin % network.vertex_count(), end % network.vertex_count());
            // Pairs that rise within one rotation of the needs cannot form a cycle.
            let pairs = pairs.iter().map(|(a, b)| (a % needs.len(), b % needs.len())).filter(|(a, b)| a != b);
            let precedences = pairs
                .map(|(a, b)| ((a.min(b) + end) % needs.len(), (a.max(b) + end) % needs.len()))
                .collect();
            let needs = needs
                .iter()
                .map(|numbers| numbers.iter().map(|number| format!("k{number}")).collect())
                .collect();
            let destination = [None, Some(origin), Some(end)][kind as usize];
            (network, Errand { origin, destination, needs, precedences, k, max_cost })
        },
    )
}

pub fn ample_budget() -> Budget<'static> {
    Budget {
        deadline: Instant::now() + Duration::from_secs(600),
        memory_bytes: 1 << 30,
        cancelled: &|| false,
        may_hold: &|_| true,
    }
}

impl Errand {
    pub fn query(&self, fixture: &Fixture) -> Query {
        let need = |keywords: &Vec<String>| {
            let known: BTreeSet<_> = keywords.iter().filter_map(|keyword| fixture.keyword(keyword)).collect();
            Need { keywords: known.into_iter().map(|keyword| (keyword, 1.0)).collect() }
        };
        Query {
            ends: fixture.ends(self.origin, self.destination),
            needs: self.needs.iter().map(need).collect(),
            precedences: self.precedences.clone(),
            k: self.k,
            below: self.max_cost.map_or(UNREACHABLE, |cost| cost + 1),
        }
    }
}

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
        self.errand.needs[need].iter().any(|keyword| self.network.places[place].keywords.contains(keyword))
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

    /// `None` if some leg has no path.
    pub fn legs(&self, stops: &[usize]) -> Option<Vec<Cost>> {
        let vertices = stops.iter().map(|&place| self.network.places[place].vertex.index());
        let path: Vec<_> =
            [self.errand.origin].into_iter().chain(vertices).chain(self.errand.destination).collect();
        path.windows(2)
            .map(|leg| Some(self.costs[leg[0]][leg[1]]).filter(|&cost| cost < UNREACHABLE))
            .collect()
    }

    /// Every set of places that has a route within the errand's cap, with the cost of its cheapest.
    pub fn all_routes(&self) -> BTreeMap<BTreeSet<usize>, Cost> {
        let (mut routes, mut unfinished) = (BTreeMap::new(), vec![Vec::new()]);
        while let Some(stops) = unfinished.pop() {
            let Some(cost) = self.legs(&stops).map(|legs| legs.iter().sum::<Cost>()) else { continue };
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

    /// The costs of the true answer.
    pub fn top_costs(&self) -> Vec<Cost> {
        let mut costs: Vec<_> = self.all_routes().into_values().collect();
        costs.sort_unstable();
        costs.truncate(self.errand.k);
        costs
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
                let claimed = (0..stops.len()).filter(|&at| route.stops[at].serves & 1 << need != 0);
                assert_eq!(claimed.map(Some).collect::<Vec<_>>(), [at], "need {need} of {route:?}");
            }
            assert_eq!(self.legs(&stops).as_ref(), Some(&route.legs), "{route:?}");
            assert_eq!(route.cost, route.legs.iter().sum::<Cost>(), "{route:?}");
            assert!(sets.insert(BTreeSet::from_iter(stops)), "the set of {route:?} repeats");
        }
    }
}

pub fn places(route: &Route) -> Vec<usize> {
    route.stops.iter().map(|stop| stop.place.index()).collect()
}
