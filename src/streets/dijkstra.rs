//! Bidirectional Dijkstra, for an index of format 1, which has no hierarchy. Its memory follows the area
//! searched, not the size of the graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::walk::{STEPS_BETWEEN_STOP_CHECKS, Stopped, Walk};
use super::{Position, Streets};
use crate::labels::Direction;
use crate::network::{Cost, UNREACHABLE, VertexId};

/// The search from one end.
struct Side {
    direction: Direction,
    /// The least cost known, and the street it came by. Only a strictly lower cost replaces one, so
    /// these streets form a tree even where they cost nothing.
    reached: FxHashMap<VertexId, (Cost, Option<u32>)>,
    queue: BinaryHeap<Reverse<(Cost, VertexId)>>,
}

impl Side {
    fn new(position: &Position, direction: Direction) -> Self {
        let anchors = position.anchors(direction).iter();
        Self {
            direction,
            reached: anchors.clone().map(|&(vertex, cost)| (vertex, (cost, None))).collect(),
            queue: anchors.map(|&(vertex, cost)| Reverse((cost, vertex))).collect(),
        }
    }

    fn cost(&self, vertex: VertexId) -> Cost {
        self.reached.get(&vertex).map_or(UNREACHABLE, |&(cost, _)| cost)
    }

    fn radius(&self) -> Cost {
        self.queue.peek().map_or(UNREACHABLE, |&Reverse((cost, _))| cost)
    }

    /// Settles the nearest vertex, and reports each that it brings nearer.
    fn advance(&mut self, graph: &Streets, mut improved: impl FnMut(VertexId, Cost)) {
        let Some(Reverse((cost, vertex))) = self.queue.pop() else { return };
        if cost > self.cost(vertex) {
            return;
        }
        for &number in graph.incident.get(vertex.index()) {
            let street = graph.streets[number as usize];
            let Some(step) = street.cost_at(vertex, self.direction) else { continue };
            let (next, cost) = (street.other_end(vertex), cost + step);
            if cost < self.cost(next) {
                self.reached.insert(next, (cost, Some(number)));
                self.queue.push(Reverse((cost, next)));
                improved(next, cost);
            }
        }
    }

    /// Extends the walk from its last vertex back to where this side began.
    fn retrace(&self, graph: &Streets, mut vertex: VertexId, walk: &mut Walk) {
        while let (_, Some(number)) = self.reached[&vertex] {
            vertex = graph.streets[number as usize].other_end(vertex);
            walk.streets.push(number as usize);
            walk.vertices.push(vertex);
        }
    }
}

/// The cheapest way from an anchor of `from` to one of `to`, if it costs less than `below` in all.
pub fn cheapest_walk(
    graph: &Streets,
    (from, to): (&Position, &Position),
    below: Cost,
    stop: &dyn Fn() -> bool,
) -> Result<Option<Walk>, Stopped> {
    let (mut forward, mut backward) = (Side::new(from, Direction::Out), Side::new(to, Direction::In));
    let (mut best, mut meeting) = (below, None);
    for &(vertex, cost) in from.anchors(Direction::Out) {
        if cost + backward.cost(vertex) < best {
            (best, meeting) = (cost + backward.cost(vertex), Some(vertex));
        }
    }
    for step in 1.. {
        if forward.radius() + backward.radius() >= best {
            break;
        }
        if step % STEPS_BETWEEN_STOP_CHECKS == 0 && stop() {
            return Err(Stopped);
        }
        let (side, other) = if forward.queue.len() <= backward.queue.len() {
            (&mut forward, &backward)
        } else {
            (&mut backward, &forward)
        };
        side.advance(graph, |vertex, cost| {
            if cost + other.cost(vertex) < best {
                (best, meeting) = (cost + other.cost(vertex), Some(vertex));
            }
        });
    }
    Ok(meeting.map(|meeting| {
        let mut walk = Walk { vertices: vec![meeting], streets: Vec::new() };
        forward.retrace(graph, meeting, &mut walk);
        walk.vertices.reverse();
        walk.streets.reverse();
        backward.retrace(graph, meeting, &mut walk);
        walk
    }))
}
