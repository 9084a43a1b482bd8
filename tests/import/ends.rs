//! Where a trip starts, and where it leaves the road for a stop, as a built index answers.

use korsp::api::{FindRoutesRequest, Need};

use crate::extract::{Map, street};
use crate::trips::{Town, at};

/// The way under test runs 40 m north of the street, and is joined to it at the west end only.
fn beside(way: &str) -> Map {
    street().nodes(3, &[(0, 40), (1000, 40)]).way(2, &[1, 3], "highway=residential").way(3, &[3, 4], way)
}

#[test]
fn a_trip_starts_on_the_street_unless_it_is_plainly_elsewhere() {
    for (profile, way, north, is_on_the_street) in [
        ("car", "highway=primary", 25, false),
        ("car", "highway=primary, tunnel=yes, layer=-1", 40, true),
        ("car", "highway=service, tunnel=building_passage", 40, false),
        ("car", "highway=motorway, oneway=no", 25, true),
        ("car", "highway=motorway, oneway=no", 38, false),
        ("car", "highway=primary, bridge=yes, layer=1", 25, true),
        ("car", "route=ferry", 40, true),
        ("foot", "highway=corridor, level=-1", 40, true),
    ] {
        let meters = Town::of(&beside(way), profile).meters((500, north), (600, 0));
        assert_eq!(meters, Some(if is_on_the_street { 100.0 } else { 1140.0 }), "{way} from {north} m north");
    }
}

#[test]
fn a_roadside_cafe_beats_a_hut_whose_path_begins_nearer() {
    let map = street().node(3, (100, 900), "amenity=cafe").node(4, (200, 10), "amenity=cafe");
    let needs = vec![Need { keywords: vec!["cafe".to_owned()], ..Need::default() }];
    let request = FindRoutesRequest { origin: Some(at((0, 0))), needs, ..Default::default() };
    let route = Town::of(&map, "car").best(&request).unwrap();
    let stop = &route.stops[0];
    assert_eq!(stop.place.as_ref().unwrap().id, "n4");
    assert_eq!((route.cost, stop.access.unwrap().distance_meters.round()), (30.0 + 7.2, 10.0));
}

#[test]
fn a_stop_at_a_point_by_a_motorway_is_made_from_the_street() {
    let needs = vec![Need { at: vec![at((500, 38))], ..Need::default() }];
    let request = FindRoutesRequest { origin: Some(at((0, 0))), needs, ..Default::default() };
    let route = Town::of(&beside("highway=motorway"), "car").best(&request).unwrap();
    assert_eq!(route.stops[0].access.unwrap().distance_meters.round(), 38.0);
}
