//! Stores each stretch of road once.

use std::{iter, mem};

use rayon::slice::ParallelSliceMut;

use crate::network::Network;
use crate::network::snap::Setting;

/// Joins the straight edges between two vertices into one, with the least cost each way. A file of arcs
/// lists every two-way road twice.
pub fn merge_parallel(network: &mut Network) {
    let settings = network.settings.iter().copied().chain(iter::repeat(Setting::default()));
    let mut edges: Vec<_> = mem::take(&mut network.edges).into_iter().zip(settings).collect();
    for (edge, _) in edges.iter_mut().filter(|(edge, _)| edge.shape.is_empty() && edge.from > edge.to) {
        mem::swap(&mut edge.from, &mut edge.to);
        mem::swap(&mut edge.forward, &mut edge.backward);
    }
    edges.par_sort_by_key(|(edge, _)| (edge.from, edge.to, edge.shape.len()));
    edges.dedup_by(|(next, its_setting), (kept, setting)| {
        let same =
            (next.from, next.to, its_setting) == (kept.from, kept.to, setting) && next.shape == kept.shape;
        if same {
            kept.forward = kept.forward.min(next.forward);
            kept.backward = kept.backward.min(next.backward);
        }
        same
    });
    if !network.settings.is_empty() {
        network.settings = edges.iter().map(|&(_, setting)| setting).collect();
    }
    network.edges = edges.into_iter().map(|(edge, _)| edge).collect();
    network.edges.shrink_to_fit();
}
