//! Which objects of an extract become places, and where they meet the road.

use crate::extract::{Map, read, street};
use crate::{Folder, cost, place};

fn ids(map: &Map) -> Vec<String> {
    map.network("car").places.into_iter().map(|place| place.id).collect()
}

/// The street, and nodes 11 to 14 as the corners of a building beside it.
fn block() -> Map {
    street().nodes(11, &[(100, 10), (300, 10), (300, 50), (100, 50)])
}

#[test]
fn a_place_has_its_name_address_and_opening_hours() {
    let tags = "shop=books, name=Folio, addr:street=Mill Lane, addr:housenumber=4, addr:city=Upton, opening_hours=24/7";
    let network = street().node(3, (10, 10), tags).network("foot");
    let shop = place(&network, "n3");
    let attributes: Vec<_> = shop.attributes.iter().map(|(key, value)| format!("{key}={value}")).collect();
    assert_eq!(shop.name, "Folio");
    assert_eq!([&attributes[0], &attributes[4]], ["address=Mill Lane 4, Upton", "opening_hours=24/7"]);
}

#[test]
fn ways_and_multipolygons_are_places() {
    let halves = block().way(2, &[11, 12, 13], "").way(3, &[13, 14, 11], "");
    let map = halves.way(4, &[11, 12, 13, 14, 11], "shop=mall").way(5, &[98, 99], "shop=toys");
    let network = map.relation(1, "outer=w2 outer=w3", "type=multipolygon, amenity=school").network("car");
    assert_eq!(network.places.len(), 2);
    assert_eq!([cost(&network, "1", "w4"), cost(&network, "1", "r1")], [Some(30.0); 2]);
}

#[test]
fn what_is_mapped_twice_is_one_place() {
    let building = || block().way(2, &[11, 12, 13, 14, 11], "amenity=bank, name=Thrift, atm=yes");
    let twice = building().node(3, (150, 20), "amenity=bank, name=Thrift");
    assert_eq!(ids(&twice), ["n3"]);
    assert_eq!(twice.network("car").places[0].keywords, ["bank", "atm"]);
    assert_eq!(ids(&building().relation(1, "outer=w2", "type=multipolygon, amenity=bank")), ["r1"]);
    assert_eq!(ids(&building().node(3, (150, 20), "amenity=bank, name=Rival")), ["n3", "w2"]);
    assert_eq!(ids(&building().node(3, (500, 20), "amenity=bank, name=Thrift")), ["n3", "w2"]);
}

#[test]
fn a_bank_and_its_own_cash_machine_are_one_place() {
    let bank = |tags: &str| street().node(3, (100, 10), &format!("amenity=bank, name=Thrift Upton, {tags}"));
    let merged = bank("opening_hours=Mo 09:00-12:00").node(
        4,
        (130, 10),
        "amenity=atm, operator=Thrift, opening_hours=24/7",
    );
    let [place] = &merged.network("foot").places[..] else { panic!("{:?}", ids(&merged)) };
    assert_eq!((place.id.as_str(), place.keywords.join(" ")), ("n3", "bank atm".to_owned()));
    let attributes: Vec<_> = place.attributes.iter().map(|(key, value)| format!("{key}={value}")).collect();
    assert_eq!(attributes, ["opening_hours=Mo 09:00-12:00", "opening_hours:atm=24/7", "atm=yes"]);

    assert_eq!(ids(&bank("").node(4, (105, 10), "amenity=atm")), ["n3"]);
    assert_eq!(ids(&bank("").node(4, (130, 10), "amenity=atm")), ["n3", "n4"]);
    assert_eq!(ids(&bank("").node(4, (105, 10), "amenity=atm, operator=Rival")), ["n3", "n4"]);
    assert_eq!(ids(&bank("").node(4, (400, 10), "amenity=atm, operator=Thrift")), ["n3", "n4"]);
    assert_eq!(ids(&bank("atm=no").node(4, (105, 10), "amenity=atm")), ["n3", "n4"]);
}

#[test]
fn a_place_meets_the_nearest_point_of_a_connected_road_where_one_can_stop() {
    let cafe = || street().node(3, (400, 30), "amenity=cafe");
    let isolated = cafe().nodes(4, &[(390, 35), (410, 35)]).way(2, &[4, 5], "highway=service");
    let bypass = |tags| cafe().nodes(4, &[(0, 35), (1000, 35)]).way(2, &[1, 4, 5, 2], tags);
    for map in [
        cafe(),
        isolated,
        bypass("highway=motorway"),
        bypass("highway=primary, tunnel=yes"),
        bypass("highway=primary, bridge=yes"),
        bypass("highway=service, access=private"),
    ] {
        let network = map.network("car");
        let point = network.points[place(&network, "n3").vertex.index()];
        assert_eq!((point.lat_e7, point.meters_to(network.points[0]).round()), (0, 400.0));
    }
    let network =
        cafe().node(4, (400, -9), "shop=toys").node(5, (1, 5000), "tourism=viewpoint").network("car");
    assert_eq!(network.places.iter().map(|place| place.vertex.index()).collect::<Vec<_>>(), [2, 2]);
    assert_eq!([cost(&network, "1", "n3"), cost(&network, "n3", "2")], [Some(60.0), Some(90.0)]);
}

#[test]
fn own_places_join_or_replace_those_of_the_map() {
    let folder = Folder::new();
    let own =
        folder.file("own.csv", "id,lat,lon,category\nmine,0.0001,0.002,depot\nn4,0.0001,0.003,outlet\n");
    let map = street().node(3, (10, 10), "amenity=cafe").node(4, (20, 10), "shop=toys").bytes();
    for (with_osm_places, expected) in [(true, "cafe depot outlet"), (false, "depot outlet")] {
        let read = read(&map, "car", |extract| {
            (extract.places, extract.with_osm_places) = (Some(own.clone()), with_osm_places)
        });
        let keywords: Vec<_> = read.unwrap().0.places.into_iter().flat_map(|place| place.keywords).collect();
        assert_eq!(keywords.join(" "), expected);
    }
}
