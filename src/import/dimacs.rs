//! The formats of the 9th DIMACS Implementation Challenge: arcs (`.gr`) and coordinates (`.co`).

use super::ImportError;
use super::error::quoted;
use super::table::DecimalMark;
use super::text::Text;
use super::vertices::{Vertices, checked_point};
use crate::network::Edge;

/// How many vertices without arcs a file may declare beyond one for each of its bytes, so that a
/// mistyped count cannot exhaust memory.
const MAX_UNBACKED_VERTICES: usize = 1 << 20;

/// Whether the first line that is no comment is a problem line or an item.
pub fn is_dimacs(text: &Text) -> bool {
    statements(text).next().is_some_and(|(_, line)| match words(line) {
        Some(["p", "sp", _, _] | ["a" | "v", _, _, _]) => {
            !line.contains(|c: char| c.is_alphabetic() && !"pasv".contains(c))
        }
        _ => line.starts_with("p sp") || line.starts_with("p aux"),
    })
}

pub fn read_arcs(text: &Text, vertices: &mut Vertices) -> Result<Vec<Edge>, ImportError> {
    let mut lines = statements(text);
    let (offset, problem) = lines.next().unwrap_or_default();
    let counts = match words(problem) {
        Some(["p", "sp", vertices, arcs]) => vertices.parse::<usize>().ok().zip(arcs.parse::<usize>().ok()),
        _ => None,
    };
    let (vertex_count, arc_count) =
        counts.ok_or_else(|| text.error_at(offset, expected("p sp VERTICES ARCS", problem)))?;
    if vertices.declared_by.is_none() {
        if vertex_count > text.content.len() + MAX_UNBACKED_VERTICES {
            return Err(text.error_at(
                offset,
                "this is far more vertices than the file has arcs for; correct the count",
            ));
        }
        for number in 1..=vertex_count {
            vertices.declare(&number.to_string()).map_err(|problem| text.error_at(offset, problem))?;
        }
        vertices.declared_by =
            Some(format!("the range 1 to {vertex_count} that {} declares", text.path.display()));
    } else if vertices.names.len() != vertex_count {
        let listed = vertices.names.len();
        let problem = format!(
            "the graph has {vertex_count} vertices and --nodes has {listed}; pass its own nodes file"
        );
        return Err(text.error_at(offset, problem));
    }
    let mut edges = Vec::with_capacity(arc_count.min(text.content.len() / "a 1 2 3".len()));
    for (offset, line) in lines {
        edges.push(arc(line, vertices).map_err(|problem| text.error_at(offset, problem))?);
    }
    ensure_complete(text, offset, "arcs", arc_count, edges.len())?;
    Ok(edges)
}

fn arc(line: &str, vertices: &Vertices) -> Result<Edge, String> {
    let Some(["a", from, to, cost]) = words(line) else { return Err(expected("a FROM TO COST", line)) };
    let forward = DecimalMark::Point.parse(cost).filter(|&number| number >= 0.0 && !cost.contains(','));
    let forward = forward
        .ok_or_else(|| format!("the cost {} is negative or not a number; correct it", quoted(cost)))?;
    let (from, to) = (vertices.find(from)?, vertices.find(to)?);
    Ok(Edge { from, to, forward, backward: Edge::CLOSED, shape: Box::default() })
}

pub fn read_coordinates(text: &Text, vertices: &mut Vertices) -> Result<(), ImportError> {
    let mut lines = statements(text);
    let (offset, problem) = lines.next().unwrap_or_default();
    let count = match words(problem) {
        Some(["p", "aux", "sp", "co", count]) => count.parse().ok(),
        _ => None,
    };
    let count = count.ok_or_else(|| text.error_at(offset, expected("p aux sp co VERTICES", problem)))?;
    for (offset, line) in lines {
        vertex(line, vertices).map_err(|problem| text.error_at(offset, problem))?;
    }
    ensure_complete(text, offset, "vertices", count, vertices.names.len())
}

fn vertex(line: &str, vertices: &mut Vertices) -> Result<(), String> {
    let malformed = || expected("v ID LON LAT, in whole millionths of a degree", line);
    let Some(["v", id, lon, lat]) = words(line) else { return Err(malformed()) };
    let degrees = |text: &str| {
        text.parse::<i32>().map(|millionths| f64::from(millionths) / 1e6).map_err(|_| malformed())
    };
    vertices.points.push(checked_point(degrees(lat)?, degrees(lon)?)?);
    vertices.declare(id).map(drop)
}

fn statements(text: &Text) -> impl Iterator<Item = (usize, &str)> {
    let is_comment = |line: &str| {
        line == "c" || line.starts_with("c ") || line.starts_with("c\t") || line.starts_with("```")
    };
    let lines = text.lines().map(|(offset, line)| (offset, line.trim()));
    lines.filter(move |(_, line)| !line.is_empty() && !is_comment(line))
}

/// The words of a line that has exactly `N`.
fn words<const N: usize>(line: &str) -> Option<[&str; N]> {
    let mut words = line.split_ascii_whitespace();
    let first = std::array::from_fn(|_| words.next().unwrap_or_default());
    (first.last() != Some(&"") && words.next().is_none()).then_some(first)
}

fn expected(form: &str, line: &str) -> String {
    format!("expected a DIMACS line `{form}`, found {}", quoted(line))
}

fn ensure_complete(
    text: &Text,
    offset: usize,
    items: &str,
    declared: usize,
    found: usize,
) -> Result<(), ImportError> {
    if declared == found {
        return Ok(());
    }
    let problem = format!(
        "{declared} {items} are declared and {found} follow; the file is cut off, or the count is wrong"
    );
    Err(text.error_at(offset, problem))
}
