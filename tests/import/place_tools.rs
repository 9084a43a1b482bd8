//! Places as each tool exports them. The places are invented.

use crate::tools::{assert_places, assert_tells, import};

const POINT: &str = r#"{"type": "Point", "coordinates": [6, 50.002]}"#;

fn feature(members: &str, geometry: &str) -> String {
    format!(r#"{{"type": "Feature", {members}, "geometry": {geometry}}}"#)
}

fn collection(features: &[String]) -> String {
    format!("{{\"type\": \"FeatureCollection\", \"features\": [\n{}\n]}}", features.join(",\n"))
}

#[test]
fn overture_as_geojson() {
    let open = r#""id": "f1", "properties": {"type": "place", "version": 2, "confidence": 0.9,
        "names": {"primary": "Eck, Café", "common": {"en": "Corner"}, "rules": null},
        "categories": {"primary": "coffee_shop", "alternate": ["bakery"]}, "basic_category": "cafe",
        "taxonomy": {"primary": "coffee_shop", "hierarchy": ["food_and_drink", "cafe", "coffee_shop"]},
        "brand": {"wikidata": null, "names": {"primary": "Bohne"}}, "phones": ["+49 1", "+49 2"],
        "addresses": [{"freeform": "Markt 1", "country": "DE"}], "sources": [{"dataset": "meta"}]}"#;
    let closed =
        r#""id": "f2", "properties": {"operating_status": "permanently_closed", "basic_category": "bar"}"#;
    assert_places(
        collection(&[feature(open, POINT), feature(closed, POINT)]),
        &[
            "f1 | Eck, Café | coffee_shop; cafe; bakery | address=Markt 1; brand=Bohne; confidence=0.9; country=DE; \
           phone=+49 1;+49 2",
        ],
        &["name = \"names.primary\"", "keywords = \"categories.primary\"", "1 places: marked as closed"],
    );
}

#[test]
fn overture_as_csv_from_duckdb_pandas_and_gdal() {
    for (names, categories) in [
        ("{'primary': Eck, 'common': NULL}", "{'primary': cafe, 'alternate': [bakery, tea_room]}"),
        (
            "{'primary': 'Eck', 'common': None}",
            "{'primary': 'cafe', 'alternate': array(['bakery',\n 'tea_room'], dtype=object)}",
        ),
        (
            r#"{ ""primary"": ""Eck"" }"#,
            r#"{ ""primary"": ""cafe"", ""alternate"": [ ""bakery"", ""tea_room"" ] }"#,
        ),
    ] {
        let table = format!(
            "id,geometry,names,categories,type\nf1,POINT (6 50.002),\"{names}\",\"{categories}\",place"
        );
        assert_places(table, &["f1 | Eck | cafe; bakery; tea_room |"], &["geometry = \"geometry\""]);
    }
}

#[test]
fn foursquare_as_csv() {
    let tea = "Dining and Drinking > Cafe, Coffee, and Tea House > Tea Room";
    for labels in [
        format!("['{tea}', 'Retail > Pharmacy']"),
        format!("[{tea}, Retail > Pharmacy]"),
        format!("{tea};Retail > Pharmacy"),
    ] {
        let table = format!(
            "fsq_place_id,name,latitude,longitude,tel,date_closed,fsq_category_ids,fsq_category_labels,unresolved_flags\n\
             4b1,Eck,50.002,6,12,,[52e],\"{labels}\",\n\
             4b2,Shut,50.002,6,,2019-05-01,[52e],[Retail],\n\
             4b3,Gone,50.002,6,,,[52e],[Retail],\"[duplicate, doesnt_exist]\"\n\
             4b4,Far,40,-74,,,[52e],[Retail],"
        );
        let (network, summary) = import(table, |_| {}).unwrap();
        let [place] = &network.places[..] else { panic!("{:?}", network.places) };
        assert_eq!(place.keywords, ["Tea Room", "Cafe, Coffee, and Tea House", "Pharmacy", "Retail"]);
        assert_eq!((place.id.as_str(), place.attributes.get("phone")), ("4b1", Some("12")));
        assert_tells(&summary, &["2 places: marked as closed", "1 places: too far"]);
    }
}

#[test]
fn alltheplaces() {
    let shop = |id: &str, more: &str, geometry| {
        let properties = format!(r#""@spider": "korn", "ref": "7", "brand": "Korn", "shop": "bakery"{more}"#);
        feature(&format!(r#""id": "{id}", "properties": {{{properties}}}"#), geometry)
    };
    assert_places(
        collection(&[
            shop("a", r#", "opening_hours": "Mo-Fr 07:00-18:00", "end_date": "2999-01-01""#, POINT),
            shop("b", "", "null"),
            shop("c", r#", "end_date": "yes""#, POINT),
        ]),
        &["a | Korn | bakery | brand=Korn; end_date=2999-01-01; opening_hours=Mo-Fr 07:00-18:00; ref=7"],
        &["1 places: without coordinates", "1 places: marked as closed"],
    );
}

#[test]
fn overpass_as_geojson_csv_and_json() {
    let area = r#"{"type": "Polygon", "coordinates": [[[6, 50], [6.001, 50], [6, 50.004], [6, 50]]]}"#;
    let geojson = collection(&[
        feature(
            r#""id": "node/1", "properties": {"@id": "node/1", "name": "Eck", "amenity": "fast_food"}"#,
            POINT,
        ),
        feature(r#""id": "way/1", "properties": {"@id": "way/1", "shop": "bakery"}"#, area),
        feature(r#""id": "node/2", "properties": {"@id": "node/2", "shop": "vacant"}"#, POINT),
    ]);
    let csv = "@id\t@type\t@lat\t@lon\tname\tamenity\tshop\n1\tnode\t50.002\t6\tEck\tfast_food\t\n\
               1\tway\t50.002\t6\t\t\tbakery\n2\tnode\t50.002\t6\t\t\tvacant\n3\tway\t\t\t\t\ttoys\n";
    let json = r#"{"version": 0.6, "elements": [
        {"type": "node", "id": 1, "lat": 50.002, "lon": 6, "tags": {"name": "Eck", "amenity": "fast_food"}},
        {"type": "way", "id": 1, "center": {"lat": 50.002, "lon": 6}, "nodes": [5], "tags": {"shop": "bakery"}},
        {"type": "node", "id": 2, "lat": 50.002, "lon": 6, "tags": {"shop": "vacant"}}]}"#;
    for file in [&geojson, csv, json] {
        let told = ["keywords = \"shop\"", "rules for OpenStreetMap", "1 places: vacant or disused"];
        assert_places(file, &["n1 | Eck | fast food |", "w1 |  | bakery |"], &told);
    }
}

#[test]
fn osmnx_features() {
    let table = "element,id,geometry,amenity,shop,atm,name,FIXME,fixme,type\n\
                 node,5,POINT (6 50.002),bank,,yes,Spar,,,\n\
                 relation,5,\"MULTIPOLYGON (((6 50, 6.001 50, 6 50.004, 6 50)))\",,mall,,,check,,multipolygon";
    assert_places(table, &["n5 | Spar | bank; atm | atm=yes", "r5 |  | mall | fixme=check"], &[]);
}

#[test]
fn osmium_as_a_sequence() {
    let ring = "[[6, 50], [6.001, 50], [6, 50.004], [6, 50]]";
    let features = [
        feature(
            r#""properties": {"shop": "toys"}"#,
            &format!(r#"{{"type": "LineString", "coordinates": {ring}}}"#),
        ),
        feature(
            r#""properties": {"shop": "toys"}"#,
            &format!(r#"{{"type": "MultiPolygon", "coordinates": [[{ring}]]}}"#),
        ),
        feature(r#""properties": {"highway": "crossing"}"#, POINT),
        feature(r#""properties": {"amenity": "cafe", "category": "B"}"#, POINT),
    ];
    assert_places(
        features.map(|feature| format!("\x1e{feature}\n")).concat(),
        &["place-1 |  | toys |", "place-4 |  | cafe | category=B"],
        &["1 places: listed twice", "1 places: with no tag that makes a place"],
    );
}

#[test]
fn osmium_gives_an_area_a_number_of_its_own() {
    let shops = |ids: &[&str]| {
        let shop = |id| feature(&format!(r#""id": "{id}", "properties": {{"shop": "toys"}}"#), POINT);
        collection(&ids.iter().map(shop).collect::<Vec<_>>())
    };
    assert_places(shops(&["w7", "a14", "a15"]), &["w7 |  | toys |", "r7 |  | toys |"], &["listed twice"]);
    assert_places(shops(&["a14", "a15"]), &["a14 |  | toys |", "a15 |  | toys |"], &[]);
}

#[test]
fn tagged_features_that_a_data_frame_has_flattened() {
    for table in [
        "type,id,lat,lon,center.lat,center.lon,tags.name,tags.shop\nway,1,,,50.002,6,Korn,bakery",
        "type,id,geometry.type,geometry.coordinates,properties.name,properties.shop\n\
         Feature,w1,Point,\"[6, 50.002]\",Korn,bakery",
        "WKT,@id,@geometry,name,shop\nPOINT (6 50.002),way/1,center,Korn,bakery",
    ] {
        assert_places(table, &["w1 | Korn | bakery |"], &["rules for OpenStreetMap"]);
    }
}

#[test]
fn qgis_and_gdal() {
    let table = "WKT,fid,Name,category,Opening Hours\n\"MultiPointZ ((6 50.002 0))\",\"1\",Eck,\"(2:cafe,bar)\",24/7\n,\"2\",Lost,bar,";
    assert_places(
        table,
        &["place-1 | Eck | cafe; bar | fid=1; opening_hours=24/7"],
        &["1 places: without coordinates"],
    );
    let from_osm = "X,Y,osm_id,name,other_tags\n6,50.002,9,Korn,\"\"\"shop\"\"=>\"\"bakery\"\",\"\"wheelchair\"\"=>\"\"yes\"\"\"";
    assert_places(from_osm, &["9 | Korn | bakery | wheelchair=yes"], &["lat = \"Y\", lon = \"X\""]);
}

#[test]
fn geopandas_and_pandas() {
    let table = ",name,tags,contact,geometry\n0,[Eck],\"['cafe', 'bread, cake']\",{'phone': '12'},POINT (6 50.002)\n1,nan,[],,POINT (6 50.003)";
    let records = r#"[{"name": "[Eck]", "tags": ["cafe", "bread, cake"], "contact": {"phone": 12}, "lat": 50.002, "lon": 6},
                      {"name": null, "tags": [], "lat": 50.003, "lon": 6}]"#;
    for file in [table, records] {
        assert_places(
            file,
            &["place-1 | [Eck] | cafe; bread, cake | phone=12", "place-2 |  |  |"],
            &["no keyword"],
        );
    }
}

#[test]
fn postgresql() {
    let point = "0101000020E610000000000000000018400000000000004940";
    let table = format!(
        "id,name,keywords,closed,geom\n1,Eck,\"{{cafe,\"\"ice cream\"\"}}\",f,{point}\n2,Shut,{{bar}},t,{point}"
    );
    assert_places(table, &["1 | Eck | cafe; ice cream | closed=f"], &["1 places: marked as closed"]);
    let as_json = format!(r#"[{{"id": 1, "keywords": ["cafe"], "geom": {POINT}}}]"#);
    assert_places(as_json, &["1 |  | cafe |"], &[]);
    let printed = " id | vertex | keywords\n----+--------+----------\n  1 | a      | {cafe,bar}\n(1 row)\n";
    assert_places(printed, &["1 |  | cafe; bar |"], &[]);
}

#[test]
fn a_path_gives_each_of_its_steps_and_a_stray_comma_a_note() {
    assert_places(
        "vertex,category\na,Food > Bakery;atm\nb,\"bank, atm\"",
        &["place-1 |  | Bakery; Food; atm |", "place-2 |  | bank, atm |"],
        &["hold a comma"],
    );
}

#[test]
fn python_writes_nan_into_json() {
    let records = r#"[{"name": "\"NaN\" \\", "phone": NaN, "tags": "cafe", "lat": 50.002, "lon": 6}]"#;
    assert_places(records, &[r#"place-1 | "NaN" \ | cafe |"#], &[]);
}

#[test]
fn a_mark_of_closure_counts_however_its_header_is_spelled() {
    let table = "Vertex,Keywords,Date Closed\na,cafe,\nb,bar,2020-03-15";
    assert_places(table, &["place-1 |  | cafe |"], &["1 places: marked as closed"]);
}
