//! The roads as a graph, before turn restrictions and places.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::element::WayId;
use super::travel::Travel;
use crate::network::{CostScale, Network};

/// Costs are tenths of a second.
pub const SCALE: CostScale = CostScale { decimals: 1 };

#[derive(Default)]
pub struct RoadGraph {
    pub network: Network,
    /// For each edge.
    pub travel: Vec<Travel>,
    /// In the way's own order and direction.
    pub edges_of_way: FxHashMap<WayId, Range<usize>>,
}

impl RoadGraph {
    /// Room that stays unused takes no memory, while a list that outgrows its room is held twice.
    pub fn with_capacity(edges: usize) -> Self {
        let mut graph = Self::default();
        graph.travel.reserve(edges);
        graph.network.edges.reserve(edges);
        graph.network.points.reserve(edges);
        graph.network.vertex_names.reserve(edges);
        graph
    }
}

pub fn rounded(seconds: f64) -> f64 {
    SCALE.to_real(SCALE.to_fixed(seconds))
}
