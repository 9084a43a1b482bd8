use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::lines::{Direction, cropped, encloses, joined, simplified};
use super::*;
use crate::network::{Address, Scenery};

/// On a grid of about 111 m, at the equator.
fn at(north: i32, east: i32) -> Point {
    Point { lat_e7: north * 10_000, lon_e7: east * 10_000 }
}

fn line(points: &[(i32, i32)]) -> Vec<Point> {
    points.iter().map(|&(north, east)| at(north, east)).collect()
}

fn street(name: &str, points: &[(i32, i32)]) -> Feature {
    Feature { kind: FeatureKind::Street, name: name.into(), lines: vec![line(points)] }
}

#[test]
fn pieces_are_joined_either_way_unless_their_direction_counts() {
    let pieces = || vec![line(&[(0, 1), (0, 2)]), line(&[(0, 3), (0, 2)]), line(&[(0, 0), (0, 1)])];
    assert_eq!(joined(pieces(), Direction::Either), [line(&[(0, 0), (0, 1), (0, 2), (0, 3)])]);
    assert_eq!(joined(pieces(), Direction::Kept), [line(&[(0, 0), (0, 1), (0, 2)]), line(&[(0, 3), (0, 2)])]);
}

#[test]
fn simplifying_keeps_the_corners_of_a_ring() {
    let ring = line(&[(0, 0), (0, 5), (0, 9), (4, 9), (9, 9), (9, 0), (0, 0)]);
    assert_eq!(simplified(&ring, 1.0), line(&[(0, 0), (0, 9), (9, 9), (9, 0), (0, 0)]));
}

#[test]
fn cropping_changes_nothing_within_the_box() {
    let mut random = Random::seed_from_u64(1);
    let bounds = Bounds { south_west: at(-5, -5), north_east: at(5, 5) };
    let mut point = |reach: i32| Point {
        lat_e7: random.random_range(-reach..reach),
        lon_e7: random.random_range(-reach..reach),
    };
    let mut dropped = 0;
    for _ in 0..200 {
        let ring: Vec<_> = (0..30).map(|_| point(300_000)).collect();
        let (crop, probe) = (cropped(ring.clone(), bounds), point(50_000));
        dropped += ring.len() - crop.len();
        assert_eq!(encloses(&[crop], probe), encloses(&[ring], probe));
    }
    assert!(dropped > 500, "{dropped}");
}

#[test]
fn the_sea_lies_to_the_right_of_its_coasts_and_never_floods_the_streets() {
    let land = line(&[(0, 0), (20, 0), (20, 20), (10, 3), (15, 10)]);
    let coast = line(&[(-5, 8), (1, 8), (8, 8), (8, 19), (8, 30)]);
    let island = line(&[(2, 12), (2, 16), (6, 14), (2, 12)]);
    let sea = sea::rings(&[coast.clone(), island.clone()], &land).unwrap();
    let is_wet =
        [(1, 19), (7, 9), (3, 14), (9, 9), (1, 7)].map(|(north, east)| encloses(&sea, at(north, east)));
    assert_eq!(is_wet, [true, true, false, false, false]);

    assert_eq!(sea::rings(&[coast.into_iter().rev().collect()], &land), None);
    assert_eq!(sea::rings(&[island], &land), None);
}

#[test]
fn namesakes_are_one_street_only_where_they_lie_together() {
    let house = |number: &str, east| Address {
        street: "High Street".into(),
        number: number.into(),
        point: at(1, east),
    };
    let scenery = Scenery {
        features: vec![
            street("High Street", &[(0, 0), (0, 3)]),
            street("High Street", &[(0, 4), (0, 8)]),
            street("High Street", &[(0, 90), (0, 91), (0, 92)]),
        ],
        addresses: vec![house("10", 5), house("9a", 4), house("10", 5), house("1", 90)],
    };
    let gathered = landmarks::gather(&scenery);
    let found = gathered.iter().map(|street| {
        (street.landmark.point, Vec::from_iter(street.houses.iter().map(|house| &*house.number)))
    });
    assert_eq!(Vec::from_iter(found), [(at(0, 4), vec!["9a", "10"]), (at(0, 91), vec!["1"])]);
}
