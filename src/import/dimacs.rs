//! The formats of the 9th DIMACS Implementation Challenge: arcs (`.gr`) and coordinates (`.co`).

use super::error::{ImportError, Origin, quoted};
use super::geometry::checked_point;
use super::limits;
use super::table::DecimalMark;
use super::text::Text;
use super::vertices::{Vertices, plain_id};
use crate::network::{Edge, VertexId};

/// How many vertices a file may declare beyond the ends of its arcs, so that a mistyped count cannot
/// exhaust memory.
const MAX_UNBACKED_VERTICES: usize = 1 << 20;

/// Whether the first line that is no comment is a problem line or an item.
pub fn is_dimacs(text: &Text) -> bool {
    text.ahead().lines().find_map(statement).is_some_and(|line| match words(line) {
        Some(["p", "sp", _, _] | ["a" | "v", _, _, _]) => {
            !line.contains(|c: char| c.is_alphabetic() && !"pasv".contains(c))
        }
        _ => line.starts_with("p sp") || line.starts_with("p aux"),
    })
}

pub fn read_arcs(mut text: Text, vertices: &mut Vertices) -> Result<Vec<Edge>, ImportError> {
    let (origin, problem) = problem_line(&mut text)?;
    let counts = match words(&problem) {
        Some(["p", "sp", vertices, arcs]) => vertices.parse::<u32>().ok().zip(arcs.parse::<usize>().ok()),
        _ => None,
    };
    let (vertex_count, arc_count) =
        counts.ok_or_else(|| origin.error(expected("p sp VERTICES ARCS", &problem)))?;
    let (vertex_count, listed) = (vertex_count as usize, vertices.names.len());
    let has_list = vertices.declared_by.is_some();
    if has_list && listed != vertex_count {
        return Err(origin.error(format!(
            "the graph has {vertex_count} vertices and --nodes has {listed}; pass its own nodes file"
        )));
    }
    // Without a list, the vertices are made last, once the arcs have shown that their count is credible.
    let find = |name: &str| {
        if has_list {
            return vertices.find(name);
        }
        let number = plain_id(name)?.parse().ok().filter(|number| (1..=vertex_count).contains(number));
        number.map(|number| VertexId::at(number - 1)).ok_or_else(|| {
            format!("unknown vertex {}: the file declares 1 to {vertex_count}; correct the id", quoted(name))
        })
    };
    let mut edges = Vec::new();
    for_each_statement(&mut text, |line| limits::push(&mut edges, arc(line, find)?, "arcs"))?;
    ensure_complete(&origin, "arcs", arc_count, edges.len())?;
    if !has_list {
        if vertex_count > 2 * arc_count + MAX_UNBACKED_VERTICES {
            return Err(
                origin.error("this is far more vertices than the file has arcs for; correct the count")
            );
        }
        for number in 1..=vertex_count {
            vertices.declare(&number.to_string()).map_err(|problem| origin.error(problem))?;
        }
        vertices.declared_by =
            Some(format!("the range 1 to {vertex_count} that {} declares", text.path.display()));
    }
    Ok(edges)
}

fn arc(line: &str, find: impl Fn(&str) -> Result<VertexId, String>) -> Result<Edge, String> {
    let Some(["a", from, to, cost]) = words(line) else { return Err(expected("a FROM TO COST", line)) };
    let forward = DecimalMark::Point.parse(cost).filter(|&number| number >= 0.0 && !cost.contains(','));
    let forward = forward
        .ok_or_else(|| format!("the cost {} is negative or not a number; correct it", quoted(cost)))?;
    let (from, to) = (find(from)?, find(to)?);
    Ok(Edge { from, to, forward, backward: Edge::CLOSED, shape: Box::default() })
}

pub fn read_coordinates(mut text: Text, vertices: &mut Vertices) -> Result<(), ImportError> {
    let (origin, problem) = problem_line(&mut text)?;
    let count = match words(&problem) {
        Some(["p", "aux", "sp", "co", count]) => count.parse().ok(),
        _ => None,
    };
    let count = count.ok_or_else(|| origin.error(expected("p aux sp co VERTICES", &problem)))?;
    for_each_statement(&mut text, |line| vertex(line, vertices))?;
    ensure_complete(&origin, "vertices", count, vertices.names.len())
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

/// The line, unless it is blank or a comment.
fn statement(line: &str) -> Option<&str> {
    let line = line.trim();
    let is_comment = line == "c" || ["c ", "c\t", "```"].iter().any(|mark| line.starts_with(mark));
    (!line.is_empty() && !is_comment).then_some(line)
}

fn problem_line(text: &mut Text) -> Result<(Origin, String), ImportError> {
    let path = text.path.clone();
    while let Some((line, content)) = text.next_line()? {
        if let Some(problem) = statement(content) {
            return Ok((Origin { path, line }, problem.to_owned()));
        }
    }
    Err(text.error("there are only comments in it; download it again"))
}

fn for_each_statement(
    text: &mut Text,
    mut visit: impl FnMut(&str) -> Result<(), String>,
) -> Result<(), ImportError> {
    while let Some((line, content)) = text.next_line()? {
        statement(content).map_or(Ok(()), &mut visit).map_err(|problem| text.error_at(line, problem))?;
    }
    Ok(())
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
    problem_line: &Origin,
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
    Err(problem_line.error(problem))
}
