//! Queries in a network's own terms, and random ones.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;

use crate::builder::testing::Fixture;
use crate::catalog::Condition;
use crate::network::testing::{KEYWORDS, small_network};
use crate::network::{Cost, Entrance, Network, PlaceId, UNREACHABLE, VertexId};
use crate::search::{Atlas, End, Need, Query};

#[derive(Clone, Debug, Default)]
pub struct Errand {
    pub origin: usize,
    pub destination: Option<usize>,
    /// For each need, the keywords that serve it.
    pub needs: Vec<Vec<String>>,
    /// The needs that name their places instead.
    pub at: BTreeMap<usize, Vec<usize>>,
    /// The needs that take only places with the attribute `step_free`.
    pub step_free: BTreeSet<usize>,
    pub avoided: Vec<usize>,
    pub precedences: Vec<(usize, usize)>,
    pub k: usize,
    pub max_cost: Option<Cost>,
    pub stop_cost: Cost,
    pub min_difference: f64,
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
            (network, Errand { origin, destination, needs, precedences, k, max_cost, ..Errand::default() })
        },
    )
}

/// A [`small_case`] with doors, second entrances, and every way of choosing among places.
pub fn choosy_case(max_places: usize, max_needs: usize) -> impl Strategy<Value = (Network, Errand)> {
    let doors = prop_oneof![3 => vec((0..99usize, 0..4u32), 0), 3 => vec((0..99usize, 0..4u32), 1..3)];
    let places = vec((doors, any::<bool>()), max_places);
    let needs =
        vec((proptest::option::weighted(0.2, vec(0..99usize, 1..4)), prop::bool::weighted(0.2)), max_needs);
    let stop_cost = prop_oneof![Just(0), 1..12u32];
    let min_difference = prop::sample::select(vec![0.0, 0.0, 0.2, 0.5, 0.7, 1.0]);
    let choices = (needs, vec(0..99usize, 0..2), stop_cost, min_difference);
    (small_case(max_places, max_needs), places, choices).prop_map(
        |((mut network, mut errand), places, choices)| {
            let (vertex_count, place_count) = (network.vertex_count(), network.places.len());
            for (place, (doors, is_step_free)) in network.places.iter_mut().zip(places) {
                let doors: BTreeMap<_, _> =
                    doors.into_iter().map(|(at, walk)| (at % vertex_count, walk)).collect();
                let entrance =
                    |(at, walk)| Entrance { vertex: VertexId::at(at), cost: f64::from(walk), meters: 1.0 };
                place.entrances = doors.into_iter().map(entrance).collect();
                place.vertex = place.entrances.first().map_or(place.vertex, |entrance| entrance.vertex);
                place.attributes = is_step_free.then_some(("step_free", "yes")).into_iter().collect();
            }
            let (needs, avoided, stop_cost, min_difference) = choices;
            let existing =
                |numbers: Vec<usize>| numbers.iter().filter_map(|n| n.checked_rem(place_count)).collect();
            for (need, (at, is_step_free)) in needs.into_iter().enumerate().take(errand.needs.len()) {
                match at {
                    Some(at) => drop(errand.at.insert(need, existing(at))),
                    None => errand.step_free.extend(is_step_free.then_some(need)),
                }
            }
            (network, Errand { avoided: existing(avoided), stop_cost, min_difference, ..errand })
        },
    )
}

impl Errand {
    /// The places that are the only one that some need names.
    pub fn fixed(&self) -> impl Iterator<Item = usize> {
        self.at.values().filter(|places| places.len() == 1).map(|places| places[0])
    }

    pub fn query<'a>(&self, fixture: &'a Fixture) -> Query<'a> {
        let end = |vertex| End::at(fixture.streets.position_of_vertex(fixture.vertex(vertex)));
        let atlas =
            Atlas::new(&fixture.catalog, &fixture.streets, end(self.origin), self.destination.map(end));
        let needs = (0..self.needs.len()).map(|need| self.need(need, fixture)).collect();
        let avoided: BTreeSet<_> = self.avoided.iter().copied().map(PlaceId::at).collect();
        Query {
            precedences: self.precedences.clone(),
            k: self.k,
            below: self.max_cost.map_or(UNREACHABLE, |cost| cost + 1),
            stop_cost: self.stop_cost,
            min_difference: self.min_difference,
            fixed: self.fixed().map(PlaceId::at).collect(),
            ..Query::new(&fixture.lookup(), atlas, needs, avoided.into_iter().collect()).unwrap()
        }
    }

    fn need(&self, need: usize, fixture: &Fixture) -> Need {
        if let Some(places) = self.at.get(&need) {
            return Need::at(places.iter().copied().map(PlaceId::at).collect());
        }
        let known: BTreeSet<_> =
            self.needs[need].iter().filter_map(|keyword| fixture.keyword(keyword)).collect();
        let step_free = Condition { attribute: "step_free".to_owned(), ..Condition::default() };
        let conditions = Vec::from_iter(self.step_free.contains(&need).then_some(step_free));
        match fixture.finder.select(known.iter().copied().collect(), &conditions) {
            Ok(places) => Need::matching(
                known.into_iter().map(|keyword| (keyword, 1.0)).collect(),
                places,
                &fixture.catalog,
            ),
            Err(_) => Need::at(Vec::new()),
        }
    }
}
