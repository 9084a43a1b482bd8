//! Roads that serve the ends of a trip, or customers, but not through traffic.

use crate::extract::{Map, street};
use crate::trips::{Town, at};

/// From node 1 to node 2 it is 1,200 m by street, or 400 m by the way under test, past node 5 in its middle.
fn short_cut(way: &str, node: &str) -> Map {
    let corners = Map::default().nodes(1, &[(0, 0), (400, 0), (0, 400), (400, 400)]).node(5, (200, 0), node);
    corners.way(1, &[1, 3, 4, 2], "highway=residential").way(2, &[1, 5, 2], way)
}

#[test]
fn a_way_that_is_not_for_everyone_is_no_short_cut() {
    for (profile, way, node, is_taken) in [
        ("car", "highway=residential", "", true),
        ("car", "highway=residential, access=private", "", false),
        ("car", "highway=residential", "barrier=gate, access=private", false),
        ("car", "highway=residential, access=destination", "", false),
        ("car", "highway=track, tracktype=grade1", "", false),
        ("car", "highway=residential, maxwidth=1.2", "", false),
        ("car", "highway=residential, width=5'", "", false),
        ("car", "highway=residential, maxwidth=2.1", "", true),
        ("car", "highway=residential", "barrier=height_restrictor, maxheight=1.2", false),
        ("foot", "highway=corridor", "door=hinged", true),
        ("foot", "highway=corridor", "door=hinged, access=private", false),
        ("foot", "highway=footway", "entrance=yes, access=no", false),
        ("foot", "highway=footway", "entrance=emergency", false),
        ("foot", "highway=steps, conveying=forward", "", true),
        ("foot", "highway=steps, conveying=backward", "", false),
        ("foot", "highway=steps, conveying=reversible", "", true),
        ("foot", "highway=steps, conveying=yes, oneway=-1", "", false),
        ("foot", "highway=path, sac_scale=hiking", "", true),
        ("foot", "highway=path, sac_scale=alpine_hiking, foot=designated", "", false),
        ("bicycle", "highway=path, sac_scale=alpine_hiking", "", false),
        ("foot", "highway=trunk", "", false),
        ("foot", "highway=trunk, sidewalk=left", "", true),
        ("foot", "highway=secondary, maxspeed=50 mph, sidewalk=no", "", false),
        ("foot", "highway=secondary, maxspeed=50", "", true),
    ] {
        let town = Town::of(&short_cut(way, node), profile);
        assert_eq!(
            town.meters((0, 20), (400, 20)),
            Some(if is_taken { 440.0 } else { 1160.0 }),
            "{profile}: {way} {node}"
        );
    }
}

#[test]
fn a_home_on_a_private_road_is_left_and_reached_by_the_better_end() {
    for (profile, way) in [
        ("car", "highway=residential, access=private"),
        ("car", "highway=track"),
        ("foot", "highway=path, sac_scale=alpine_hiking"),
    ] {
        let (town, home) = (Town::of(&short_cut(way, ""), profile), (150, 5));
        for (end, meters) in [((0, 100), 250.0), ((400, 100), 350.0), ((300, -5), 150.0)] {
            assert_eq!([town.meters(home, end), town.meters(end, home)], [Some(meters); 2], "{way} {end:?}");
        }
        assert_eq!(town.meters((0, 0), (400, 0)), Some(1200.0), "{way}: its gates are on the street");
    }
}

#[test]
fn a_private_road_costs_its_true_time() {
    let town = Town::of(&short_cut("highway=residential, access=private", ""), "foot");
    assert_eq!(town.seconds(at((100, 0)), at((0, 100))), 144.0);
}

#[test]
fn a_yard_behind_a_private_gate_is_left_by_the_gate_and_not_over_the_fence() {
    let drive = street()
        .node(3, (0, 10), "barrier=gate, access=private")
        .nodes(4, &[(0, 300), (1000, 340), (0, 340)]);
    let map = drive.way(2, &[1, 3, 4], "highway=service").way(3, &[2, 5, 6], "highway=residential");
    assert_eq!(Town::of(&map, "car").meters((5, 290), (100, 0)), Some(390.0));
}

#[test]
fn a_fast_road_is_walked_at_its_true_time_where_no_street_will_do() {
    let villages = street().nodes(3, &[(2000, 0), (3000, 0)]).way(2, &[3, 4], "highway=residential");
    let town = Town::of(&villages.way(3, &[2, 3], "highway=primary, maxspeed=100, sidewalk=no"), "foot");
    assert_eq!(town.seconds(at((0, 0)), at((3000, 0))), 2160.0);
}

#[test]
fn customers_pay_nothing_where_there_is_no_short_cut() {
    let to_the_lot = |nodes: &[i64], tags| {
        let corners = Map::default().nodes(1, &[(0, 0), (100, 0), (200, 0), (900, 0), (100, 50), (200, 50)]);
        let map = corners.way(1, &[1, 2, 3, 4], "highway=residential").way(2, nodes, tags);
        Town::of(&map, "car").seconds(at((0, 0)), at((150, 50)))
    };
    for nodes in [&[2, 5, 6][..], &[2, 5, 6, 3]] {
        assert_eq!(
            to_the_lot(nodes, "highway=service, access=customers"),
            to_the_lot(nodes, "highway=service")
        );
    }
}
