//! Geometry in each tool's spelling, reduced to its positions in order. That is all that a place's middle
//! and an edge's course depend on.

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

/// Reads a cell that holds WKT, WKB in hexadecimal as PostGIS writes it, or GeoJSON. An empty one has no
/// positions.
pub fn parse(cell: &str) -> Positions {
    if is_absent(cell) || cell == "None" {
        return Ok(Vec::new());
    }
    if cell.starts_with('{') {
        let malformed = |_| Fault::Malformed(format!("{} is not a GeoJSON geometry", quoted(cell)));
        return geojson::positions(&serde_json::from_str(cell).map_err(malformed)?);
    }
    match from_hex(cell.strip_prefix("\\x").unwrap_or(cell)) {
        Some(bytes) => wkb::positions(&bytes),
        None => wkt::positions(cell),
    }
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    let (pairs, []) = text.as_bytes().as_chunks() else { return None };
    pairs.iter().map(|&[high, low]| Some(digit(high)? << 4 | digit(low)?)).collect()
}
