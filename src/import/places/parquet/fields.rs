//! The values of a Parquet row.

use parquet::record::Field;
use serde_json::Value;

use crate::import::geometry::{self, checked_point, parse_point, wkb};
use crate::import::table::is_absent;
use crate::network::Point;

pub fn value(field: &Field) -> Value {
    match field {
        Field::Null => Value::Null,
        Field::Str(text) => text.as_str().into(),
        // Some writers do not mark their text as such. Other bytes, such as a second geometry, are no attribute.
        Field::Bytes(bytes) => bytes.as_utf8().ok().filter(|text| !text.contains('\0')).into(),
        Field::Double(number) => number.to_string().into(),
        Field::Float(number) => number.to_string().into(),
        Field::Group(row) => {
            row.get_column_iter().map(|(name, field)| (name.clone(), value(field))).collect()
        }
        Field::ListInternal(list) => list.elements().iter().map(value).collect(),
        Field::MapInternal(map) => {
            map.entries().iter().map(|(key, field)| (text(key), value(field))).collect()
        }
        other => other.to_string().into(),
    }
}

fn text(field: &Field) -> String {
    value(field).as_str().unwrap_or_default().to_owned()
}

/// Of WKB, of WKT, or of GeoArrow's nested lists of `x` and `y`.
pub fn collect_positions(geometry: &Field, points: &mut Vec<Point>) -> Result<(), String> {
    match geometry {
        Field::Bytes(bytes) if !bytes.data().is_empty() => points.extend(wkb::positions(bytes.data())?),
        Field::Str(text) => points.extend(geometry::parse(text)?),
        Field::ListInternal(parts) => {
            parts.elements().iter().try_for_each(|part| collect_positions(part, points))?;
        }
        Field::Group(axes) => {
            let axis =
                |name: &str| axes.get_column_iter().find(|(own, _)| *own == name).map(|(_, field)| field);
            if let (Some(y), Some(x)) = (axis("y"), axis("x")) {
                points.extend(point(y, x)?);
            }
        }
        _ => {}
    }
    Ok(())
}

pub fn point(lat: &Field, lon: &Field) -> Result<Option<Point>, String> {
    if let (&Field::Double(lat), &Field::Double(lon)) = (lat, lon)
        && !lat.is_nan()
    {
        return checked_point(lat, lon).map(Some);
    }
    let (lat, lon) = (text(lat), text(lon));
    if is_absent(&lat) || is_absent(&lon) { Ok(None) } else { parse_point(&lat, &lon).map(Some) }
}
