//! Walking across pedestrian squares.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::cost;
use crate::extract::Map;
use crate::trips::Town;

/// Streets end at nodes 1 and 2, on opposite sides of a square of 200 m with the corners 11 to 14.
fn approaches() -> Map {
    let ends = Map::default().nodes(1, &[(0, 0), (200, 0), (-500, 0), (700, 0)]);
    let streets = ends.way(1, &[3, 1], "highway=residential").way(2, &[2, 4], "highway=residential");
    streets.nodes(11, &[(0, -100), (200, -100), (200, 100), (0, 100)])
}

const AROUND: [i64; 7] = [11, 12, 2, 13, 14, 1, 11];

fn across(map: &Map, profile: &str) -> Option<f64> {
    Town::of(map, profile).meters((-10, 0), (210, 0)).map(|meters| meters - 20.0)
}

#[test]
fn a_square_is_crossed_and_a_ring_of_footway_is_not() {
    let square = approaches().way(3, &AROUND, "highway=pedestrian, area=yes");
    assert_eq!(
        ["foot", "bicycle", "car"].map(|profile| across(&square, profile)),
        [Some(200.0), Some(200.0), None]
    );
    assert_eq!(across(&approaches().way(3, &AROUND, "highway=pedestrian"), "foot"), Some(400.0));
}

#[test]
fn a_multipolygon_is_crossed_around_what_stands_on_it() {
    let halves = || approaches().way(3, &AROUND[..4], "").way(4, &AROUND[3..], "");
    let tags = "type=multipolygon, highway=pedestrian";
    assert_eq!(across(&halves().relation(1, "outer=w3 outer=w4", tags), "foot"), Some(200.0));
    let hall =
        halves().nodes(21, &[(40, -30), (160, -30), (160, 60), (40, 60)]).way(5, &[21, 22, 23, 24, 21], "");
    assert_eq!(
        across(&hall.relation(1, "outer=w3 outer=w4 inner=w5", tags), "foot"),
        Some(50.0 + 120.0 + 50.0)
    );
}

#[test]
fn a_walk_does_not_leave_a_square_that_bends() {
    let notched = approaches().node(15, (100, -75), "").way(
        3,
        &[11, 12, 2, 13, 15, 14, 1, 11],
        "highway=footway, area=yes",
    );
    assert_eq!(across(&notched, "foot"), Some(250.0));
}

#[test]
fn a_clipped_square_is_walked_along_what_is_left_of_its_outline() {
    let clipped = approaches().way(3, &[11, 12, 2, 13, 99, 14, 1, 11], "highway=pedestrian, area=yes");
    assert_eq!(across(&clipped, "foot"), Some(400.0));
}

/// The spot that is so many metres round a square of 100 m from its south-west corner.
fn on_the_outline(meters: i32) -> (i32, i32) {
    let along = meters % 100;
    [(along, 0), (100, along), (100 - along, 100), (0, 100 - along)][meters as usize / 100]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_walk_between_any_two_entries_is_nearly_straight(entries in proptest::collection::btree_set(1..400, 2..10)) {
        let mut ring = entries.clone();
        ring.extend([0, 100, 200, 300]);
        let mut map = ring.iter().fold(Map::default(), |map, &at| map.node((at + 1).into(), on_the_outline(at), ""));
        let ids: Vec<i64> = ring.iter().chain(&[0]).map(|&at| (at + 1).into()).collect();
        map = map.way(1, &ids, "highway=pedestrian, area=yes");
        for &at in &entries {
            let (id, (east, north)) = (i64::from(at + 1000), on_the_outline(at));
            map = map.node(id, (2 * east - 50, 2 * north - 50), "").way(id, &[(at + 1).into(), id], "highway=footway");
        }
        let network = map.network("foot");
        for (from, to) in entries.iter().flat_map(|&from| entries.range(..from).map(move |&to| (from, to))) {
            let (a, b) = (on_the_outline(from), on_the_outline(to));
            let straight = f64::from(a.0 - b.0).hypot(f64::from(a.1 - b.1));
            let walked = cost(&network, &(from + 1).to_string(), &(to + 1).to_string()).unwrap() * 5.0 / 3.6;
            // Each edge's cost is rounded to a tenth of a second.
            prop_assert!((straight - 0.5..1.05 * straight + 3.5).contains(&walked), "{walked} m for {straight} m");
        }
    }
}
