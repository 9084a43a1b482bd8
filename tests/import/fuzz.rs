//! Damaged files give a sound network or an error that names the file, and never a panic. The cases are the
//! same on every run, and `PROPTEST_CASES` asks for more of them.

use std::collections::HashSet;

use korsp::internals::import::{ImportError, Summary};
use korsp::internals::network::{Edge, Network};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::extract::{self, Map};
use crate::{osm_files, read, read_with_summary, tools, workbooks};

const NODES: &str = "id,lat,lon\n1,50,6\n2,50.01,6\n3,50,6.01\n";
const NETWORKS: [&str; 5] = [
    "from,to,cost,oneway\n1,2,1.234,no\n\"2\",3,\"0,5\",-1\n",
    "id;source;target;km;cost;reverse_cost\r\n1;1;2;3;0,5;-1\r\n2;2;3;4;7;1000000\r\n",
    "u,v,key,length,geometry\n1,2,0,9,\"LINESTRING (6 50, 6.001 50.005, 6 50.01)\"\n3,1,0,9,\"LINESTRING (6.01 50, 6 50)\"\n",
    "\"from\" \"to\" \"cost\"\n\"1\" 1 2 1e+05\n\"2\" 2 3 Inf\n",
    "c arcs\np sp 3 2\na 1 2 5\na 2 3 0\n",
];
const NODE_FILES: [&str; 3] = [
    NODES,
    "node_id,geom\n1,POINT (6 50)\n2,0101000020E610000000000000000018400000000000004940\n3,POINT (6.01 50)\n",
    "p aux sp co 3\nv 1 6000000 50000000\nv 2 6000000 50010000\nv 3 6010000 50000000\n",
];
const PLACES: [&str; 4] = [
    "id,vertex,lat,lon,keywords,more\np,a,,,\"['tea', 'A > B']\",{'k': [1]}\np,,50.002,6,jam;tea.,NA\n",
    "@id\t@type\twkt\tshop\tother_tags\tend_date\n1\tway\tPOINT (6 50.002)\ttoys\t\"\"\"a\"\"=>\"\"b\"\"\"\t2999-01\n",
    r#"{"type":"FeatureCollection","features":[{"type":"Feature","id":1,"geometry":{"type":"Polygon","coordinates":[[[6,50],[6,50.002]]]},"properties":{"names":{"primary":"é"},"categories":{"primary":"a","alternate":["b"]},"addresses":[{"freeform":"c"}]}}]}"#,
    "\x1e{\"type\":\"node\",\"id\":1,\"lat\":50,\"lon\":6,\"tags\":{\"amenity\":\"cafe\"}}\n{\"lat\":50,\"lon\":6,\"shop\":\"a\"}\n",
];
const SPLINTERS: [&str; 32] = [
    "",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "\"",
    "'",
    "\\",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "<",
    ">",
    "&",
    "-",
    ".",
    "0",
    "1",
    "e9",
    "e-320",
    "1e308",
    "99999999999999999999",
    "NaN",
    "é",
    "\u{feff}",
    "\0",
    " > ",
];
const KEYS: [&str; 16] = [
    "maxspeed",
    "maxspeed:forward",
    "duration",
    "width",
    "maxwidth",
    "layer",
    "level",
    "oneway",
    "access",
    "incline",
    "amenity",
    "shop",
    "cuisine",
    "vending",
    "name",
    "opening_hours",
];

/// One of the samples, with a few stretches replaced.
fn damaged(samples: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let patch = prop_oneof![4 => select(&SPLINTERS[..]).prop_map(Vec::from), 1 => vec(any::<u8>(), 1..3)];
    (select(samples), vec((any::<Index>(), 0..4usize, patch), 1..4)).prop_map(|(mut file, edits)| {
        for (start, length, patch) in edits {
            let start = start.index(file.len());
            file.splice(start..file.len().min(start + length), patch);
        }
        file
    })
}

fn damaged_text(samples: &[&str]) -> impl Strategy<Value = Vec<u8>> + use<> {
    damaged(samples.iter().map(|&sample| sample.into()).collect())
}

/// With bytes changed in place, so that offsets and lengths still lead to the damage.
fn corrupted(file: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    vec((any::<Index>(), prop_oneof![0u8..4, any::<u8>()]), 1..4).prop_map(move |edits| {
        let mut file = file.clone();
        edits.into_iter().for_each(|(at, byte)| *at.get_mut(&mut file) = byte);
        file
    })
}

fn assert_sound(outcome: Result<(Network, Summary), ImportError>) {
    let network = match outcome {
        Ok((network, _)) => network,
        Err(error) => {
            let message = error.to_string();
            let names_file =
                ["edges:", "nodes:", "places:", ".pbf:"].iter().any(|name| message.contains(name));
            return assert!(names_file && !message.contains(char::is_control), "{message:?}");
        }
    };
    let count = network.vertex_count();
    assert!([0, count].contains(&network.points.len()));
    for (from, to, cost) in network.edges.iter().flat_map(Edge::arcs) {
        assert!(from.index() < count && to.index() < count && cost.is_finite() && cost >= 0.0, "{cost}");
    }
    let mut ids = HashSet::new();
    for place in &network.places {
        assert!(!place.id.is_empty() && ids.insert(&place.id) && place.vertex.index() < count, "{place:?}");
        assert!(place.keywords.iter().all(|keyword| !keyword.trim().is_empty()), "{place:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn cells_come_back_as_another_library_wrote_them(
        names in vec(r#"[a-cé]([a-c,;|"'\n\t ]{0,6}[a-c"])?"#, 1..5),
        separator in select(&b",;\t|"[..]),
        quotes_all in any::<bool>(),
        line_end in select(vec![csv::Terminator::CRLF, csv::Terminator::Any(b'\n')]),
    ) {
        let style = if quotes_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut writer = csv::WriterBuilder::new().delimiter(separator).quote_style(style).terminator(line_end).from_writer(Vec::new());
        writer.write_record(["name", "vertex", "keywords"]).unwrap();
        names.iter().for_each(|name| writer.write_record([name, "1", "tea"]).unwrap());
        let network = read([NETWORKS[4].as_bytes(), b"", &writer.into_inner().unwrap()], |_| {}).unwrap();
        prop_assert_eq!(network.places.into_iter().map(|place| place.name).collect::<Vec<_>>(), names);
    }

    #[test]
    fn edges_and_dimacs_arcs(edges in damaged_text(&NETWORKS), nodes in select(vec!["", NODES])) {
        let places = b"lat,lon,keywords\n50.005,6,tea";
        assert_sound(read_with_summary([&edges, nodes.as_bytes(), if nodes.is_empty() { b"" } else { places }], |_| {}));
    }

    #[test]
    fn nodes_and_dimacs_coordinates(nodes in damaged_text(&NODE_FILES), edges in select(&NETWORKS[..])) {
        assert_sound(read_with_summary([edges.as_bytes(), &nodes, b""], |_| {}));
    }

    #[test]
    fn places(places in damaged_text(&PLACES)) {
        assert_sound(tools::import(places, |_| {}));
    }

    #[test]
    fn sheets(rows in damaged_text(&[&workbooks::rows("lat|lon|keywords\n50|6|tea")])) {
        assert_sound(tools::import(workbooks::workbook(&[("A", String::from_utf8_lossy(&rows).into())]), |_| {}));
    }

    #[cfg(feature = "parquet")]
    #[test]
    fn parquet(file in corrupted(crate::geoparquet::overture(""))) {
        assert_sound(tools::import(file, |_| {}));
    }

    #[test]
    fn extracts(file in prop_oneof![
        damaged_text(&[osm_files::XML]),
        corrupted(osm_files::pbf(1, &osm_files::block(true, 1), <[u8]>::to_vec)),
        corrupted(osm_files::pbf(6, &osm_files::block(false, 1), lz4_flex::block::compress)),
    ]) {
        assert_sound(extract::read(&file, "car", |_| {}));
    }

    #[test]
    fn tag_values(
        tags in vec((select(&KEYS[..]), r#"([-+0-9.:;|'"_ ]|[0-9]{1,3}|e99|inf|nan|mph|km/h|knots|zone|DE|PT?|[DHMSm%]|yes|no|é|İ){0,6}"#), 1..5),
        class in select(vec!["highway=residential", "highway=steps", "route=ferry"]),
        profile in select(vec!["car", "bicycle", "foot"]),
    ) {
        let tags = tags.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(", ");
        let map = Map::default().nodes(1, &[(0, 0), (500, 0)]).node(3, (250, 0), &tags).node(4, (900, 0), "");
        let map = map.way(1, &[1, 3, 2], &format!("{class}, {tags}")).way(2, &[2, 4], "highway=residential");
        assert_sound(Ok(extract::read(&map.bytes(), profile, |_| {}).unwrap()));
    }
}
