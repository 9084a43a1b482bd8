//! The graph that is labelled.

use crate::labels::{Direction, Sides};
use crate::network::{Cost, CostScale, Network};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub to: u32,
    pub cost: Cost,
    /// How many of the network's edges this stands for.
    pub hops: u32,
}

/// Adjacency lists without loops or parallel links.
#[derive(Clone)]
pub struct Graph {
    pub(super) links: Sides<Vec<Vec<Link>>>,
}

impl Graph {
    /// The scale must hold every edge's cost within `MAX_HOP`.
    pub fn new(network: &Network, scale: CostScale) -> Self {
        let side = |direction| {
            let mut lists = vec![Vec::new(); network.vertex_count()];
            for (tail, head, cost) in network.edges.iter().flat_map(|edge| edge.arcs()) {
                let (from, to) = if direction == Direction::Out { (tail, head) } else { (head, tail) };
                if from != to {
                    lists[from.index()].push(Link { to: to.0, cost: scale.to_fixed(cost), hops: 1 });
                }
            }
            for list in &mut lists {
                list.sort_unstable();
                list.dedup_by_key(|link| link.to);
            }
            lists
        };
        let (mut out, mut inward) = rayon::join(|| side(Direction::Out), || side(Direction::In));
        let links = Sides::new(out == inward, |direction| match direction {
            Direction::Out => std::mem::take(&mut out),
            Direction::In => std::mem::take(&mut inward),
        });
        Self { links }
    }

    pub fn vertex_count(&self) -> usize {
        self.links[Direction::Out].len()
    }

    pub(super) fn links(&self, vertex: u32, direction: Direction) -> &[Link] {
        &self.links[direction][vertex as usize]
    }

    /// The links of both directions.
    pub(super) fn neighbors(&self, vertex: u32) -> impl Iterator<Item = &Link> {
        self.links.directions().iter().flat_map(move |&direction| self.links(vertex, direction))
    }
}
