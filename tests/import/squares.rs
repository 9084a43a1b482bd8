//! Walking across pedestrian squares.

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
