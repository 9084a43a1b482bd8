//! Labels the contracted vertices, from the last removed down to the first.
//!
//! A shortest path from such a vertex to one of its hubs starts with one of the links that it was
//! removed with, and the hub is in that neighbour's label too. So its label is theirs merged, less the
//! entries that a more important hub covers.

use rayon::prelude::*;

use super::contraction::Hierarchy;
use super::{TOO_FAR, TooFar};
use crate::labels::{Direction, Hub, Labels, Probe, Sides};
use crate::progress;

/// Vertices labelled in one task.
const CHUNK: usize = 256;
/// Vertices labelled before their labels join the table, which bounds what is held twice.
const BATCH: usize = 256 * CHUNK;

/// Extends the core's labels with all others, in hub order.
pub fn label(
    hierarchy: &Hierarchy,
    hub_of: &[Hub],
    mut labels: Sides<Labels>,
) -> Result<Sides<Labels>, TooFar> {
    let bar = progress::bar("Labelling", hub_of.len() - hierarchy.core.len());
    for batch in hierarchy.rounds.iter().rev().flat_map(|round| round.chunks(BATCH)) {
        for &direction in labels.directions() {
            let label_chunk = |chunk| merge(hierarchy, hub_of, &labels, chunk, direction);
            let chunks: Vec<Labels> = batch.par_chunks(CHUNK).map(label_chunk).collect::<Result<_, _>>()?;
            chunks.iter().flat_map(Labels::iter).for_each(|label| labels[direction].push(label));
        }
        bar.inc(batch.len() as u64);
    }
    Ok(labels)
}

fn merge(
    hierarchy: &Hierarchy,
    hub_of: &[Hub],
    known: &Sides<Labels>,
    vertices: &[u32],
    direction: Direction,
) -> Result<Labels, TooFar> {
    let (mut merged, mut entries, mut labels) = (Probe::new(hub_of.len()), Vec::new(), Labels::default());
    for &vertex in vertices {
        let links = hierarchy.graph.links(vertex, direction);
        merged.clear();
        for link in links {
            let label = known[direction].get(hub_of[link.to as usize] as usize);
            merged.merge(label.entries().map(|(hub, cost)| (hub, (cost + link.cost).min(TOO_FAR))));
        }
        entries.clear();
        entries.extend(merged.hubs().iter().map(|&hub| (hub, merged.cost(hub))));
        // A single neighbour's label is in order, and holds nothing that is covered.
        if links.len() > 1 {
            let of_hub = &known[direction.opposite()];
            entries.retain(|&(hub, cost)| merged.distance(of_hub.get(hub as usize).above(hub)) > cost);
            entries.sort_unstable_by_key(|&(hub, _)| hub);
        }
        if entries.iter().any(|&(_, cost)| cost == TOO_FAR) {
            return Err(TooFar);
        }
        entries.push((hub_of[vertex as usize], 0));
        labels.push_entries(&entries);
    }
    Ok(labels)
}
