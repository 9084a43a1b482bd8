use ::wkt::ToWkt;
use geo_types::{
    Geometry, GeometryCollection, LineString, MultiLineString, MultiPoint, MultiPolygon, Polygon,
};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{Fault, parse, wkb};
use crate::network::Point;
use crate::network::testing::seeded;

fn degrees(cell: &str) -> Vec<(f64, f64)> {
    parse(cell).expect(cell).iter().map(|point| (point.lon(), point.lat())).collect()
}

#[test]
fn a_point_in_every_spelling() {
    let (x, y) = ("0000000000001840", "0000000000404940");
    for cell in [
        "POINT (6 50.5)",
        "Point(6 50.5)",
        "POINT Z (6 50.5 170)",
        "PointZM (6 50.5 170 NaN)",
        "SRID=4326;POINT(6 50.5 170)",
        "MULTIPOINT (EMPTY, (6e0 +50.5))",
        "GEOMETRYCOLLECTION (POLYGON EMPTY, MULTIPOINT (6 50.5))",
        r#"{"type": "Point", "coordinates": [6, 50.5]}"#,
        "{'type': 'Point', 'coordinates': (6.0, 50.5)}",
        "[6, 50.5]",
        "c(6, 50.5)",
        r"b'\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x18@\x00\x00\x00\x00\x00@I@'",
        r"\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x18@\x00\x00\x00\x00\x00@I@",
        &format!("0101000000{x}{y}"),
        &format!("0101000020E6100000{x}{y}"),
        &format!("\\x01010000a0e6100000{x}{y}{y}"),
        &format!("01B90B0000{x}{y}{y}{y}"),
        &format!("0104000000010000000101000000{x}{y}"),
        "000000000140180000000000004049400000000000",
    ] {
        assert_eq!(degrees(cell), [(6.0, 50.5)], "{cell}");
    }
    for cell in
        ["", "NA", "None", "POINT EMPTY", "POINT Z EMPTY", "0101000000000000000000F87F000000000000F87F"]
    {
        assert_eq!(degrees(cell), [], "{cell}");
    }
}

#[test]
fn what_is_cut_off_or_no_geometry_is_told_from_what_is_projected() {
    let deep = "GEOMETRYCOLLECTION (".repeat(100_000);
    for cell in [
        "POINT",
        "POINT ()",
        "POINT (6)",
        "POINT (6, 50)",
        "POINT (6 50",
        "POINT (6 50))",
        "POINT (6 50) x",
        "POINT (6 50),",
        "(6 50)",
        "EMPTY",
        "c(6, 50, 7)",
        r"b'\x01\x01\x0'",
        "CIRCLE (6 50)",
        "POINT (nan nan)",
        "LINESTRING (1 2 3 4 5 6)",
        "0102000000FFFFFFFF",
        &deep,
    ] {
        assert!(matches!(parse(cell), Err(Fault::Malformed(_))), "{cell:.40}");
    }
    for cell in ["POINT (294000 5630000)", "SRID=3857;POINT (6 50)"] {
        assert!(matches!(parse(cell), Err(Fault::NotInDegrees(_))), "{cell}");
    }
}

/// A geometry of any type, with its positions.
fn geometries() -> impl Strategy<Value = (Geometry, Vec<(f64, f64)>)> {
    let line = vec((-180.0..180.0, -90.0..90.0), 2..5);
    let simple = (0u8..6, vec(line, 1..3)).prop_map(|(kind, mut lines): (u8, Vec<Vec<(f64, f64)>>)| {
        lines.iter_mut().for_each(|ring| ring.push(ring[0]));
        let strings: Vec<LineString> = lines.iter().cloned().map(LineString::from).collect();
        let polygon = Polygon::new(strings[0].clone(), strings[1..].to_vec());
        match kind {
            0 => (geo_types::Point::from(lines[0][0]).into(), vec![lines[0][0]]),
            1 => (strings[0].clone().into(), lines[0].clone()),
            2 => (polygon.into(), lines.concat()),
            3 => (MultiPoint::from(lines.concat()).into(), lines.concat()),
            4 => (MultiLineString(strings).into(), lines.concat()),
            _ => (MultiPolygon(vec![polygon]).into(), lines.concat()),
        }
    });
    simple.prop_recursive(2, 6, 3, |inner| {
        vec(inner, 0..3).prop_map(|members| {
            let (members, positions): (Vec<Geometry>, Vec<Vec<_>>) = members.into_iter().unzip();
            (Geometry::GeometryCollection(GeometryCollection(members)), positions.concat())
        })
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn wkt_that_another_library_wrote_is_read_whole_or_not_at_all(
        (geometry, positions) in geometries(),
        cut in any::<prop::sample::Index>(),
    ) {
        let text = geometry.wkt_string();
        let points = positions.iter().map(|&(x, y)| Point::from_degrees(y, x).unwrap()).collect();
        prop_assert_eq!(parse(&text), Ok(points));
        prop_assert!(parse(&text[..1 + cut.index(text.len() - 1)]).is_err());
    }

    #[test]
    fn wkt_is_accepted_only_with_balanced_brackets(
        text in "(POINT|LINESTRING|SRID=4326;|EMPTY| Z|\\(|\\(|\\)|\\)|,| |1 2|-3.5e1|é){1,12}",
    ) {
        if parse(&text).is_ok() {
            prop_assert_eq!(text.matches('(').count(), text.matches(')').count());
        }
    }

    #[test]
    fn wkb_holds_no_more_points_than_its_bytes_can(
        bytes in vec(prop_oneof![Just(vec![1u8]), (0u32..8).prop_map(|it| it.to_le_bytes().into()), Just(vec![0; 16]), vec(any::<u8>(), 1..5)], 0..12),
    ) {
        let bytes = bytes.concat();
        prop_assert!(wkb::positions(&bytes).map_or(0, |points| points.len()) <= bytes.len() / 16);
    }
}
