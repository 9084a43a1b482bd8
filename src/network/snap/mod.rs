//! Finding where a point meets the road network.
//!
//! Importers attach places with a [`Snapper`]. An index stores a [`Layout`] and implements [`Roads`]
//! over it, so a query's points are snapped by the same code.

mod layout;
mod line;
mod nearest;
mod plane;
mod standing;

pub use layout::{Layout, Tree};
pub use line::Line;
pub use nearest::{Roads, Snapped};
pub use standing::Standing;

use super::{Edge, Network, Point};

/// Snaps points to a network that is still in memory.
pub struct Snapper<'a> {
    network: &'a Network,
    layout: Layout,
}

impl<'a> Snapper<'a> {
    pub fn new(network: &'a Network) -> Self {
        let edges: Vec<&Edge> = network.edges.iter().collect();
        Self { network, layout: Layout::of(&network.points, &edges) }
    }

    /// `None` if no open edge is within `max_meters`, or the network has no coordinates. Edges are
    /// numbered as in the network, and listed in that order.
    pub fn snap(&self, point: Point, max_meters: f64) -> Option<Snapped> {
        let mut snapped = self.nearest(point, max_meters)?;
        for (edge, _) in &mut snapped.on {
            *edge = self.layout.order[*edge];
        }
        snapped.on.sort_by_key(|&(edge, _)| edge);
        Some(snapped)
    }
}

impl Roads for Snapper<'_> {
    fn tree(&self) -> Tree<'_> {
        Tree::new(&self.layout.tree, self.layout.order.len()).expect("it was just built")
    }

    fn line(&self, edge: usize) -> Line<'_> {
        Line::of(&self.network.edges[self.layout.order[edge]], &self.network.points)
    }

    fn standing(&self, edge: usize) -> Standing {
        self.layout.standings[edge]
    }

    fn vertices_are_addresses(&self) -> bool {
        self.network.from_edge_list
    }
}
