//! The geometry of RFC 7946.

use serde_json::Value;

use super::position::{Fault, Positions, position};
use crate::import::error::quoted;
use crate::network::Point;

pub fn positions(geometry: &Value) -> Positions {
    let mut points = Vec::new();
    collect(geometry, &mut points)?;
    Ok(points)
}

/// The JSON parser limits the depth.
fn collect(value: &Value, points: &mut Vec<Point>) -> Result<(), Fault> {
    match value {
        Value::Null => Ok(()),
        Value::Object(geometry) => {
            let parts = geometry.get("coordinates").or(geometry.get("geometries"));
            parts.map_or(Ok(()), |parts| collect(parts, points))
        }
        Value::Array(parts) if parts.iter().all(|part| !part.is_number() && !part.is_string()) => {
            parts.iter().try_for_each(|part| collect(part, points))
        }
        pair => {
            let degrees =
                |axis: usize| pair[axis].as_f64().or_else(|| pair[axis].as_str()?.trim().parse().ok());
            let (x, y) = degrees(0).zip(degrees(1)).ok_or_else(|| {
                let pair = quoted(&pair.to_string());
                Fault::Malformed(format!("{pair} is not a position, such as [6.08, 50.77]"))
            })?;
            points.push(position(x, y)?);
            Ok(())
        }
    }
}
