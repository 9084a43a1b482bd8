//! Turn restrictions, and places among them.

use crate::cost;
use crate::extract::Map;

const ROAD: &str = "highway=residential";

/// Node 1 is the crossing. Ways 2 to 5 lead to nodes 2 to 5: south, west, north and east, 200 m off.
fn crossing(members: &str, tags: &str) -> Map {
    let map = Map::default().nodes(1, &[(0, 0), (0, -200), (-200, 0), (0, 200), (200, 0)]);
    (2..=5).fold(map, |map, arm| map.way(arm, &[1, arm], ROAD)).relation(1, members, tags)
}

/// The ends that are reached from one end without a detour.
fn direct(map: &Map, profile: &str, from: &str) -> String {
    let (network, limit) = (map.network(profile), if profile == "car" { 70.0 } else { 110.0 });
    ["2", "3", "4", "5"]
        .into_iter()
        .filter(|&to| to != from && cost(&network, from, to).unwrap() < limit)
        .collect()
}

/// One-way roads 1-2 and 5-6 run side by side. Ways 3 and 4 link them through 2, 3 and 6, drawn
/// towards each other. The second road goes on to 7, and a street leaves it for 8.
fn link(tags: &str) -> Map {
    let map = Map::default()
        .nodes(1, &[(0, 0), (200, 0), (200, 20), (400, 0), (400, 40), (200, 40), (0, 40), (200, 240)]);
    let one_way = "highway=residential, oneway=yes";
    let map =
        map.way(1, &[1, 2], one_way).way(2, &[2, 4, 5], one_way).way(3, &[2, 3], ROAD).way(4, &[6, 3], ROAD);
    let map =
        map.way(5, &[5, 6], one_way).way(6, &[6, 7], one_way).way(7, &[6, 8], ROAD).way(8, &[7, 1], one_way);
    map.way(9, &[9, 2], ROAD).node(9, (200, -200), "").relation(1, "from=w1 via=w4 via=w3 to=w6", tags)
}

#[test]
fn a_restriction_at_a_node_binds_the_traffic_it_names() {
    for (tags, car, bicycle) in [
        ("type=restriction, restriction=no_left_turn", "45", "45"),
        ("type=restriction, restriction=only_left_turn", "3", "3"),
        ("type=restriction, restriction=no_left_turn, except=psv;bicycle", "45", "345"),
        ("type=restriction, restriction=no_left_turn, except=motorcar", "345", "45"),
        ("type=restriction, restriction:motorcar=no_left_turn", "45", "345"),
        ("type=restriction, restriction:hgv=no_left_turn", "345", "345"),
        ("type=restriction:bicycle, restriction=no_left_turn", "345", "45"),
        ("type=restriction, restriction:conditional=no_left_turn @ (07:00-09:00)", "345", "345"),
        ("type=restriction, restriction=no_left_turn_on_red", "345", "345"),
    ] {
        let map = crossing("from=w2 via=n1 to=w3", tags);
        assert_eq!([direct(&map, "car", "2"), direct(&map, "bicycle", "2")], [car, bicycle], "{tags}");
        assert_eq!(direct(&map, "car", "4"), "235");
        assert_eq!(cost(&map.network("foot"), "2", "3"), Some(288.0));
    }
}

#[test]
fn no_entry_binds_several_roads() {
    let map = crossing("from=w2 from=w4 via=n1 to=w3", "type=restriction, restriction=no_entry");
    assert_eq!(["2", "4", "5"].map(|from| direct(&map, "car", from)), ["45", "25", "234"]);
}

#[test]
fn a_broken_restriction_is_reported_and_traps_nobody() {
    for (members, reason) in [
        ("from=w2 via=n1 to=w99", "outside the extract"),
        ("from=w2 via=n4 to=w3", "cannot be travelled in a row"),
        ("from=w2 to=w3", "malformed"),
    ] {
        let map = crossing(members, "type=restriction, restriction=only_left_turn");
        assert_eq!(direct(&map, "car", "2"), "345");
        assert!(map.summary("car").contains(reason), "{members}");
    }
}

#[test]
fn a_restriction_over_via_ways_binds_only_the_whole_manoeuvre() {
    let [free, no, only] = ["", "restriction=no_u_turn", "restriction=only_u_turn"]
        .map(|kind| link(&format!("type=restriction, {kind}")).network("car"));
    assert!(cost(&no, "1", "7") > cost(&free, "1", "7").map(|seconds| seconds + 25.0));
    for (from, to) in [("1", "8"), ("9", "7"), ("1", "5")] {
        assert_eq!(cost(&no, from, to), cost(&free, from, to), "{from} to {to}");
    }
    assert_eq!(cost(&only, "1", "7"), cost(&free, "1", "7"));
    assert_eq!(cost(&only, "9", "8"), cost(&free, "9", "8"));
    assert_eq!(cost(&only, "1", "8"), None);
}

#[test]
fn turning_round_just_past_the_junction_is_not_free() {
    let map = crossing("from=w2 via=n1 to=w3", "type=restriction, restriction=no_left_turn");
    let network = map.node(6, (7, 7), "").way(6, &[1, 6], ROAD).network("car");
    assert!(cost(&network, "2", "3") > Some(60.0 + 30.0));
}

#[test]
fn a_place_at_a_restriction_opens_no_turn_and_is_still_reached() {
    let at_node = || crossing("from=w2 via=n1 to=w3", "type=restriction, restriction=no_left_turn");
    let over_ways = || link("type=restriction, restriction=no_u_turn");
    let cases: [(&dyn Fn() -> Map, _, _, _); 2] = [
        (&at_node, "2", "3", [(0, 0), (3, 10), (-10, 3), (3, -10)]),
        (&over_ways, "1", "7", [(200, 0), (203, 10), (200, 20), (197, 35)]),
    ];
    for (map, from, to, spots) in cases {
        let legal = cost(&map().network("car"), from, to).unwrap();
        for spot in spots {
            let network = map().node(50, spot, "amenity=cafe").network("car");
            assert_eq!(cost(&network, from, to), Some(legal), "{spot:?}");
            assert!(
                cost(&network, from, "n50").unwrap() + cost(&network, "n50", to).unwrap() >= legal - 1e-6
            );
        }
    }
}

#[test]
fn a_place_far_from_the_junction_is_left_in_either_direction() {
    let map = crossing("from=w2 via=n1 to=w3", "type=restriction, restriction=no_left_turn");
    let network = map.node(50, (100, 5), "amenity=cafe").network("car");
    for end in ["1", "5"] {
        assert_eq!([cost(&network, end, "n50"), cost(&network, "n50", end)], [Some(15.0); 2]);
    }
}
