//! Who may use a way or pass a node, in which direction, and how fast.

use crate::extract::{Map, read, street};
use crate::{Folder, assert_refused, cost};

const PROFILES: [&str; 3] = ["car", "bicycle", "foot"];

/// The seconds there and back along a kilometre of way with a node in its middle.
fn seconds(profile: &str, way: &str, node: &str) -> [Option<f64>; 2] {
    let map = street().nodes(3, &[(0, 500), (1000, 500)]).node(5, (500, 500), node).way(2, &[3, 5, 4], way);
    let network = map.network(profile);
    [cost(&network, "3", "4"), cost(&network, "4", "3")]
}

/// Who can pass through.
fn users(way: &str, node: &str) -> String {
    // Between two streets, so that a way which serves only the ends of a trip does not count.
    let ends = Map::default().nodes(1, &[(-2000, 0), (3000, 0), (0, 0), (1000, 0)]).node(5, (500, 0), node);
    let map = ends.way(1, &[1, 3], "highway=residential").way(2, &[3, 5, 4], way).way(
        3,
        &[4, 2],
        "highway=residential",
    );
    let passes = |profile: &&str| cost(&map.network(profile), "1", "2").is_some();
    PROFILES.into_iter().filter(passes).collect::<Vec<_>>().join(" ")
}

fn km_per_hour(profile: &str, way: &str) -> [f64; 2] {
    seconds(profile, way, "").map(|seconds| seconds.map_or(0.0, |seconds| (3600.0 / seconds).round()))
}

#[test]
fn the_most_specific_access_tag_decides() {
    for (way, expected) in [
        ("highway=residential", "car bicycle foot"),
        ("highway=residential, access=no", ""),
        ("highway=residential, access=no, foot=yes", "foot"),
        ("highway=residential, access=private", ""),
        ("highway=residential, access=private, motorcar=permissive", "car"),
        ("highway=residential, vehicle=no", "foot"),
        ("highway=residential, vehicle=no, bicycle=yes", "bicycle foot"),
        ("highway=residential, motor_vehicle=agricultural;forestry", "bicycle foot"),
        ("highway=residential, motor_vehicle=delivery;destination", "car bicycle foot"),
        ("highway=residential, access=no, motorcar=unknown", ""),
        ("highway=residential, vehicle:forward=no", "foot"),
        ("highway=motorway", "car"),
        ("highway=trunk, motorroad=yes", "car"),
        ("highway=footway, access=yes", "bicycle foot"),
        ("highway=footway, bicycle=no", "foot"),
        ("highway=cycleway", "bicycle"),
        ("highway=cycleway, foot=designated", "bicycle foot"),
        ("highway=track", "bicycle foot"),
        ("highway=track, motor_vehicle=yes", "car bicycle foot"),
        ("highway=service, area=yes", "bicycle foot"),
        ("highway=service, tunnel=yes, layer=-4", "car"),
        ("highway=construction", ""),
        ("highway=proposed, foot=yes", ""),
        ("route=ferry", "car bicycle foot"),
        ("route=ferry, foot=yes", "bicycle foot"),
        ("route=ferry, foot=yes, motorcar=yes", "car bicycle foot"),
    ] {
        assert_eq!(users(way, ""), expected, "{way}");
    }
}

#[test]
fn a_road_for_local_traffic_is_reached_but_is_no_short_cut() {
    let map = |tags| {
        let corners = Map::default().nodes(1, &[(0, 0), (200, 0), (0, 300), (200, 300), (100, 0)]);
        corners
            .way(1, &[1, 3, 4, 2], "highway=residential")
            .way(2, &[1, 5], tags)
            .way(3, &[5, 2], tags)
            .network("car")
    };
    let local = map("highway=residential, access=destination");
    assert_eq!(cost(&map("highway=residential, access=no"), "1", "2"), Some(120.0));
    assert_eq!(cost(&local, "1", "2"), Some(120.0 + 4.0), "the way round, and half a turn at each end");
    assert!(cost(&local, "1", "5").is_some());
}

#[test]
fn barriers_stop_some_and_not_others() {
    for (node, expected) in [
        ("barrier=bollard", "bicycle foot"),
        ("barrier=bollard, motor_vehicle=yes", "car bicycle foot"),
        ("barrier=gate", "car bicycle foot"),
        ("barrier=gate, locked=yes", ""),
        ("barrier=gate, access=private", ""),
        ("barrier=lift_gate, access=private, foot=yes", "foot"),
        ("barrier=stile", "foot"),
        ("barrier=wall", ""),
        ("barrier=cattle_grid", "car bicycle foot"),
        ("highway=crossing, bicycle=no", "car bicycle foot"),
    ] {
        assert_eq!(users("highway=residential", node), expected, "{node}");
    }
}

#[test]
fn a_road_can_be_driven_up_to_a_bollard_from_both_sides() {
    let map = Map::default().nodes(1, &[(0, 0), (200, 0)]).node(3, (100, 0), "barrier=bollard");
    let network = map.way(1, &[1, 3, 2], "highway=residential").network("car");
    assert_eq!(
        [cost(&network, "1", "3"), cost(&network, "2", "3"), cost(&network, "1", "2")],
        [Some(15.0), Some(15.0), None]
    );
}

#[test]
fn one_way_streets_in_every_spelling() {
    for (tags, car, bicycle) in [
        ("oneway=yes", [24, 0], [15, 4]),
        ("oneway=1", [24, 0], [15, 4]),
        ("oneway=true", [24, 0], [15, 4]),
        ("oneway=-1", [0, 24], [4, 15]),
        ("oneway=no", [24, 24], [15, 15]),
        ("oneway=reversible", [0, 0], [4, 4]),
        ("oneway=alternating", [15, 15], [15, 15]),
        ("oneway=yes;no", [24, 0], [15, 4]),
        ("oneway=-1; yes", [0, 0], [4, 4]),
        ("junction=roundabout", [24, 0], [15, 0]),
        ("junction=roundabout, oneway=no", [24, 24], [15, 15]),
        ("oneway=yes, oneway:bicycle=no", [24, 0], [15, 15]),
        ("oneway=yes, cycleway=opposite_lane", [24, 0], [15, 15]),
        ("oneway:bicycle=yes", [24, 24], [15, 4]),
    ] {
        let speeds = PROFILES.map(|profile| km_per_hour(profile, &format!("highway=residential, {tags}")));
        assert_eq!(speeds, [car, bicycle, [5, 5]].map(|speeds| speeds.map(f64::from)), "{tags}");
    }
    assert_eq!(km_per_hour("car", "highway=motorway"), [95.0, 0.0]);
    assert_eq!(km_per_hour("foot", "highway=footway, oneway:foot=yes"), [5.0, 0.0]);
}

#[test]
fn every_speed_limit_gives_a_plausible_speed() {
    for (limit, speed) in [
        ("50", 40),
        ("none", 112),
        ("walk", 6),
        ("30 mph", 39),
        ("RU:urban", 48),
        ("30; 70", 24),
        ("0", 58),
        ("0.5", 58),
        ("signals", 58),
    ] {
        assert_eq!(
            km_per_hour("car", &format!("highway=primary, maxspeed={limit}")),
            [f64::from(speed); 2],
            "{limit}"
        );
    }
    assert_eq!(km_per_hour("car", "highway=primary, maxspeed=50, maxspeed:backward=30"), [40.0, 24.0]);
    assert_eq!(km_per_hour("car", "highway=service, maxspeed=100"), [28.0; 2]);
    assert_eq!(km_per_hour("bicycle", "highway=primary, maxspeed=70"), [15.0; 2]);
    assert_eq!(km_per_hour("bicycle", "highway=primary, surface=sett"), [9.0; 2]);
    assert_eq!(km_per_hour("bicycle", "highway=primary, bicycle=dismount"), [4.0; 2]);
}

#[test]
fn a_ferry_is_waited_for_once_and_takes_its_duration_over_the_whole_way() {
    let shores = || {
        let piers = street().nodes(3, &[(1000, 500), (1000, 2000), (0, 500), (0, 2000)]);
        piers.way(3, &[3, 5], "highway=residential").way(4, &[4, 6], "highway=residential")
    };
    for (tags, wait) in [("", 600.0), ("interval=00:10", 300.0), ("interval=24:00", 3600.0)] {
        let map = shores().way(2, &[2, 3, 4], &format!("route=ferry, duration=00:20:00, {tags}"));
        for network in PROFILES.map(|profile| map.network(profile)) {
            assert_eq!(
                [cost(&network, "2", "4"), cost(&network, "3", "2")],
                [Some(wait + 1200.0), Some(wait + 300.0)]
            );
        }
    }
}

#[test]
fn a_private_drive_delays_nobody_who_passes_it() {
    let bend = || {
        Map::default().nodes(1, &[(0, 0), (500, 0), (500, 500), (600, 0)]).way(
            1,
            &[1, 2, 3],
            "highway=residential",
        )
    };
    let with_drive = bend().way(2, &[2, 4], "highway=primary, access=private");
    assert_eq!(cost(&with_drive.network("car"), "1", "3"), cost(&bend().network("car"), "1", "3"));
}

#[test]
fn signals_delay_those_who_face_them() {
    let road = "highway=residential";
    assert_eq!(seconds("car", road, ""), [Some(150.0); 2]);
    assert_eq!(seconds("car", road, "highway=traffic_signals"), [Some(153.0); 2]);
    assert_eq!(
        seconds("car", road, "highway=traffic_signals, traffic_signals:direction=backward"),
        [Some(150.0), Some(153.0)]
    );
}

#[test]
fn a_side_road_pays_for_turning_and_giving_way_and_the_main_road_does_not() {
    let map = Map::default().nodes(1, &[(0, 0), (500, 0), (1000, 0), (500, 100)]);
    let network =
        map.way(1, &[1, 2, 3], "highway=secondary").way(2, &[2, 4], "highway=residential").network("car");
    assert_eq!([cost(&network, "1", "3"), cost(&network, "4", "2")], [Some(72.0), Some(15.0 + 4.0 + 2.0)]);
}

#[test]
fn a_clipped_way_is_not_joined_across_the_gap() {
    let map = Map::default().nodes(1, &[(0, 0), (100, 0)]).nodes(4, &[(300, 0), (400, 0)]);
    let map = map.way(1, &[1, 2, 3, 4, 5], "highway=residential").way(2, &[1, 9], "highway=residential");
    let network = map.network("car");
    assert_eq!(
        [cost(&network, "1", "2"), cost(&network, "4", "5"), cost(&network, "2", "4")],
        [Some(15.0), Some(15.0), None]
    );
    assert!(map.summary("car").contains("1 ways: fewer than two nodes"));
}

#[test]
fn bends_are_geometry_and_not_vertices() {
    let big = 1 << 40;
    let map = Map::default().nodes(big, &[(0, 0), (100, 50), (200, 0), (300, 50)]);
    let network =
        map.way(1, &[big, big + 1, big + 1, big + 2, big + 3], "highway=residential").network("foot");
    assert_eq!(network.vertex_names, [big.to_string(), (big + 3).to_string()]);
    assert_eq!(network.edges[0].shape.len(), 2);
    assert_eq!(network.cost_unit, "seconds");
    assert!(network.attribution.contains("OpenStreetMap contributors"));
}

#[test]
fn a_profile_file_changes_the_rules_and_its_mistakes_are_located() {
    let (folder, foot) = (Folder::new(), include_str!("../../src/import/osm/rules/foot.toml"));
    let profile =
        |speed| folder.file("own.toml", foot.replace("residential = 5", speed)).display().to_string();
    assert_eq!(cost(&street().network(&profile("residential = 10")), "1", "2"), Some(360.0));
    let line = 1 + foot.lines().position(|line| line == "residential = 5").unwrap();
    assert_refused(
        read(&street().bytes(), &profile("residential = 0"), |_| {}),
        &format!("own.toml:{line}"),
        "between 1 and 300",
    );
    assert_refused(read(&street().bytes(), "lorry", |_| {}), "lorry", "car, bicycle, foot");
}
