//! Well-known text, with PostGIS's extensions: an `SRID=4326;` before it, and heights without a `Z`.
//!
//! One pass and no recursion, so no depth of brackets can exhaust the stack.

use super::position::{Fault, Positions, ensure_degrees, position};
use crate::import::error::quoted;

/// Each may end in `Z`, `M` or `ZM`. The points of a curve lie on it, so they serve as those of a line do.
const TYPES: [&str; 13] = [
    "POINT",
    "LINESTRING",
    "LINEARRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
    "CIRCULARSTRING",
    "COMPOUNDCURVE",
    "CURVEPOLYGON",
    "MULTICURVE",
    "MULTISURFACE",
];

pub fn positions(text: &str) -> Positions {
    let malformed = || Fault::Malformed(format!("{} is not WKT, such as POINT (6.08 50.77)", quoted(text)));
    let mut body = text;
    if let Some((system, rest)) = text.split_once(';') {
        let code = system.strip_prefix("SRID=").ok_or_else(malformed)?;
        ensure_degrees(&format!("EPSG:{code}"))?;
        body = rest;
    }
    // The text is a series of pieces, each of which a bracket or comma ends, but perhaps for the last.
    let (mut points, mut depth, mut before) = (Vec::new(), 0usize, None);
    for piece in body.trim().split_inclusive(['(', ')', ',']) {
        let end = piece.chars().next_back().filter(|c| matches!(c, '(' | ')' | ','));
        let content = piece[..piece.len() - usize::from(end.is_some())].trim();
        let is_sound = match (before, end) {
            (Some(_), _) if depth == 0 => false,
            (Some(')'), _) => content.is_empty() && end != Some('('),
            (None, Some('(')) => is_type(content),
            (None, None) => is_empty_geometry(content) && content.len() > "EMPTY".len(),
            (None, Some(_)) | (Some(_), None) => false,
            (Some(_), Some('(')) => content.is_empty() || is_type(content),
            (Some(_), Some(_)) if is_empty_geometry(content) => true,
            (Some(_), Some(_)) => {
                let (x, y) = coordinates(content).ok_or_else(malformed)?;
                points.push(position(x, y)?);
                true
            }
        };
        if !is_sound {
            return Err(malformed());
        }
        depth = depth + usize::from(end == Some('(')) - usize::from(end == Some(')'));
        before = end;
    }
    if depth == 0 && !body.trim().is_empty() { Ok(points) } else { Err(malformed()) }
}

/// GeoJSON's names for the types are the same.
pub fn is_type(words: &str) -> bool {
    let words = words.to_ascii_uppercase();
    let dimensions = |name| words.strip_prefix(name).map(str::trim_start);
    TYPES.iter().filter_map(dimensions).any(|rest| matches!(rest, "" | "Z" | "M" | "ZM"))
}

fn is_empty_geometry(words: &str) -> bool {
    let (kind, last) = words.rsplit_once(char::is_whitespace).unwrap_or(("", words));
    last.eq_ignore_ascii_case("EMPTY") && (kind.is_empty() || is_type(kind.trim_end()))
}

/// The first two of two to four numbers.
fn coordinates(text: &str) -> Option<(f64, f64)> {
    let mut numbers = text.split_whitespace().map(|word| word.parse::<f64>().ok());
    let (x, y) = (numbers.next()??, numbers.next()??);
    let rest_is_sound = numbers.enumerate().all(|(index, number)| index < 2 && number.is_some());
    (rest_is_sound && x.is_finite() && y.is_finite()).then_some((x, y))
}
