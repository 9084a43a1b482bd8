//! Where one leaves the road for a place, and what the walk to its door costs.

use korsp::internals::network::Network;

use crate::extract::{METERS_PER_DEGREE, Map, street};
use crate::{place, read};

/// The metres east and north of each entrance, and from there to the place, in order.
fn entrances(network: &Network, id: &str) -> Vec<[i32; 3]> {
    let describe = |entrance: &korsp::internals::network::Entrance| {
        let point = network.points[entrance.vertex.index()];
        [point.lon() * METERS_PER_DEGREE, point.lat() * METERS_PER_DEGREE, entrance.meters.into()]
            .map(|it| it.round() as i32)
    };
    let mut all: Vec<_> = place(network, id).entrances.iter().map(describe).collect();
    all.sort_unstable();
    all
}

/// Way 9 lies between the street and another 230 m north. It has a node in the middle of its south side,
/// 20 m from the one, and of its north side, 10 m from the other.
fn block(area: &str, south: &str, north: &str) -> Map {
    let streets = street().nodes(3, &[(1000, 230), (0, 230)]).way(2, &[2, 3, 4], "highway=residential");
    let corners = streets.nodes(11, &[(100, 20), (300, 20), (300, 220), (100, 220)]);
    corners.node(15, (200, 20), south).node(16, (200, 220), north).way(9, &[11, 15, 12, 13, 16, 14, 11], area)
}

const SOUTH: [i32; 3] = [200, 0, 20];
const NORTH: [i32; 3] = [200, 230, 10];

#[test]
fn the_walk_from_the_road_is_priced_whatever_the_profile() {
    for profile in ["car", "bicycle", "foot"] {
        let network = street().node(3, (100, 900), "amenity=cafe").network(profile);
        assert_eq!(entrances(&network, "n3"), [[100, 0, 900]]);
        assert_eq!(place(&network, "n3").entrances[0].cost, 648.0);
    }
}

#[test]
fn on_a_list_of_edges_the_walk_is_priced_where_costs_are_times() {
    let files: [&[u8]; 3] = [
        b"from,to,cost\na,b,10\n",
        b"id,lat,lon\na,0,0\nb,0,0.01\n",
        b"id,keywords,lat,lon,vertex\nhut,cafe,0.0044966,0.005,\nkiosk,cafe,0.001,0,a\n",
    ];
    for (unit, cost) in [("minutes", 6.0), ("seconds", 360.0), ("km", 0.0)] {
        let network = read(files, |tables| tables.cost_unit = unit.to_owned()).unwrap();
        let [entrance] = place(&network, "hut").entrances[..] else { panic!("{unit}") };
        assert_eq!((entrance.cost, entrance.meters.round()), (cost, 500.0), "{unit}");
        assert!(place(&network, "kiosk").entrances.is_empty());
    }
}

#[test]
fn an_area_is_entered_by_its_doors_or_gates_or_else_its_outline() {
    let (shop, park) = ("shop=supermarket, building=yes", "leisure=park");
    for (area, south, north, expected) in [
        (shop, "entrance=main", "entrance=yes", &[SOUTH][..]),
        (shop, "entrance=yes", "entrance=yes", &[SOUTH, NORTH]),
        (shop, "entrance=yes", "entrance=emergency", &[SOUTH]),
        (shop, "entrance=yes", "entrance=main, access=private", &[SOUTH]),
        (shop, "", "", &[NORTH]),
        (park, "entrance=main", "barrier=gate", &[SOUTH, NORTH]),
        (park, "barrier=gate", "barrier=gate, locked=yes", &[SOUTH]),
        ("amenity=parking", "barrier=lift_gate", "entrance=main", &[SOUTH]),
    ] {
        assert_eq!(
            entrances(&block(area, south, north).network("car"), "w9"),
            expected,
            "{area}: {south} / {north}"
        );
    }
}

#[test]
fn a_building_with_one_door_stands_at_it() {
    let network = block("shop=mall, building=yes", "entrance=main", "").network("car");
    assert_eq!((place(&network, "w9").point.unwrap().lat() * METERS_PER_DEGREE).round(), 20.0);
}

#[test]
fn a_node_takes_the_doors_of_the_building_that_it_repeats() {
    let map = block("shop=mall, building=yes", "entrance=main", "").node(20, (200, 200), "shop=mall");
    assert_eq!(entrances(&map.network("car"), "n20"), [SOUTH]);
}

#[test]
fn an_open_park_is_entered_from_each_side_but_in_few_places() {
    let found = entrances(&block("leisure=park", "", "").network("foot"), "w9");
    assert!(
        found.len() <= 6 && [0, 230].iter().all(|north| found.iter().any(|it| it[1] == *north)),
        "{found:?}"
    );
}

#[test]
fn a_path_into_a_park_is_as_good_as_a_gate() {
    let map = block("leisure=park", "barrier=gate", "").node(5, (200, 180), "").way(
        3,
        &[4, 16, 5],
        "highway=footway",
    );
    assert_eq!(entrances(&map.network("foot"), "w9"), [SOUTH, [200, 220, 0]]);
}

#[test]
fn a_car_park_is_driven_into() {
    let map = block("amenity=parking", "", "").node(5, (200, 100), "").way(3, &[1, 15, 5], "highway=service");
    assert_eq!(entrances(&map.network("car"), "w9"), [[200, 100, 0]]);
}

#[test]
fn a_door_is_not_reached_through_its_own_building() {
    let lane = street().nodes(3, &[(1000, 55), (0, 55)]).way(2, &[2, 3, 4], "highway=service");
    let walls =
        lane.nodes(11, &[(100, 30), (300, 30), (300, 50), (100, 50)]).node(15, (200, 30), "entrance=main");
    let map = walls.way(9, &[11, 15, 12, 13, 14, 11], "shop=books, building=yes");
    assert_eq!(entrances(&map.network("car"), "w9"), [[200, 0, 30]]);
}

#[test]
fn a_place_keeps_to_its_level() {
    let passage =
        || street().nodes(3, &[(0, 12), (1000, 12)]).way(2, &[1, 3, 4], "highway=corridor, level=-1");
    for (level, expected) in [("", [500, 0, 10]), ("level=-1", [500, 12, 2]), ("level=3", [500, 0, 10])] {
        let map = passage().node(5, (500, 10), &format!("shop=kiosk, {level}"));
        assert_eq!(entrances(&map.network("foot"), "n5"), [expected], "{level}");
    }
}
