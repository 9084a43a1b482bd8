//! The course of a leg.

use super::position::Stretch;
use super::walk::Walk;
use super::{Position, Streets, dijkstra};
use crate::labels::Direction;
use crate::network::snap::Roads;
use crate::network::{Point, UNREACHABLE, VertexId};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path {
    /// Empty if the path stays within one street.
    pub vertices: Vec<VertexId>,
    /// From start to end with every bend, and no point twice in a row. Empty without coordinates.
    pub points: Vec<Point>,
    pub length_meters: Option<f64>,
}

impl Streets {
    /// A cheapest path. `None` if there is none, or if `stop`, which is asked now and then, says so.
    pub fn path(&self, from: &Position, to: &Position, stop: &dyn Fn() -> bool) -> Option<Path> {
        let direct = self.direct_stretch(from, to);
        let below = direct.map_or(UNREACHABLE, |(cost, _)| cost);
        let walk = match &self.hierarchy {
            Some(hierarchy) => hierarchy.cheapest_walk(self, (from, to), below, stop),
            None => dijkstra::cheapest_walk(self, (from, to), below, stop),
        };
        let (stretches, vertices) = match walk.ok()? {
            Some(walk) => (self.stretches(from, &walk, to), walk.vertices),
            None => (vec![direct?.1], Vec::new()),
        };
        // A position on several vertices, such as a place with several entrances, is left by just one.
        let point = |position: &Position, vertex: Option<&VertexId>| match vertex {
            Some(&vertex) if position.on.is_empty() => self.point(vertex),
            _ => position.point,
        };
        let (Some(start), Some(end)) = (point(from, vertices.first()), point(to, vertices.last())) else {
            return Some(Path { vertices, ..Path::default() });
        };
        let mut points = vec![start];
        for stretch in stretches {
            let line = self.line(stretch.street);
            match (stretch.start, stretch.end) {
                (0.0, 1.0) => points.extend(line.shape),
                (1.0, 0.0) => points.extend(line.shape.iter().rev()),
                (start, end) => points.extend(line.bends_between(start, end)),
            }
            points.push(match stretch.end {
                0.0 => line.from,
                1.0 => line.to,
                _ => end,
            });
        }
        points.dedup();
        let meters = points.windows(2).fold(0.0, |sum, pair| sum + pair[0].meters_to(pair[1]));
        Some(Path { vertices, points, length_meters: Some(meters) })
    }

    /// The path's vertices as the input named them, without those that the importer made. Empty unless
    /// the input was a list of edges.
    pub fn names(&self, path: &Path) -> Vec<String> {
        if !self.from_edge_list {
            return Vec::new();
        }
        let names = path.vertices.iter().map(|vertex| self.names.text(vertex.index()));
        names.filter(|name| !name.is_empty()).map(str::to_owned).collect()
    }

    /// The walk's streets, with the parts of streets that lead onto it and off it.
    fn stretches(&self, from: &Position, walk: &Walk, to: &Position) -> Vec<Stretch> {
        let part = |position: &Position, direction, anchor: Option<&VertexId>| {
            let ways =
                self.ways_to_ends(&position.on, direction).filter(|(vertex, ..)| Some(vertex) == anchor);
            ways.min_by_key(|&(_, cost, _)| cost).map(|(.., stretch)| stretch)
        };
        let whole = walk.streets.iter().zip(&walk.vertices).map(|(&street, &tail)| {
            let start = if self.streets[street].from == tail { 0.0 } else { 1.0 };
            Stretch { street, start, end: 1.0 - start }
        });
        let onto = part(from, Direction::Out, walk.vertices.first());
        onto.into_iter().chain(whole).chain(part(to, Direction::In, walk.vertices.last())).collect()
    }
}
