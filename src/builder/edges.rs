//! Stores each stretch of road once.

use std::mem;

use rayon::slice::ParallelSliceMut;

use crate::network::Edge;

/// Joins the straight edges between two vertices into one, with the least cost each way. A file of arcs
/// lists every two-way road twice.
pub fn merge_parallel(edges: &mut Vec<Edge>) {
    for edge in edges.iter_mut().filter(|edge| edge.shape.is_empty() && edge.from > edge.to) {
        mem::swap(&mut edge.from, &mut edge.to);
        mem::swap(&mut edge.forward, &mut edge.backward);
    }
    edges.par_sort_by_key(|edge| (edge.from, edge.to, edge.shape.len()));
    edges.dedup_by(|next, kept| {
        let same = (next.from, next.to) == (kept.from, kept.to) && next.shape == kept.shape;
        if same {
            kept.forward = kept.forward.min(next.forward);
            kept.backward = kept.backward.min(next.backward);
        }
        same
    });
    edges.shrink_to_fit();
}
