//! What every bound of the search rests on, on imported maps: adding a stop never makes a route cheaper.

use korsp::api::{FindRoutesRequest, Location, Need};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::extract::Map;
use crate::trips::{Town, at};

/// Junctions along each side of the town, and the metres between them.
const SIDE: i64 = 4;
const BLOCK: i32 = 120;
const KINDS: [&str; 4] = ["cafe", "bakery", "park", "parking"];

const WAYS: &[&str] = &[
    "highway=residential",
    "highway=residential",
    "highway=residential",
    "highway=residential",
    "highway=secondary",
    "highway=residential, oneway=yes",
    "highway=residential, access=private",
    "highway=service, access=customers",
    "highway=track",
    "highway=primary, tunnel=yes",
    "highway=trunk",
    "route=ferry",
];
const MIDWAY: &[&str] = &["", "", "", "", "", "", "barrier=gate, access=private", "barrier=bollard"];
const DOORS: &[&str] = &["", "entrance=main", "entrance=yes", "barrier=gate"];
const AREAS: &[&str] = &["shop=bakery, building=yes", "leisure=park", "amenity=parking"];

#[derive(Clone, Debug)]
struct Plan {
    /// For each of [`streets`], its tags and those of the node in its middle.
    ways: Vec<(&'static str, &'static str)>,
    /// A street, which of the others at its end the turn leads into, and the kind.
    restrictions: Vec<(usize, usize, &'static str)>,
    /// A block, the tags of the area in it, and those of a node on each side.
    areas: Vec<((i32, i32), &'static str, Vec<&'static str>)>,
    cafes: Vec<(i32, i32)>,
}

fn position(junction: i64) -> (i32, i32) {
    ((junction % SIDE) as i32 * BLOCK, (junction / SIDE) as i32 * BLOCK)
}

fn streets() -> Vec<[i64; 2]> {
    let east = (0..SIDE * SIDE)
        .filter(|junction| junction % SIDE + 1 < SIDE)
        .map(|junction| [junction, junction + 1]);
    east.chain((0..SIDE * (SIDE - 1)).map(|junction| [junction, junction + SIDE])).collect()
}

fn spot() -> impl Strategy<Value = (i32, i32)> {
    let span = || -20..(SIDE as i32 - 1) * BLOCK + 20;
    prop_oneof![4 => (span(), span()), 1 => (0..SIDE * SIDE).prop_map(position)]
}

fn plan() -> impl Strategy<Value = Plan> {
    let (count, block) = (streets().len(), || 0..SIDE as i32 - 1);
    (
        vec((select(WAYS), select(MIDWAY)), count),
        vec((0..count, 0..4usize, select(&["no_left_turn", "only_straight_on"][..])), 0..6),
        vec(((block(), block()), select(AREAS), vec(select(DOORS), 4)), 2..5),
        vec(spot(), 1..4),
    )
        .prop_map(|(ways, restrictions, areas, cafes)| Plan { ways, restrictions, areas, cafes })
}

impl Plan {
    fn map(&self) -> Map {
        let (streets, mut map) = (streets(), Map::default());
        for junction in 0..SIDE * SIDE {
            map = map.node(junction + 1, position(junction), "");
        }
        for ((id, [from, to]), (tags, midway)) in (100..).zip(&streets).zip(&self.ways) {
            let (a, b) = (position(*from), position(*to));
            map = map.node(id, (a.0.midpoint(b.0), a.1.midpoint(b.1)), midway).way(
                id,
                &[from + 1, id, to + 1],
                tags,
            );
        }
        for (id, &(from, choice, kind)) in (1..).zip(&self.restrictions) {
            let via = streets[from][1];
            let exits: Vec<_> = (0..streets.len()).filter(|&street| streets[street].contains(&via)).collect();
            let members =
                format!("from=w{} via=n{} to=w{}", 100 + from, via + 1, 100 + exits[choice % exits.len()]);
            map = map.relation(id, &members, &format!("type=restriction, restriction={kind}"));
        }
        for (id, ((column, row), tags, doors)) in (1000..).step_by(10).zip(&self.areas) {
            let sides = [(60, 10), (110, 60), (60, 110), (10, 60)];
            for ((node, (east, north)), door) in (id..).zip(sides).zip(doors) {
                map = map.node(node, (column * BLOCK + east, row * BLOCK + north), door);
            }
            map = map.way(id, &[id, id + 1, id + 2, id + 3, id], tags);
        }
        (2000..).zip(&self.cafes).fold(map, |map, (id, &spot)| map.node(id, spot, "amenity=cafe"))
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 120,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    })]

    #[test]
    fn adding_a_stop_never_makes_a_route_cheaper(
        plan in plan(),
        profile in select(&["car", "car", "bicycle", "foot"][..]),
        (from, to, friend) in (spot(), spot(), spot()),
    ) {
        let network = plan.map().network(profile);
        let places = network.places.clone();
        let kinds = KINDS.into_iter().filter(|kind| places.iter().any(|place| place.keywords[0] == *kind));
        let mut all_needs: Vec<_> = kinds.map(|kind| Need { keywords: vec![kind.to_owned()], ..Need::default() }).collect();
        all_needs.push(Need { at: vec![at(friend)], ..Need::default() });
        let (town, count) = (Town::new(network), all_needs.len());
        let route = |subset: usize| {
            let needs = (0..count).filter(|bit| subset >> bit & 1 == 1).map(|bit| all_needs[bit].clone()).collect();
            town.best(&FindRoutesRequest { origin: Some(at(from)), destination: Some(at(to)), needs, ..Default::default() })
        };
        let routes: Vec<_> = (0..1 << count).map(route).collect();
        let cost = |subset: usize| routes[subset].as_ref().map_or(f64::INFINITY, |route| route.cost);
        for (subset, bit) in (0..routes.len()).flat_map(|subset| (0..count).map(move |bit| (subset, bit))) {
            let (without, with) = (cost(subset), cost(subset | 1 << bit));
            prop_assert!(with >= without, "{without} fell to {with} when {:?} was added to {subset:b}", all_needs[bit]);
        }

        // A matrix takes the best entrance for each pair, where a visit must leave by the one it came in by.
        let without_the_friend = &routes[..routes.len() / 2];
        for route in without_the_friend.iter().flatten() {
            let stops = route.stops.iter().map(|stop| {
                let id = &stop.place.as_ref().unwrap().id;
                (Location::place(id), places.iter().any(|place| place.id == *id && place.entrances.len() == 1))
            });
            let waypoints: Vec<_> = [(at(from), true)].into_iter().chain(stops).chain([(at(to), true)]).collect();
            for (leg, ends) in route.legs.iter().zip(waypoints.windows(2)) {
                let matrix = town.seconds(ends[0].0.clone(), ends[1].0.clone());
                let holds = if ends[0].1 && ends[1].1 { leg.cost == matrix } else { leg.cost >= matrix };
                prop_assert!(holds, "a leg of {} against {matrix} in {route:?}", leg.cost);
            }
        }
    }
}
