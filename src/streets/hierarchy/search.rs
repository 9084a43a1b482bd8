//! Climbs the hierarchy from both ends of a leg.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Hierarchy, Hop};
use crate::labels::{Direction, Probe, ScratchMap};
use crate::network::{Cost, UNREACHABLE, VertexId};
use crate::streets::Position;
use crate::streets::walk::{STEPS_BETWEEN_STOP_CHECKS, Stopped};

/// The first vertex and the hops of the cheapest way, if it costs less than `below`.
pub fn cheapest(
    hierarchy: &Hierarchy,
    (from, to): (&Position, &Position),
    below: Cost,
    stop: &dyn Fn() -> bool,
) -> Result<Option<(VertexId, Vec<Hop>)>, Stopped> {
    let mut forward = Climb::new(hierarchy, from, Direction::Out);
    let mut backward = Climb::new(hierarchy, to, Direction::In);
    let (mut best, mut top) = (below, None);
    for step in 1.. {
        let (climb, other) = if forward.radius() <= backward.radius() {
            (&mut forward, &backward)
        } else {
            (&mut backward, &forward)
        };
        // The top may lie anywhere on the way, so each climb must go on up to the whole cost.
        let Some((cost, vertex)) = climb.pop().filter(|&(cost, _)| cost < best) else { break };
        if step % STEPS_BETWEEN_STOP_CHECKS == 0 && stop() {
            return Err(Stopped);
        }
        if cost + other.costs.cost(vertex.0) < best {
            (best, top) = (cost + other.costs.cost(vertex.0), Some(vertex));
        }
        if climb.may_be_on_a_shortest_path(vertex, cost) {
            climb.relax(vertex, cost, best);
        }
    }
    Ok(top.map(|top| {
        let (start, mut hops) = forward.descend(top);
        hops.reverse();
        hops.extend(backward.descend(top).1);
        (start, hops)
    }))
}

/// Dijkstra's algorithm from one end, along the steps that lead up.
struct Climb<'a> {
    hierarchy: &'a Hierarchy,
    direction: Direction,
    costs: Probe,
    /// One more than the vertex from which each was reached. An anchor has none, unless a way from
    /// another is cheaper.
    parents: ScratchMap,
    /// The cost above the vertex in one word, which compares faster than a pair.
    queue: BinaryHeap<Reverse<u64>>,
}

impl<'a> Climb<'a> {
    fn new(hierarchy: &'a Hierarchy, end: &Position, direction: Direction) -> Self {
        let (costs, parents) = (Probe::new(hierarchy.vertex_count), ScratchMap::new(hierarchy.vertex_count));
        let mut climb = Self { hierarchy, direction, costs, parents, queue: BinaryHeap::with_capacity(256) };
        end.anchors(direction).iter().for_each(|&(vertex, cost)| climb.reach(vertex, cost));
        climb
    }

    #[inline]
    fn reach(&mut self, vertex: VertexId, cost: Cost) {
        self.costs.improve(vertex.0, cost);
        self.queue.push(Reverse(u64::from(cost) << 32 | u64::from(vertex.0)));
    }

    fn radius(&self) -> Cost {
        self.queue.peek().map_or(UNREACHABLE, |&Reverse(key)| (key >> 32) as Cost)
    }

    fn pop(&mut self) -> Option<(Cost, VertexId)> {
        self.queue.pop().map(|Reverse(key)| ((key >> 32) as Cost, VertexId(key as u32)))
    }

    /// Not if the vertex was reached more cheaply since it was queued, or can be from above.
    fn may_be_on_a_shortest_path(&self, vertex: VertexId, cost: Cost) -> bool {
        let from_above = self.hierarchy.steps(vertex, self.direction.opposite());
        self.costs.cost(vertex.0) == cost
            && from_above.iter().all(|step| self.costs.cost(step.upper.0) + step.cost >= cost)
    }

    fn relax(&mut self, vertex: VertexId, cost: Cost, below: Cost) {
        for step in self.hierarchy.steps(vertex, self.direction) {
            if cost + step.cost < self.costs.cost(step.upper.0).min(below) {
                self.reach(step.upper, cost + step.cost);
                *self.parents.entry(step.upper.0) = vertex.0 + 1;
            }
        }
    }

    /// The anchor from which a vertex was reached, and the hops between them from the top down.
    fn descend(&self, mut vertex: VertexId) -> (VertexId, Vec<Hop>) {
        let mut hops = Vec::new();
        while let Some(parent) = self.parents.get(vertex.0).checked_sub(1).map(VertexId) {
            hops.push(self.hierarchy.hop(parent, vertex, self.direction));
            vertex = parent;
        }
        (vertex, hops)
    }
}
