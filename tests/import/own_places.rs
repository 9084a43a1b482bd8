//! The user's places, by vertex or by coordinates, as a table or as GeoJSON.

use korsp::internals::import::ImportError;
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
        ("a;a.", ["a", "a"]),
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
    assert_eq!(place(&table, "7").attributes, [("floor".into(), "2".into())]);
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
        ("id,vertex,keywords\np,a,x\np,b,y", 3, "repeated from line 2"),
        ("id,vertex,keywords\np,c,x", 2, "unknown vertex"),
        ("id,vertex,keywords\n,a,x", 2, "id is empty"),
        ("id,vertex,keywords\np,,x", 2, "neither"),
        ("id,vertex,name\np,a,x", 1, "no keywords column"),
        ("id,keywords\np,x", 1, "no vertex column"),
        ("id;vertex;keywords\np;a;x;y", 2, "quotes"),
        ("lat,lon,keywords\n50,6,x\n6,50,y", 3, "swapped"),
        ("lat,lon,keywords\n10,10,x", 2, "all the others"),
        ("lat,lon,keywords\nnorth,6,x", 2, "latitude"),
        ("{\"type\": \"FeatureCollection\",\n\"features\": [", 2, "not valid JSON"),
        ("[\n{\"type\": \"Point\"}]", 2, "expected a GeoJSON Feature"),
        (
            "[\n\n{\"type\": \"Feature\", \"geometry\": null, \"properties\": {\"tags\": \"x\"}}]",
            3,
            "neither",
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
