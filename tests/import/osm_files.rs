//! The file formats of OpenStreetMap, and several files as one.

use std::io::Write;

use flate2::write::ZlibEncoder;
use korsp::internals::import::{ImportError, Summary};
use korsp::internals::network::Network;

use crate::extract::{self, Map, street};
use crate::pbf::{Message, blob, frame, zigzag};
use crate::tables::{bzipped, gzipped};
use crate::tools::assert_tells;
use crate::{Folder, assert_refused, cost};

/// A street from node 1 to node 2, with a café at node 3.
pub const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6" generator="by hand">
 <bounds minlat="0" minlon="0" maxlat="1" maxlon="1"/>
 <node id="1" version="1" lat="0" lon="0"/>
 <node id="2" version="1" lat="0" lon="0.01"/>
 <node id="3" version="1" lat="0.0001" lon="0.005">
  <tag k="amenity" v="cafe"/>
  <tag k="name" v="Tee &amp; Geb&#228;ck"/>
 </node>
 <way id="1" version="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way>
</osm>
"#;

fn read(files: &[&[u8]]) -> Result<(Network, Summary), ImportError> {
    let folder = Folder::new();
    let paths = (1..).zip(files).map(|(number, file)| folder.file(&format!("map{number}"), file)).collect();
    extract::read(b"", "car", |extract| extract.paths = paths)
}

fn network(files: &[&[u8]]) -> Network {
    read(files).unwrap().0
}

fn places(network: &Network) -> Vec<String> {
    network.places.iter().map(|place| format!("{} {}", place.id, place.keywords[0])).collect()
}

/// The block of [`XML`]. Its nodes are dense, with versions and no other metadata.
pub fn block(has_plain_nodes: bool, version: i64) -> Vec<u8> {
    let strings = ["", "amenity", "cafe", "name", "Tee & Gebäck", "highway", "residential"];
    let table = strings.iter().fold(Message::default(), |table, &text| table.bytes(1, text));
    let skipped = if has_plain_nodes { 0 } else { 2 };
    let nodes = Message::default()
        .deltas(1, &[1, 2, 3][skipped..])
        .bytes(5, Message::default().packed(1, vec![version; 3 - skipped]).0)
        .deltas(8, &[0, 0, 1000][skipped..])
        .deltas(9, &[0, 100_000, 50_000][skipped..])
        .packed(10, [0, 0, 1, 2, 3, 4, 0].into_iter().skip(skipped));
    let mut way = Message::default().number(1, 1).packed(2, [5]).packed(3, [6]).deltas(8, &[1, 2]);
    if !has_plain_nodes {
        way = way.deltas(9, &[0, 0]).deltas(10, &[0, 100_000]);
    }
    let groups = [Message::default().bytes(2, nodes.0), Message::default().bytes(3, way.0)];
    groups.into_iter().fold(Message::default().bytes(1, table.0), |block, group| block.bytes(2, group.0)).0
}

/// `field` is the one that the format has for the block's compression.
pub fn pbf(field: u32, block: &[u8], pack: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let header = blob("OSMHeader", Message::default().bytes(4, "DenseNodes").bytes(5, "LocationsOnWays"));
    [header, frame("OSMData", Message::default().number(2, block.len() as i64).bytes(field, pack(block)))]
        .concat()
}

#[test]
fn every_format_gives_the_same_network() {
    let expected = network(&[XML.as_bytes()]);
    assert_eq!(
        (places(&expected), expected.places[0].name.as_str()),
        (vec!["n3 cafe".into()], "Tee & Gebäck")
    );
    let zlib = |bytes: &[u8]| {
        let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    let (whole, located) = (block(true, 1), block(false, 1));
    let overpass =
        XML.replace(" version=\"1\"", "").replace("</osm>", "<node id='3' lat='0.0001' lon='0.005'/></osm>");
    let with_geometry = (XML.replace("<node id=\"1\"", "<gone").replace("<node id=\"2\"", "<gone")).replace(
        "<nd ref=\"1\"/><nd ref=\"2\"/>",
        "<nd ref='1' lat='0' lon='0'/><nd ref='2' lat='0' lon='0.01'/>",
    );
    for (format, file) in [
        ("gzip", gzipped(XML)),
        ("bzip2", [bzipped(&XML[..100]), bzipped(&XML[100..])].concat()),
        ("byte-order mark", format!("\u{feff}{XML}").into()),
        ("Overpass, with a node listed again", overpass.into()),
        ("Overpass, with geometry", with_geometry.into()),
        ("zlib", pbf(3, &whole, zlib)),
        ("lz4", pbf(6, &whole, lz4_flex::block::compress)),
        ("zstd", pbf(7, &whole, |bytes| zstd::bulk::compress(bytes, 1).unwrap())),
        ("a compressed PBF", zstd::encode_all(&pbf(3, &whole, zlib)[..], 1).unwrap()),
        ("locations on ways", pbf(3, &located, zlib)),
    ] {
        assert_eq!(network(&[&file]), expected, "{format}");
    }
}

#[test]
fn the_edits_of_josm_count_and_each_files_new_objects_are_its_own() {
    let new_shop = |shop: &str| {
        format!("<node id='-1' action='modify' lat='0' lon='0.002'><tag k='shop' v='{shop}'/></node>")
    };
    let edited = (XML.replace("<node id=\"3\"", "<node action='delete' id='3'"))
        .replace("<way ", &(new_shop("toys") + "<way action='modify' "))
        .replace("</way>", "<tag k='oneway' v='yes'/></way>");
    let alone = network(&[edited.as_bytes()]);
    assert_eq!((places(&alone), cost(&alone, "2", "1")), (vec!["n-1 toys".into()], None));

    let together =
        network(&[edited.as_bytes(), XML.as_bytes(), format!("<osm>{}</osm>", new_shop("books")).as_bytes()]);
    let mut kinds: Vec<_> = together.places.iter().map(|place| place.keywords[0].as_str()).collect();
    kinds.sort_unstable();
    assert_eq!((kinds, cost(&together, "2", "1")), (vec!["books", "toys"], None));
}

#[test]
fn extracts_join_at_their_shared_nodes() {
    let beyond = Map::default().nodes(2, &[(1000, 0), (2000, 0)]).way(2, &[2, 3], "highway=residential");
    let one = cost(&street().network("car"), "1", "2").unwrap();
    assert_eq!(cost(&network(&[&street().bytes(), &beyond.bytes()]), "1", "3"), Some(2.0 * one));
}

#[test]
fn the_newest_version_counts_in_whichever_file_it_is() {
    let bank = XML.replace("cafe", "bank").replace("id=\"3\" version=\"1\"", "id='3' version='2'");
    let no_place = bank.replace("amenity", "note").replace("version='2'", "version='4'");
    let cafe = pbf(1, &block(true, 3), <[u8]>::to_vec);
    for (old, new, expected) in [
        (XML.as_bytes(), bank.as_bytes(), &["n3 bank"][..]),
        (bank.as_bytes(), &cafe, &["n3 cafe"]),
        (&cafe, no_place.as_bytes(), &[]),
    ] {
        assert_eq!(places(&network(&[old, new])), expected);
        assert_eq!(places(&network(&[new, old])), expected);
    }
    let (merged, summary) = read(&[format!("{bank}{XML}").as_bytes()]).unwrap();
    assert_eq!(places(&merged), ["n3 bank"]);
    assert_tells(&summary, &["1 objects: replaced by a newer version"]);
}

#[test]
fn a_file_that_is_no_whole_extract_is_refused() {
    let (whole, gzip) = (street().bytes(), gzipped(XML));
    let unknown_string =
        Message::default().bytes(1, Message::default().number(1, zigzag(1)).packed(2, [9]).packed(3, [9]).0);
    let end = |text: &str| XML.replace("</osm>", text).into_bytes();
    let cases: [(&[u8], &str, &str); 16] = [
        (&whole[..whole.len() - 3], "map1", "cut off"),
        (&whole[..20], "map1", "cut off"),
        (&[&whole[..], &[0, 0]].concat(), "map1", "cut off"),
        (&pbf(1, &Message::default().bytes(2, unknown_string.0).0, <[u8]>::to_vec), "map1", "damaged"),
        (&pbf(4, b"", <[u8]>::to_vec), "map1", "LZMA"),
        (&blob("OSMHeader", Message::default().bytes(4, "Teleports")), "map1", "Teleports"),
        (b"", "map1", "empty"),
        (b"<!DOCTYPE html><title>404</title>", "map1", "HTML"),
        (b"from,to,cost", "map1", "neither PBF nor XML"),
        (b"<osmChange/>", "map1:1", "apply-changes"),
        (&Map::default().node(1, (0, 0), "amenity=cafe").bytes(), "map1", "no road"),
        (&gzip[..gzip.len() - 9], "map1", "gzip data is cut off"),
        (&end(""), "map1:12", "cut off"),
        (&end("<node id='4' lat='north' lon='0'/></osm>"), "map1:11", "no valid lat"),
        (&end("<remark> runtime error: out of memory</remark></osm>"), "map1:11", "Overpass did not finish"),
        (&end("</way>"), "map1:11", "not valid"),
    ];
    for (bytes, location, cause) in cases {
        assert_refused(read(&[bytes]), location, cause);
    }
}
