//! Finding where a point meets the road network.
//!
//! Importers attach places with a [`Snapper`]. An index stores a [`Layout`] and implements [`Roads`]
//! over it, so a query's points are snapped by the same code.

mod layout;
mod line;
mod nearest;
mod plane;
mod setting;
mod standing;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use layout::{Layout, Tree};
pub use line::Line;
pub use nearest::{Roads, Snapped};
pub use setting::{Feature, Seeker, Setting};
pub use standing::{Size, Standing, weak_components};

use super::{Edge, Network, Point};

/// Snaps points to a network that is still in memory.
pub struct Snapper<'a> {
    network: &'a Network,
    layout: Layout,
}

impl<'a> Snapper<'a> {
    pub fn new(network: &'a Network) -> Self {
        let edges: Vec<&Edge> = network.edges.iter().collect();
        Self { network, layout: Layout::of(&network.points, &edges, &network.settings) }
    }

    /// As the start or the end of a trip.
    pub fn snap(&self, point: Point, max_meters: f64) -> Option<Snapped> {
        self.snap_as(Seeker::Traveller, point, max_meters)
    }

    /// `None` if no edge that suits is within `max_meters`, or the network has no coordinates. Edges are
    /// numbered as in the network, and listed best connected first, then in that order.
    pub fn snap_as(&self, seeker: Seeker, point: Point, max_meters: f64) -> Option<Snapped> {
        let mut snapped = self.nearest_for(seeker, point, max_meters)?;
        snapped.on.sort_by_key(|&(edge, _)| (self.standing(edge), self.layout.order[edge]));
        for (edge, _) in &mut snapped.on {
            *edge = self.layout.order[*edge];
        }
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

    fn setting(&self, edge: usize) -> Setting {
        self.layout.settings.get(edge).copied().unwrap_or_default()
    }

    fn vertices_are_addresses(&self) -> bool {
        self.network.from_edge_list
    }
}
