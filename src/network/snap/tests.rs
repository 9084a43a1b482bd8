use proptest::prelude::*;

use super::standing::standings;
use super::testing::{Ground, add_grid, edge, scene};
use super::*;
use crate::network::testing::seeded;

const GROUND: Ground = Ground::AACHEN;

fn between((start, end): (Point, Point), along: f64) -> Point {
    let east = (end.lon() - start.lon() + 540.0) % 360.0 - 180.0;
    let lon = (start.lon() + east * along + 540.0) % 360.0 - 180.0;
    Point::from_degrees(start.lat() + (end.lat() - start.lat()) * along, lon).unwrap()
}

/// By great circles and repeated narrowing, where the real thing projects onto a plane.
fn naive_meters(line: Line, point: Point) -> f64 {
    let to_segment = |segment| {
        let meters = |along| between(segment, along).meters_to(point);
        let mut best = 0.5;
        for halvings in 1..16 {
            let step = 0.5f64.powi(halvings);
            let tries = [best, (best - step).max(0.0), (best + step).min(1.0)];
            best = tries.into_iter().min_by(|&a, &b| meters(a).total_cmp(&meters(b))).unwrap();
        }
        meters(best)
    };
    line.segments().map(to_segment).fold(f64::INFINITY, f64::min)
}

fn point_at(line: Line, fraction: f64) -> Point {
    let mut left = fraction * line.meters();
    for segment in line.segments() {
        let meters = segment.0.meters_to(segment.1);
        if left < meters {
            return between(segment, left / meters);
        }
        left -= meters;
    }
    line.to
}

fn edges_met(network: &Network, point: Point) -> Vec<usize> {
    Snapper::new(network).snap(point, 5_000.0).unwrap().on.into_iter().map(|(edge, _)| edge).collect()
}

/// A grid of 100 m blocks north-east of the ground's origin, and vertices with no edge yet before it.
fn town_with(spots: &[(f64, f64)]) -> (Network, usize) {
    let mut network = GROUND.network(spots);
    let corner = add_grid(&mut network, 4, |x, y| GROUND.at(100.0 * x, 100.0 * y));
    (network, corner)
}

fn setting() -> impl Strategy<Value = Setting> {
    let features = [Feature::Bridge, Feature::Ferry, Feature::NoStopping, Feature::Private];
    (-1..=1i8, proptest::sample::subsequence(features.to_vec(), 0..=1))
        .prop_map(|(level, features)| features.into_iter().fold(Setting::on_level(level), Setting::with))
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn handicaps_hide_no_road_that_a_scan_prefers(
        (mut network, [point, _]) in scene(),
        settings in proptest::collection::vec(setting(), 1..8),
        seeker in prop_oneof![Just(Seeker::Traveller), setting().prop_map(Seeker::Place)],
    ) {
        network.settings = settings.into_iter().cycle().take(network.edges.len()).collect();
        let standings = standings(&network.points, &Vec::from_iter(&network.edges), &network.settings);
        let effort = |edge: usize| {
            let meters = naive_meters(Line::of(&network.edges[edge], &network.points), point);
            meters + standings[edge].handicap_meters() + seeker.handicap_meters(network.settings[edge], meters)
        };
        let least = (0..network.edges.len()).map(effort).fold(f64::INFINITY, f64::min);
        let snapped = Snapper::new(&network).snap_as(seeker, point, 5e3);
        let found = snapped.map_or(f64::INFINITY, |snapped| snapped.meters + snapped.handicap_meters);
        prop_assert!(found == least || (found - least).abs() < 0.1, "{found}, not {least}");
    }

    #[test]
    fn finds_what_a_scan_finds((network, [point, _]) in scene(), max_meters in prop_oneof![Just(25.5), Just(5e3)]) {
        let line = |edge: usize| Line::of(&network.edges[edge], &network.points);
        let standings = standings(&network.points, &Vec::from_iter(&network.edges), &[]);
        let least = (0..network.edges.len())
            .map(|edge| (naive_meters(line(edge), point), standings[edge].handicap_meters()))
            .filter(|&(meters, _)| meters <= max_meters)
            .fold(f64::INFINITY, |least, (meters, handicap)| least.min(meters + handicap));

        let Some(snapped) = Snapper::new(&network).snap(point, max_meters) else {
            prop_assert_eq!(least, f64::INFINITY);
            return Ok(());
        };
        let best = snapped.on.iter().map(|&(edge, _)| standings[edge]).min().unwrap();
        prop_assert!((snapped.meters + best.handicap_meters() - least).abs() < 0.1, "{snapped:?}, not {least}");
        for &(edge, fraction) in &snapped.on {
            prop_assert!(point_at(line(edge), fraction).meters_to(snapped.point) < 0.1, "{snapped:?}");
            let course = Vec::from_iter(line(edge).points());
            let copies = (0..network.edges.len()).filter(|&other| line(other).points().eq(course.clone()));
            for copy in copies.filter(|&copy| standings[copy] != Standing::CLOSED) {
                prop_assert!(snapped.on.contains(&(copy, fraction)), "{snapped:?} lacks {copy}");
            }
        }
    }

    #[test]
    fn components_are_the_vertices_that_reach_each_other(arcs in prop::collection::vec((0..9u32, 0..9u32), 0..20)) {
        let mut reaches: Vec<u32> = (0..9).map(|vertex| 1 << vertex).collect();
        for &(tail, head) in arcs.iter().cycle().take(9 * arcs.len()) {
            reaches[tail as usize] |= reaches[head as usize];
        }
        let components = super::standing::strong_components(9, arcs.into_iter());
        for (a, b) in (0..81).map(|pair| (pair / 9, pair % 9)) {
            prop_assert_eq!(components[a] == components[b], reaches[a] == reaches[b]);
        }
    }
}

#[test]
fn a_road_at_30_m_beats_an_isolated_path_at_5_m() {
    let (mut network, _) = town_with(&[(20.0, -35.0), (80.0, -35.0)]);
    network.edges.push(edge(0, 1, 1.0, 1.0));
    let snapper = Snapper::new(&network);

    assert_eq!(snapper.snap(GROUND.at(50.0, -30.0), 100.0).unwrap().meters.round(), 30.0);
    assert_eq!(snapper.snap(GROUND.at(50.0, -30.0), 20.0).unwrap().meters.round(), 5.0);
    assert_eq!(snapper.snap(GROUND.at(50.0, -30.0), 4.0), None);
}

#[test]
fn a_one_way_road_beats_an_isolated_two_way_path() {
    let mut network = GROUND.network(&[(0.0, 0.0), (300.0, 0.0), (20.0, -35.0), (80.0, -35.0)]);
    network.edges = vec![edge(0, 1, 1.0, Edge::CLOSED), edge(2, 3, 1.0, 1.0)];
    assert_eq!(edges_met(&network, GROUND.at(50.0, -30.0)), [0]);
}

#[test]
fn a_one_way_stub_is_taken_only_far_from_the_rest() {
    let (mut network, corner) = town_with(&[(-700.0, 0.0)]);
    network.edges.push(edge(corner, 0, 1.0, Edge::CLOSED));
    let snapper = Snapper::new(&network);

    assert_eq!(snapper.snap(GROUND.at(-40.0, 0.0), 5e3).unwrap().point, network.points[corner]);
    assert_eq!(snapper.snap(GROUND.at(-650.0, 2.0), 5e3).unwrap().meters.round(), 2.0);
}

#[test]
fn a_large_island_is_a_network_of_its_own() {
    let mut network = Network::default();
    add_grid(&mut network, 30, |x, y| GROUND.at(100.0 * x, 100.0 * y));
    add_grid(&mut network, 9, |x, y| GROUND.at(-60.0 - 100.0 * x, 100.0 * y));
    assert_eq!(Snapper::new(&network).snap(GROUND.at(-55.0, 50.0), 5e3).unwrap().meters.round(), 5.0);
}

/// Which of a street and a parallel road 40 m north of it is met from a point between them.
fn meets_the_other_road(seeker: Seeker, other: Setting, meters_from_it: f64) -> bool {
    let mut network = GROUND.network(&[(0.0, 0.0), (2000.0, 0.0), (0.0, 40.0), (2000.0, 40.0)]);
    network.edges = vec![edge(0, 1, 1.0, 1.0), edge(2, 3, 1.0, 1.0), edge(0, 2, 1.0, 1.0)];
    network.settings = vec![Setting::default(), other, Setting::default()];
    let snapped = Snapper::new(&network).snap_as(seeker, GROUND.at(1000.0, 40.0 - meters_from_it), 5e3);
    snapped.unwrap().on[0].0 == 1
}

#[test]
fn a_trip_starts_where_one_can_really_start() {
    let ground = Setting::default();
    for (other, meters, is_met) in [
        (ground, 15.0, true),
        (Setting::on_level(-1), 0.0, false),
        (Setting::on_level(2), 0.0, false),
        (ground.with(Feature::Ferry), 0.0, false),
        (ground.with(Feature::NoStopping), 8.0, true),
        (ground.with(Feature::NoStopping), 15.0, false),
        (ground.with(Feature::Bridge), 2.0, true),
        (ground.with(Feature::Bridge), 15.0, false),
        (ground.with(Feature::Private), 10.0, true),
        (ground.with(Feature::Private), 15.0, false),
    ] {
        assert_eq!(meets_the_other_road(Seeker::Traveller, other, meters), is_met, "{other:?} at {meters} m");
    }
}

#[test]
fn a_place_keeps_to_its_own_level() {
    let (ground, below) = (Setting::default(), Setting::on_level(-1));
    let bridge = ground.with(Feature::Bridge);
    for (own, other, is_met) in [
        (ground, below, false),
        (ground, bridge, false),
        (ground, ground.with(Feature::NoStopping), false),
        (below, below, true),
        (bridge, bridge, true),
        (Setting::on_level(1), bridge, false),
        (Setting::on_level(1), below, false),
    ] {
        assert_eq!(meets_the_other_road(Seeker::Place(own), other, 1.0), is_met, "{own:?} by {other:?}");
    }
}

#[test]
fn a_bridge_is_not_joined_to_the_road_below() {
    let mut network = GROUND.network(&[(-50.0, 0.0), (50.0, 0.0), (0.0, -50.0), (0.0, 50.0)]);
    network.edges = vec![edge(0, 1, 1.0, 1.0), edge(2, 3, 1.0, 1.0), edge(1, 3, 1.0, 1.0)];
    assert_eq!(edges_met(&network, GROUND.at(0.0, 0.0)).len(), 1);
}

#[test]
fn a_copy_that_was_split_elsewhere_is_joined() {
    let mut network = GROUND.network(&[(0.0, 0.0), (31.0, 17.0), (93.0, 51.0)]);
    network.edges = vec![edge(0, 2, 1.0, 1.0), edge(0, 1, 1.0, 1.0), edge(2, 1, 1.0, 1.0)];
    assert_eq!(edges_met(&network, GROUND.at(60.0, 40.0)), [0, 2]);
}

#[test]
fn nothing_is_found_without_coordinates_or_beyond_the_limit() {
    let (mut network, _) = town_with(&[]);
    let antipode = Point::from_degrees(-50.77, -173.92).unwrap();
    assert_eq!(Snapper::new(&network).snap(antipode, 5e3), None);
    assert!(Snapper::new(&network).snap(antipode, f64::INFINITY).unwrap().meters > 2e7);
    network.points.clear();
    assert_eq!(Snapper::new(&network).snap(GROUND.at(0.0, 0.0), f64::INFINITY), None);
}
