//! Places in Parquet, laid out as Overture and Foursquare publish them. The places are invented.

use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::tools::{assert_places, import, listing};
use crate::{Folder, assert_refused};

/// A leaf's values in one row group. Each row has one number, or as many texts as the schema allows.
enum Leaf {
    Numbers(Vec<f64>),
    Texts(Vec<Vec<Vec<u8>>>),
}

/// From rows with `;` between the items of a list.
fn texts(rows: &[&str]) -> Leaf {
    Leaf::Texts(rows.iter().map(|row| row.split_terminator(';').map(Vec::from).collect()).collect())
}

fn points(rows: &[(f64, f64)]) -> Leaf {
    let wkb =
        |&(x, y): &(f64, f64)| vec![[&[1, 1, 0, 0, 0][..], &x.to_le_bytes(), &y.to_le_bytes()].concat()];
    Leaf::Texts(rows.iter().map(wkb).collect())
}

fn file(schema: &str, geo: Option<&str>, groups: Vec<Vec<Leaf>>) -> Vec<u8> {
    let properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_key_value_metadata(geo.map(|geo| vec![KeyValue::new("geo".into(), geo.to_owned())]));
    let schema = parse_message_type(&format!("message schema {{ {schema} }}")).unwrap();
    let mut writer =
        SerializedFileWriter::new(Vec::new(), Arc::new(schema), properties.build().into()).unwrap();
    for leaves in groups {
        let mut group = writer.next_row_group().unwrap();
        for leaf in leaves {
            let mut column = group.next_column().unwrap().unwrap();
            match leaf {
                Leaf::Numbers(numbers) => column.typed::<DoubleType>().write_batch(&numbers, None, None),
                Leaf::Texts(rows) => {
                    let typed = column.typed::<ByteArrayType>();
                    let present = typed.get_descriptor().max_def_level();
                    let levels = |row: &Vec<_>| {
                        let definition = if row.is_empty() { 0 } else { present };
                        (0..row.len().max(1)).map(move |item| (definition, i16::from(item > 0)))
                    };
                    let (definitions, repetitions): (Vec<_>, Vec<_>) = rows.iter().flat_map(levels).unzip();
                    let values: Vec<ByteArray> = rows.concat().into_iter().map(ByteArray::from).collect();
                    typed.write_batch(&values, Some(&definitions), Some(&repetitions))
                }
            }
            .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

fn list(name: &str) -> String {
    format!("optional group {name} (LIST) {{ repeated group list {{ optional binary element (UTF8); }} }}")
}

/// One row group near the street, and one whose box is far and whose geometry could not be read.
pub fn overture(about_geometry: &str) -> Vec<u8> {
    let schema = format!(
        "optional binary id (UTF8); optional binary geometry;
         required group bbox {{ required double xmin; required double xmax; required double ymin; required double ymax; }}
         optional group names {{ optional binary primary (UTF8); }}
         required group categories {{ optional binary primary (UTF8); {} }}",
        list("alternate")
    );
    let group = |ids, geometry, at: &[(f64, f64)], alternates| {
        let (xs, ys): (Vec<f64>, Vec<f64>) = at.iter().copied().unzip();
        let bbox = [xs.clone(), xs, ys.clone(), ys].map(Leaf::Numbers);
        let rest = [texts(ids), texts(&vec!["cafe"; at.len()]), texts(alternates)];
        [texts(ids), geometry].into_iter().chain(bbox).chain(rest).collect()
    };
    let at = [(7.0, 50.0), (6.0, 50.002), (6.0, 50.003), (5.0, 50.0)];
    let groups = vec![
        group(&["unread"], texts(&["no WKB"]), &[(-74.0, 40.0)], &[""]),
        group(&["east", "a", "b", "west"], points(&at), &at, &["zoo", "bakery;bar", "", "zoo"]),
    ];
    let geo = format!(r#"{{"primary_column": "geometry", "columns": {{"geometry": {{{about_geometry}}}}}}}"#);
    file(&schema, Some(&geo), groups)
}

fn foursquare(id: &str, lat: f64) -> Vec<u8> {
    let schema = format!(
        "optional binary fsq_place_id (UTF8); required double latitude; required double longitude;
         optional binary date_closed (UTF8); {}",
        list("fsq_category_labels")
    );
    let (lats, lons) = (Leaf::Numbers(vec![lat; 2]), Leaf::Numbers(vec![6.0; 2]));
    let labels = texts(&["Retail > Pharmacy", "Retail"]);
    file(&schema, None, vec![vec![texts(&[id, "shut"]), lats, lons, texts(&["", "2020-01-31"]), labels]])
}

#[test]
fn overture_is_read_only_where_it_is_near() {
    let places = ["a | a | cafe; bakery; bar |", "b | b | cafe |"];
    assert_places(
        overture(r#""encoding": "WKB""#),
        &places,
        &["3 places: too far", "geometry = \"geometry\""],
    );
}

#[test]
fn foursquare_is_read_from_a_folder_of_parts() {
    let folder = Folder::new();
    folder.file("places-0.zstd.parquet", foursquare("far", 10.0));
    folder.file("places-1.zstd.parquet", foursquare("near", 50.002));
    folder.file("LICENSE.txt", "");
    let network = import("unused", |it| it.places = Some(folder.0.path().into())).unwrap().0;
    assert_eq!(listing(&network), ["near |  | Pharmacy; Retail | fsq_category_labels=Retail > Pharmacy"]);
}

#[test]
fn what_is_wrong_with_a_parquet_file_is_refused() {
    let whole = foursquare("far", 10.0);
    for (file, cause) in [
        (&whole[..], "none of its 2 places is near"),
        (&whole[..whole.len() - 9], "cut off"),
        (&overture(r#""crs": {"id": {"authority": "EPSG", "code": 25832}}"#), "EPSG:25832"),
    ] {
        assert_refused(import(file, |_| {}), "places", cause);
    }
}
