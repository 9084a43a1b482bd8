//! The course of each edge, and the coordinates of vertices that nothing else gives.

use std::mem;

use crate::import::error::ImportError;
use crate::import::geometry::{self, Fault, parse_point};
use crate::import::summary::Summary;
use crate::import::table::{Column, Row, Table};
use crate::import::vertices::Vertices;
use crate::network::{Edge, Point};

/// The coordinates of an edge's ends as dodgr names them, and as pgRouting and osm2po do.
const END_NAMES: [[&str; 4]; 2] = [["from_lon", "from_lat", "to_lon", "to_lat"], ["x1", "y1", "x2", "y2"]];
/// An end of a shape that is this near its vertex is the vertex, but for rounding.
const SAME_METERS: f64 = 0.5;
/// One that is further than this is not of that edge. A carriageway may be drawn beside its nodes.
const STRAY_METERS: f64 = 200.0;

pub struct ShapeReader {
    columns: Option<Columns>,
    /// The line at which the shapes turned out to be of no use, and why.
    pub given_up: Option<(usize, String)>,
}

#[derive(Clone, Copy)]
enum Columns {
    /// In GMNS, a `dir_flag` of -1 says that the geometry runs from the link's end to its start.
    Geometry {
        geometry: usize,
        dir_flag: Option<usize>,
    },
    Ends([usize; 4]),
}

impl ShapeReader {
    pub fn find(table: &mut Table, has_coordinates: bool) -> Result<Self, ImportError> {
        let ends = END_NAMES.iter().find_map(|names| {
            let [a, b, c, d] = names.map(|name| table.position(name));
            Some([a?, b?, c?, d?])
        });
        let dir_flag = table.position("directed").and(table.position("dir_flag"));
        let columns = match table.optional(Column::Geometry)? {
            Some(geometry) => Some(Columns::Geometry { geometry, dir_flag }),
            None if has_coordinates => None,
            None => ends.map(|ends| Columns::Ends(ends.map(|index| table.take("ends", index)))),
        };
        Ok(Self { columns, given_up: None })
    }

    /// The whole line, ends included.
    pub fn read(&mut self, row: &Row) -> Result<Box<[Point]>, String> {
        let line = match self.columns {
            None => Ok(Vec::new()),
            Some(Columns::Geometry { geometry, dir_flag }) => {
                geometry::parse(&row.text(geometry)).map(|mut line| {
                    if dir_flag.is_some_and(|flag| row.text(flag) == "-1") {
                        line.reverse();
                    }
                    line
                })
            }
            Some(Columns::Ends([x1, y1, x2, y2])) => [(y1, x1), (y2, x2)]
                .into_iter()
                .map(|(lat, lon)| parse_point(&row.text(lat), &row.text(lon)).map_err(Fault::NotInDegrees))
                .collect(),
        };
        match line {
            Ok(line) => Ok(line.into()),
            Err(Fault::NotInDegrees(reason)) => {
                (self.columns, self.given_up) = (None, Some((row.line, reason)));
                Ok(Box::default())
            }
            Err(malformed) => Err(malformed.into()),
        }
    }
}

/// Turns the whole lines that [`ShapeReader`] read into the bends between each edge's vertices.
pub fn fit(edges: &mut [Edge], vertices: &mut Vertices, summary: &mut Summary) {
    if edges.iter().all(|edge| edge.shape.is_empty()) {
        return;
    }
    if vertices.points.is_empty() {
        vertices.points = ends_of_lines(edges, vertices.names.len()).unwrap_or_default();
    }
    for edge in edges.iter_mut().filter(|edge| !edge.shape.is_empty()) {
        let line = mem::take(&mut edge.shape).into_vec();
        if vertices.points.is_empty() {
            summary.leave_out("shapes", "some vertices have no coordinates (see --nodes)");
            continue;
        }
        match bends(line, vertices.points[edge.from.index()], vertices.points[edge.to.index()]) {
            Some(bends) => edge.shape = bends,
            None => summary.leave_out("shapes", "not between the vertices of their edge"),
        }
        // So the two rows of a street have one course, and a point beside it meets both at the same spot.
        if !edge.shape.is_empty() && edge.from > edge.to {
            mem::swap(&mut edge.from, &mut edge.to);
            mem::swap(&mut edge.forward, &mut edge.backward);
            edge.shape.reverse();
        }
    }
}

/// `None` unless every vertex ends a line.
fn ends_of_lines(edges: &[Edge], vertex_count: usize) -> Option<Vec<Point>> {
    let mut points = vec![None; vertex_count];
    for edge in edges {
        let [mut first, .., mut last] = *edge.shape else { continue };
        let gap = |vertex: Option<Point>, end| vertex.map_or(0.0, |vertex| vertex.meters_to(end));
        let (from, to) = (points[edge.from.index()], points[edge.to.index()]);
        if gap(from, last) + gap(to, first) < gap(from, first) + gap(to, last) {
            mem::swap(&mut first, &mut last);
        }
        points[edge.from.index()].get_or_insert(first);
        points[edge.to.index()].get_or_insert(last);
    }
    points.into_iter().collect()
}

/// The line may be drawn in either direction.
fn bends(mut line: Vec<Point>, from: Point, to: Point) -> Option<Box<[Point]>> {
    line.dedup();
    let (first, last) = (*line.first()?, *line.last()?);
    let (along, against) =
        ([first.meters_to(from), last.meters_to(to)], [last.meters_to(from), first.meters_to(to)]);
    let is_reversed = against[0] + against[1] < along[0] + along[1];
    if is_reversed {
        line.reverse();
    }
    let [start_gap, end_gap] = if is_reversed { against } else { along };
    if start_gap.max(end_gap) > STRAY_METERS {
        return None;
    }
    let bends = usize::from(start_gap < SAME_METERS)..line.len() - usize::from(end_gap < SAME_METERS);
    Some(line.get(bends).unwrap_or_default().into())
}
