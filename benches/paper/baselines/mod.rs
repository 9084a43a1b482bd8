//! The two algorithms that the paper compares itself with, on the same labels and shards as ours. Like
//! the paper's queries, theirs have no destination and no precedences.

pub mod pacer;
pub mod pruning_kosr;

use korsp::internals::network::{Cost, PlaceId, VertexId};
use korsp::internals::search::{Nearby, Spot, Waypoint};

#[derive(Debug, Default)]
pub struct Answer {
    /// Each with its places in visiting order.
    pub routes: Vec<(Cost, Vec<PlaceId>)>,
    pub routes_examined: u64,
    pub neighbor_queries: u64,
    /// Whether the budget ended the search.
    pub capped: bool,
}

fn vertex_of(nearby: &Nearby, spot: &Spot) -> VertexId {
    let Waypoint::Vertex(vertex) = nearby.station(spot).at else { panic!("the evaluation names no points") };
    vertex
}
