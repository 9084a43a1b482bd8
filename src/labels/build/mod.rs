//! Builds the labels.
//!
//! Given an order of importance, the least labels are fixed: a vertex lists a hub exactly if nothing
//! more important lies on a shortest path between them. So the work is to find a good order, fast.
//!
//! 1. [`contraction`] removes the many unimportant vertices, whose order matters little.
//! 2. [`cover`] orders the remaining core greedily by the shortest paths that each vertex covers,
//!    while [`landmarks`] labels it.
//! 3. [`descent`] derives the labels of the removed vertices from those of their neighbours.
//!
//! Every stage gives the same result on any number of threads.

mod contraction;
mod cover;
mod descent;
mod dijkstra;
mod graph;
mod landmarks;
mod regions;

pub use graph::Graph;
pub use regions::regions;

use self::dijkstra::{Dijkstra, Visit};
use super::{Direction, Hub, Label, Labels, Sides};
use crate::network::{Cost, MAX_HOP, VertexId};

/// Costs are clamped to this while building. A label that holds it is void.
const TOO_FAR: Cost = MAX_HOP + 1;

/// One vertex in this many is left to the slower, better ordering; and all of a small graph.
const CORE_SHARE: usize = 10;
const MIN_CORE: usize = 3_000;

/// Some distance is above [`MAX_HOP`]; the costs need a coarser scale.
#[derive(Debug)]
pub struct TooFar;

/// The labels of every vertex of a graph.
pub struct Labelling {
    /// Each vertex's number as a hub, which is also the index of its labels.
    hub_of: Vec<Hub>,
    labels: Sides<Labels>,
}

impl Labelling {
    pub fn build(graph: &Graph) -> Result<Self, TooFar> {
        // One search finds most graphs that need a coarser scale, before any real work is lost.
        let mut farthest = 0;
        if let Some(root) = (0..graph.vertex_count() as u32).max_by_key(|&at| graph.neighbors(at).count()) {
            Dijkstra::new(graph).run(
                |at| graph.links(at, Direction::Out),
                root,
                TOO_FAR,
                |_, cost, _| {
                    farthest = cost;
                    Visit::Expand(0)
                },
            );
        }
        if farthest == TOO_FAR {
            return Err(TooFar);
        }
        Self::with_core(graph, (graph.vertex_count() / CORE_SHARE).max(MIN_CORE))
    }

    pub(super) fn with_core(graph: &Graph, core_size: usize) -> Result<Self, TooFar> {
        let hierarchy = contraction::contract(graph, core_size);
        let (core_order, core_labels) = cover::label(&hierarchy.core_graph())?;

        let core = core_order.iter().map(|&vertex| hierarchy.core[vertex as usize]);
        let contracted = hierarchy.rounds.iter().rev().flatten().copied();
        let mut hub_of = vec![0; graph.vertex_count()];
        for (hub, vertex) in core.chain(contracted).enumerate() {
            hub_of[vertex as usize] = hub as Hub;
        }
        let labels = descent::label(&hierarchy, &hub_of, core_labels)?;
        Ok(Self { hub_of, labels })
    }

    pub fn label(&self, vertex: VertexId, direction: Direction) -> Label<'_> {
        self.labels[direction].get(self.hub_of[vertex.index()] as usize)
    }

    pub fn is_symmetric(&self) -> bool {
        self.labels.is_symmetric()
    }

    /// How many entries are stored for a vertex.
    pub fn entries(&self, vertex: VertexId) -> usize {
        self.labels.directions().iter().map(|&direction| self.label(vertex, direction).len()).sum()
    }

    /// Gives vertex `order[i]` the number `i`.
    pub fn renumber(&mut self, order: &[VertexId]) {
        self.hub_of = order.iter().map(|vertex| self.hub_of[vertex.index()]).collect();
    }
}
