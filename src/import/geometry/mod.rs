//! Geometry in each tool's spelling, reduced to its positions in order. That is all that a place's middle
//! and an edge's course depend on.

mod bytes;
pub mod geojson;
mod position;
#[cfg(test)]
mod tests;
pub mod wkb;
mod wkt;

pub use position::{Fault, Positions, checked_point, ensure_degrees, middle_of, parse_point};
pub use wkt::is_type;

use super::error::quoted;
use super::table::is_absent;

/// Reads a cell that holds WKT, WKB or GeoJSON, or what pandas and R make of a geometry. An empty one has no
/// positions.
pub fn parse(cell: &str) -> Positions {
    if is_absent(cell) || cell == "None" {
        return Ok(Vec::new());
    }
    if cell.starts_with(['{', '[']) {
        return from_json(cell);
    }
    if let Some(numbers) = cell.strip_prefix("c(").and_then(|rest| rest.strip_suffix(')')) {
        return from_r_matrix(numbers);
    }
    match bytes::parse(cell) {
        Some(bytes) => wkb::positions(&bytes),
        None => wkt::positions(cell),
    }
}

/// A geometry or its bare coordinates. Python's spelling differs only in its quotes and tuples.
fn from_json(cell: &str) -> Positions {
    let from_python = |_| serde_json::from_str(&cell.replace('\'', "\"").replace('(', "[").replace(')', "]"));
    let malformed = |_| Fault::Malformed(format!("{} is not a GeoJSON geometry", quoted(cell)));
    geojson::positions(&serde_json::from_str(cell).or_else(from_python).map_err(malformed)?)
}

/// A point or line of sf, which lists all longitudes and then all latitudes.
fn from_r_matrix(numbers: &str) -> Positions {
    let parsed: Option<Vec<f64>> = numbers.split(',').map(|number| number.trim().parse().ok()).collect();
    let Some(parsed) = parsed.filter(|parsed| parsed.len().is_multiple_of(2)) else {
        return Err(Fault::Malformed(format!("{} is not a matrix of x and y", quoted(numbers))));
    };
    let (xs, ys) = parsed.split_at(parsed.len() / 2);
    xs.iter().zip(ys).map(|(&x, &y)| position::position(x, y)).collect()
}
