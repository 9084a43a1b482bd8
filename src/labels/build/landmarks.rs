//! Pruned landmark labelling (Akiba, Iwata and Yoshida 2013), one hub at a time.

use super::dijkstra::{Dijkstra, Visit};
use super::{Graph, TOO_FAR, TooFar};
use crate::labels::{Direction, Hub, Probe, Sides};
use crate::network::Cost;

/// Labels that cover the shortest paths through the hubs added so far.
pub struct Landmarks<'a> {
    pub graph: &'a Graph,
    /// By vertex. Here a hub is a position in `order`, which keeps the busiest hubs together in memory.
    pub labels: Sides<Vec<Vec<(Hub, Cost)>>>,
    /// The vertex of each hub, most important first.
    pub order: Vec<u32>,
}

/// A vertex of a tree of shortest paths. Parents come before their children, and the root is first.
#[derive(Clone, Copy)]
pub struct TreeNode {
    pub vertex: u32,
    pub cost: Cost,
    /// A position in the tree.
    pub parent: u32,
}

pub struct Scratch {
    search: Dijkstra,
    root_label: Probe,
    tree: Vec<TreeNode>,
}

impl<'a> Landmarks<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let labels = Sides::new(graph.is_symmetric(), |_| vec![Vec::new(); graph.vertex_count()]);
        Self { graph, labels, order: Vec::new() }
    }

    pub fn scratch(&self) -> Scratch {
        let root_label = Probe::new(self.graph.vertex_count());
        Scratch { search: Dijkstra::new(self.graph.vertex_count()), root_label, tree: Vec::new() }
    }

    /// The shortest paths from or to `root` that no hub covers yet.
    pub fn uncovered<'s>(&self, scratch: &'s mut Scratch, root: u32, direction: Direction) -> &'s [TreeNode] {
        let Scratch { search, root_label, tree } = scratch;
        root_label.clear();
        root_label.merge(self.labels[direction][root as usize].iter().copied());
        tree.clear();
        let far_labels = &self.labels[direction.opposite()];
        search.run(
            |vertex| self.graph.links(vertex, direction),
            root,
            TOO_FAR,
            |vertex, cost, parent| {
                // The latest hubs are the nearest, and so the likeliest to cover the path.
                let mut entries = far_labels[vertex as usize].iter().rev();
                if entries.any(|&(hub, rest)| root_label.cost(hub) + rest <= cost) {
                    return Visit::Skip;
                }
                tree.push(TreeNode { vertex, cost, parent });
                Visit::Expand(tree.len() as u32 - 1)
            },
        );
        tree
    }

    /// Makes `vertex` the next hub.
    pub fn add(&mut self, scratch: &mut Scratch, vertex: u32) -> Result<(), TooFar> {
        let hub = self.order.len() as Hub;
        for &direction in self.labels.directions() {
            // The first direction leaves the hub in the root's in-label, but in no out-label. So it
            // prunes nothing from the second.
            for node in self.uncovered(scratch, vertex, direction) {
                if node.cost == TOO_FAR {
                    return Err(TooFar);
                }
                self.labels[direction.opposite()][node.vertex as usize].push((hub, node.cost));
            }
        }
        self.order.push(vertex);
        Ok(())
    }
}
