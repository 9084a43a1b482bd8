//! Numbers a network's vertices shard by shard, and within each shard cell by cell.

use crate::labels::{self, Graph};
use crate::network::{Network, VertexId, Vocabulary};
use crate::progress::Progress;
use crate::shard;

/// Returns where each shard's vertices end. `graph` has the old numbers.
pub fn lay_out(
    network: &mut Network,
    graph: Graph,
    vocabulary: &Vocabulary,
    shards: usize,
    progress: &Progress,
) -> Vec<u32> {
    let regions = labels::regions(&graph, &shard::bytes_by_vertex(network, vocabulary), shards, progress);
    drop(graph);
    let (mut order, mut shard_ends) = (Vec::new(), Vec::new());
    for region in regions {
        order.extend(region);
        shard_ends.push(order.len() as u32);
    }
    renumber(network, &order);
    shard_ends
}

/// Gives vertex `order[i]` the number `i`.
fn renumber(network: &mut Network, order: &[VertexId]) {
    let mut number = vec![VertexId::default(); order.len()];
    for (position, old) in order.iter().enumerate() {
        number[old.index()] = VertexId::at(position);
    }
    network.vertex_names =
        order.iter().map(|old| std::mem::take(&mut network.vertex_names[old.index()])).collect();
    network.points = order.iter().filter_map(|old| network.points.get(old.index()).copied()).collect();
    for edge in &mut network.edges {
        (edge.from, edge.to) = (number[edge.from.index()], number[edge.to.index()]);
    }
    for place in &mut network.places {
        place.vertex = number[place.vertex.index()];
        for entrance in &mut place.entrances {
            entrance.vertex = number[entrance.vertex.index()];
        }
    }
}
