//! The paged ranking of neighbours, against scoring every place as Algorithm 2 does.

use super::*;
use crate::network::testing::{all_pairs, seeded, small_network};
use crate::network::{PlaceId, UNREACHABLE};
use crate::search::kor_sp::neighbors::{Neighbors, State};
use crate::search::kor_sp::services::Services;
use crate::search::{NeedSet, Waypoint};

/// The first `count` neighbours, each with its distance, and the rounds that they took.
fn paged(
    town: &Town,
    errand: &Errand,
    from: Option<usize>,
    served: NeedSet,
    count: usize,
) -> (Vec<(usize, Cost)>, u32) {
    let place = from.map(PlaceId::at);
    let state = State {
        place,
        at: place.map_or(Waypoint::Origin, |place| Waypoint::Vertex(town.fixture.catalog.vertex(place))),
        served,
    };
    let (lookup, query) = (town.fixture.lookup(), town.query(errand));
    let services = Services::new(&query);
    let (mut neighbors, mut found) = (Neighbors::new(&lookup, &town.tables, &query, &services), Vec::new());
    while found.len() < count {
        match neighbors.nth(state, found.len()) {
            Ok(Some(next)) => found.push((next.state.place.unwrap().index(), next.cost)),
            Ok(None) => break,
            Err(unread) => neighbors.read(&[unread]).unwrap(),
        }
    }
    (found, lookup.rounds())
}

fn naive_look_ahead(network: &Network, costs: &[Vec<Cost>], place: usize, current: Option<usize>) -> Cost {
    let vertex = |place: usize| network.places[place].vertex.index();
    let others = (0..network.places.len()).filter(|&other| other != place && Some(other) != current);
    others
        .map(|other| costs[vertex(place)][vertex(other)])
        .filter(|&cost| cost < UNREACHABLE)
        .min()
        .unwrap_or(0)
}

/// Needs served after these stops.
fn served(judge: &Judge, stops: &[usize]) -> NeedSet {
    let served_at = judge.served_at(stops);
    NeedSet::all(served_at.len()).filter(|need| served_at[need].is_some())
}

fn naive(
    town: &Town,
    network: &Network,
    errand: &Errand,
    from: Option<usize>,
) -> (NeedSet, Vec<(usize, Cost)>) {
    let (judge, costs) = (Judge::new(network, errand), all_pairs(network));
    let (stops, mut scored) = (Vec::from_iter(from), Vec::new());
    let source = from.map_or(errand.origin, |place| network.places[place].vertex.index());
    let before = served(&judge, &stops);
    for (number, place) in network.places.iter().enumerate() {
        let cost = costs[source][place.vertex.index()];
        let gain = served(&judge, &[&stops[..], &[number]].concat()) - before;
        let similarity = |need: usize| {
            let offered = errand.needs[need].iter().filter(|keyword| place.keywords.contains(keyword));
            offered.map(|keyword| town.similarity(keyword)).fold(0.0, f64::max)
        };
        let gained = gain.iter();
        let semantic = gained.map(|need| (1.0 - similarity(need)) * f64::from(cost)).sum::<f64>();
        let estimate =
            f64::from(cost) + semantic + f64::from(naive_look_ahead(network, &costs, number, from));
        let is_last = errand.needs.len() - before.len() == 1;
        let score = if is_last { f64::from(cost) } else { estimate / gain.len() as f64 };
        let is_allowed = cost <= errand.max_cost.unwrap_or(UNREACHABLE - 1);
        scored.extend((!gain.is_empty() && is_allowed).then_some((score, number, cost)));
    }
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    (before, scored.into_iter().map(|(_, place, cost)| (place, cost)).collect())
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_look_ahead_is_the_nearest_other_place_but_the_current(network in small_network(12, 8)) {
        let (town, costs) = (Town::new(&network, 1), all_pairs(&network));
        for place in 0..network.places.len() {
            for current in (0..network.places.len()).map(Some).chain([None]) {
                let stored = town.tables.look_ahead(PlaceId::at(place), current.map(PlaceId::at));
                prop_assert_eq!(stored, naive_look_ahead(&network, &costs, place, current));
            }
        }
    }
}

#[test]
fn pages_give_the_order_of_scoring_every_place() {
    // Large enough that a need takes many pages.
    let network = grid(16);
    let towns = [1, 2].map(|shards| Town::new(&network, shards));
    let places = network.places.len();
    proptest!(seeded(25), |(errand in any_errand(places), from in proptest::option::of(0..places))| {
        let (served, expected) = naive(&towns[0], &network, &errand, from);
        for town in &towns {
            prop_assert_eq!(&paged(town, &errand, from, served, usize::MAX).0, &expected);
        }
    });
}

#[test]
fn near_neighbours_take_few_pages() {
    let (town, errand) = (Town::new(&grid(40), 1), errand("k0 k1 k2", 1));
    let rounds = |count| paged(&town, &errand, None, NeedSet::EMPTY, count).1;
    assert!(rounds(1) <= 2 && rounds(1) < rounds(100) && rounds(100) < rounds(usize::MAX));
    assert!(rounds(usize::MAX) <= 12, "pages grow, so all {} places take few rounds", 40 * 40);
}

#[test]
fn similarity_changes_the_order_of_neighbours() {
    // The look-ahead is 1 from both the theatre and the cinema.
    let roads = [(0, 1, 100), (0, 2, 120), (1, 3, 1), (2, 4, 1), (0, 5, 900)];
    let mut town = Town::new(
        &streets(&roads, &[(1, "theatre"), (2, "cinema"), (3, "bench"), (4, "bench"), (5, "bar")]),
        1,
    );
    let mut order = |needs: &str, similarity: f64| {
        let mut errand = errand(needs, 1);
        errand.needs[0].push("theatre".to_owned());
        town.similarities = vec![("theatre", similarity)];
        paged(&town, &errand, None, NeedSet::EMPTY, 2).0
    };
    assert_eq!(order("cinema bar", 0.9), [(0, 100), (1, 120)], "100 + 10 is less than 120");
    assert_eq!(order("cinema bar", 0.7), [(1, 120), (0, 100)], "100 + 30 is more");
    assert_eq!(order("cinema", 0.7), [(0, 100), (1, 120)], "the last need goes by distance alone");
}
