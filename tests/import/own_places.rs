//! The user's places, by vertex or by coordinates, as a table or as GeoJSON.

use korsp::internals::import::{Column, ImportError};
use korsp::internals::network::Network;

use crate::{assert_refused, cost, place, read};

/// A street of 1.1 km that costs 4 from `a` to `b` and 8 back.
fn with(places: &str) -> Result<Network, ImportError> {
    let files = ["from,to,cost\na,b,4\nb,a,8", "id,lat,lon\na,50,6\nb,50.01,6", places];
    read(files.map(str::as_bytes), |tables| tables.directed = true)
}

#[test]
fn coordinates_cut_both_directions_of_the_street() {
    let network =
        with("id,lat,lon,vertex,category\np,50.001,6.0002,,cafe\nq,50.02,6,b,atm\nfar,51,6,,zoo").unwrap();
    assert_eq!(network.places.len(), 2);
    let costs = [("a", "p"), ("p", "b"), ("b", "p"), ("p", "a"), ("a", "q")]
        .map(|(from, to)| cost(&network, from, to).unwrap());
    assert_eq!(costs, [0.4, 3.6, 7.2, 0.8, 4.0]);
}

#[test]
fn keywords_are_split_at_the_separator_that_the_column_uses() {
    for (cell, expected) in [
        ("a b; c;", ["a b", "c"]),
        ("a|b", ["a", "b"]),
        ("a;b;a.", ["a", "b"]),
        ("a;b.", ["a", "b."]),
        ("\"a, b\"", ["a", "b"]),
        ("\"a, b;c\"", ["a, b", "c"]),
    ] {
        assert_eq!(with(&format!("vertex,keywords\na,{cell}")).unwrap().places[0].keywords, expected);
    }
}

#[test]
fn geojson_gives_the_same_places_as_a_table() {
    let table = with("id,name,lat,lon,tags,Floor\n7,Eck,50.002,6,cafe;atm,2\nq,,50.005,6,park,").unwrap();
    assert_eq!(Vec::from_iter(place(&table, "7").attributes.iter()), [("floor", "2")]);
    let features = [
        r#"{"type": "Feature", "id": 7, "geometry": {"type": "Point", "coordinates": [6, 50.002, 170]},
            "properties": {"Name": "Eck", "tags": ["cafe", "atm"], "floor": 2}}"#,
        r#"{"type": "Feature", "properties": {"id": "q", "tags": "park", "floor": null},
            "geometry": {"type": "Polygon", "coordinates": [[[5.999, 50.004], [6.001, 50.004], [6, 50.006]]]}}"#,
    ];
    let collection = format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, features.join(","));
    for file in [collection, features.join("\n"), format!("[{}]", features.join(","))] {
        assert_eq!(with(&file).unwrap(), table);
    }
}

#[test]
fn what_is_wrong_with_a_place_is_refused_with_its_line() {
    for (places, line, cause) in [
        ("id,vertex,keywords\np,c,x", 2, "unknown vertex"),
        ("id,vertex,keywords\np,,x", 2, "neither"),
        ("id,vertex,name\np,a,x", 1, "no keywords column"),
        ("id,keywords\np,x", 1, "no vertex column"),
        ("id;vertex;keywords\np;a;x;y", 2, "quotes"),
        ("lat,lon,keywords\n50,6,x\n6,50,y", 3, "swapped"),
        ("lat,lon,keywords\n10,10,x", 2, "all the others"),
        ("lat,lon,keywords\nnorth,6,x", 2, "latitude"),
        ("lat,lon,keywords\n50,,x", 2, "longitude"),
        ("lat,lon,tags,category\n50,6,x,y", 1, "--column keywords="),
        ("lat,lon,keywords,a,a\n50,6,x,1,2", 1, "two columns"),
        (r#"{"lat": {"0": 50}, "lon": {"0": 6}, "keywords": {"0": "x"}}"#, 1, "orient"),
        ("wkt,keywords\nPOINT (6),x", 2, "not WKT"),
        ("wkt,keywords\nPOINT (294000 5630000),x", 2, "WGS 84"),
        ("wkt,keywords\nSRID=25832;POINT (6 50),x", 2, "EPSG:25832"),
        (r#"{"elements": [], "remark": "runtime error: Query timed out"}"#, 1, "Overpass did not finish"),
        ("{\"type\": \"FeatureCollection\",\n\"features\": [", 2, "not valid JSON"),
        ("[\n{\"type\": \"Point\"}]", 2, "expected a GeoJSON Feature"),
        (
            "[\n\n{\"type\": \"Feature\", \"geometry\": null, \"properties\": {\"tags\": \"x\"}}]",
            3,
            "without coordinates",
        ),
        (
            r#"{"type": "FeatureCollection", "crs": {"properties": {"name": "EPSG:3857"}}, "features": []}"#,
            1,
            "WGS 84",
        ),
    ] {
        assert_refused(with(places), &format!("places:{line}"), cause);
    }
    let without_coordinates = read([b"from,to,cost\na,b,1", b"", b"lat,lon,keywords\n50,6,x"], |_| {});
    assert_refused(without_coordinates, "places:2", "--nodes");
}

#[test]
fn ids_that_are_absent_or_repeated_are_made_distinct() {
    let network = with("id,vertex,keywords\np,a,x\n,a,y\np,b,y\np,a,z\np#2,a,x").unwrap();
    let places: Vec<_> =
        network.places.iter().map(|it| format!("{} {}", it.id, it.keywords.join("+"))).collect();
    assert_eq!(places, ["p x+z", "place-2 y", "p#2 y", "p#2#2 x"]);
}

#[test]
fn a_column_named_like_a_tag_does_not_displace_the_keywords() {
    let network = with("vertex,category,shop\na,Tea,No. 1\nb,,No. 2").unwrap();
    assert_eq!(network.places[0].keywords, ["Tea"]);
    assert_eq!(Vec::from_iter(network.places[0].attributes.iter()), [("shop", "No. 1")]);
}

#[test]
fn several_columns_can_be_named_for_keywords() {
    let files = ["from,to,cost\na,b,4", "", "vertex,main,also\na,tea,cake;jam"];
    let columns = ["main", "also"].map(|name| (Column::Keywords, name.into()));
    let network = read(files.map(str::as_bytes), |tables| tables.dialect.columns = columns.into()).unwrap();
    assert_eq!(network.places[0].keywords, ["tea", "cake", "jam"]);
}

#[test]
fn one_swapped_place_among_very_many_does_not_stop_the_build() {
    let places = format!("lat,lon,keywords\n6,50,x\n{}", "50,6,x\n".repeat(101));
    crate::tools::assert_tells(&crate::tools::import(places, |_| {}).unwrap().1, &["swapped", "101 places"]);
}

#[test]
fn an_edge_keeps_its_cost_when_a_place_cuts_it_however_small_that_is() {
    let files =
        ["from,to,cost\na,b,0.0000003", "id,lat,lon\na,50,6\nb,50.01,6", "lat,lon,keywords\n50.005,6,x"];
    let network = read(files.map(str::as_bytes), |_| {}).unwrap();
    assert_eq!(network.edges.iter().map(|edge| edge.forward).collect::<Vec<_>>(), [1.5e-7; 2]);
}
