//! Builds the labels, and the contraction hierarchy that has the same order.
//!
//! Given an order of importance, the least labels are fixed: a vertex lists a hub exactly if nothing
//! more important lies on a shortest path between them. So the work is to find a good order, fast.
//!
//! 1. [`contraction`] removes the many unimportant vertices, whose order matters little.
//! 2. [`cover`] orders the remaining core greedily by the shortest paths that each vertex covers,
//!    while [`landmarks`] labels it.
//! 3. [`shortcuts`] contracts the core in that order, which only paths need.
//! 4. [`descent`] derives the labels of the removed vertices from those of their neighbours. It does so
//!    on demand, a district at a time, so only the core's labels are ever in memory together.
//!
//! Every stage gives the same result on any number of threads.

mod contraction;
mod cover;
mod descent;
mod dijkstra;
mod graph;
mod landmarks;
mod regions;
mod shortcuts;

use std::mem;

pub use graph::{Graph, Link};
pub use regions::regions;

use self::contraction::Contracted;
use self::landmarks::Landmarks;
use super::{Direction, Label, Sides};
use crate::network::{Cost, MAX_HOP, VertexId};
use crate::progress::Progress;

/// Costs are clamped to this while building. A label that holds it is void.
const TOO_FAR: Cost = MAX_HOP + 1;

/// One vertex in this many is left to the slower, better ordering; and all of a small graph.
const CORE_SHARE: usize = 10;
const MIN_CORE: usize = 3_000;

/// Some distance is above [`MAX_HOP`]; the costs need a coarser scale.
#[derive(Debug)]
pub struct TooFar;

/// All that it takes to tell the labels of any vertices of a graph.
pub struct Labelling {
    /// Each vertex's position in the order of importance. The core comes first.
    rank: Vec<u32>,
    /// For each removed vertex, its links to more important ones.
    graph: Graph,
    /// The same for the core, by rank.
    core_links: Sides<Vec<Vec<Link>>>,
    /// By rank, as hubs and then costs. Each lacks the entry for its own vertex.
    core_labels: CoreLabels,
}

impl Labelling {
    pub fn build(graph: Graph, progress: &Progress) -> Result<Self, TooFar> {
        let core_size = (graph.vertex_count() / CORE_SHARE).max(MIN_CORE);
        Self::with_core(graph, core_size, progress)
    }

    pub(super) fn with_core(graph: Graph, core_size: usize, progress: &Progress) -> Result<Self, TooFar> {
        let contracted = contraction::contract(graph, core_size, &progress.part(0.0..0.2));
        let (core, core_labels) = label_core(&contracted, &progress.part(0.2..0.95))?;
        let by_importance = core.iter().chain(contracted.removed.iter().rev());
        let mut rank = vec![0; contracted.graph.vertex_count()];
        for (position, &vertex) in (0..).zip(by_importance) {
            rank[vertex as usize] = position;
        }
        let core_links = Sides::new(core_labels.is_symmetric(), |_| Vec::new());
        let mut labelling = Self { rank, graph: contracted.graph, core_links, core_labels };
        descent::check_costs(&labelling, &contracted.removed)?;
        labelling.core_links = shortcuts::contract_core(&labelling, &core, &progress.part(0.95..1.0));
        Ok(labelling)
    }

    pub fn vertex_count(&self) -> usize {
        self.rank.len()
    }

    pub fn is_symmetric(&self) -> bool {
        self.graph.is_symmetric()
    }

    /// A vertex's links to or from more important ones. Between any two vertices, some shortest path
    /// only rises and then only falls along such links.
    pub fn upward_links(&self, vertex: VertexId, direction: Direction) -> impl Iterator<Item = &Link> {
        let links = match self.core_links[direction].get(self.rank[vertex.index()] as usize) {
            Some(links) => links,
            None => self.graph.links(vertex.0, direction),
        };
        // Such a path costs at most `MAX_HOP` on either side of its top.
        links.iter().filter(|link| link.cost < TOO_FAR)
    }

    /// `None` for a removed vertex.
    fn core_label(&self, vertex: u32, direction: Direction) -> Option<Label<'_>> {
        let words = self.core_labels[direction].get(self.rank[vertex as usize] as usize)?;
        Some(Label::from_words(words))
    }
}

type CoreLabels = Sides<Vec<Box<[u32]>>>;

/// The core's vertices, most important first, and their labels in that order.
fn label_core(contracted: &Contracted, progress: &Progress) -> Result<(Vec<u32>, CoreLabels), TooFar> {
    let graph = contracted.core_graph();
    let Landmarks { mut labels, order, .. } = cover::label(&graph, progress)?;
    let core: Vec<u32> = order.iter().map(|&position| contracted.core[position as usize]).collect();
    let labels = Sides::new(graph.is_symmetric(), |direction| {
        let label = |(rank, &position): (u32, &u32)| {
            let mut entries = mem::take(&mut labels[direction][position as usize]);
            entries.retain(|&(hub, _)| hub != rank);
            entries.iter_mut().for_each(|(hub, _)| *hub = core[*hub as usize]);
            entries.sort_unstable();
            entries.iter().map(|&(hub, _)| hub).chain(entries.iter().map(|&(_, cost)| cost)).collect()
        };
        (0..).zip(&order).map(label).collect()
    });
    Ok((core, labels))
}
