//! Dijkstra's algorithm for the many short searches of a build.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Link, TOO_FAR};
use crate::labels::Probe;
use crate::network::Cost;

/// What to do with a vertex that was just settled.
pub enum Visit {
    /// Follow its links, and tell the vertices that they reach this tag as their parent's.
    Expand(u32),
    Skip,
    Stop,
}

pub struct Dijkstra {
    costs: Probe,
    /// The cost above the vertex in one word, which compares faster than a pair; then the parent's tag.
    queue: BinaryHeap<(Reverse<u64>, u32)>,
}

impl Dijkstra {
    pub fn new(vertex_count: usize) -> Self {
        Self { costs: Probe::new(vertex_count), queue: BinaryHeap::new() }
    }

    /// Calls `visit(vertex, cost, parent's tag)` in order of cost, for costs up to `limit`.
    pub fn run<'a, Links: IntoIterator<Item = &'a Link>>(
        &mut self,
        links: impl Fn(u32) -> Links,
        root: u32,
        limit: Cost,
        mut visit: impl FnMut(u32, Cost, u32) -> Visit,
    ) {
        self.costs.clear();
        self.costs.improve(root, 0);
        self.queue.clear();
        self.queue.push((Reverse(u64::from(root)), 0));
        while let Some((Reverse(key), parent)) = self.queue.pop() {
            let (cost, vertex) = ((key >> 32) as Cost, key as u32);
            if cost > self.costs.cost(vertex) {
                continue;
            }
            let tag = match visit(vertex, cost, parent) {
                Visit::Expand(tag) => tag,
                Visit::Skip => continue,
                Visit::Stop => return,
            };
            for link in links(vertex) {
                let reached = (cost + link.cost).min(TOO_FAR);
                if reached <= limit && reached < self.costs.cost(link.to) {
                    self.costs.improve(link.to, reached);
                    self.queue.push((Reverse(u64::from(reached) << 32 | u64::from(link.to)), tag));
                }
            }
        }
    }

    /// The cheapest way to a vertex that the last run saw, whether or not it settled the vertex.
    pub fn cost(&self, vertex: u32) -> Cost {
        self.costs.cost(vertex)
    }
}
