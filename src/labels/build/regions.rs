//! Cuts a graph into compact regions of equal weight, with no need for coordinates.
//!
//! Two vertices far apart serve as poles. Sorting by the difference of the distances to them lays the
//! vertices out along the graph's longest axis, where one cut gives two compact halves; and so on.

use super::dijkstra::{Dijkstra, Visit};
use super::{Graph, TOO_FAR};
use crate::labels::ScratchMap;
use crate::network::{Cost, VertexId};

/// Each region's vertices in ascending order. A region is empty if there are too few to go round.
pub fn regions(graph: &Graph, weights: &[u64], count: usize) -> Vec<Vec<VertexId>> {
    bisect(graph, weights, (0..graph.vertex_count()).map(VertexId::at).collect(), count)
}

fn bisect(graph: &Graph, weights: &[u64], mut members: Vec<VertexId>, count: usize) -> Vec<Vec<VertexId>> {
    if count == 1 {
        members.sort_unstable();
        return vec![members];
    }
    let first = Sweep::from(graph, &members, &members);
    let north = Sweep::from(graph, &members, &first.farthest);
    let south = Sweep::from(graph, &members, &north.farthest);
    let along_axis = north.reached.iter().zip(&south.reached).zip(&members);
    let mut laid_out: Vec<_> = along_axis
        .map(|((&(island, north), &(_, south)), &vertex)| (island, north as i32 - south as i32, vertex))
        .collect();
    laid_out.sort_unstable();
    members = laid_out.into_iter().map(|(_, _, vertex)| vertex).collect();

    let left_count = count / 2;
    let total: u64 = members.iter().map(|vertex| weights[vertex.index()]).sum();
    let (share, mut taken) = (total * left_count as u64 / count as u64, 0);
    let fits = |vertex: &&VertexId| {
        taken += weights[vertex.index()];
        taken - weights[vertex.index()] / 2 <= share
    };
    let right = members.split_off(members.iter().take_while(fits).count());
    let (mut left, right) = rayon::join(
        || bisect(graph, weights, members, left_count),
        || bisect(graph, weights, right, count - left_count),
    );
    left.extend(right);
    left
}

/// Distances from one seed on each island, with every link taken as two-way.
struct Sweep {
    /// For each member, its island and its distance from that island's seed.
    reached: Vec<(u32, Cost)>,
    /// For each island, the member that is farthest from its seed.
    farthest: Vec<VertexId>,
}

impl Sweep {
    fn from(graph: &Graph, members: &[VertexId], seeds: &[VertexId]) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut number = ScratchMap::new(graph.vertex_count());
        members.iter().zip(1..).for_each(|(vertex, position)| *number.entry(vertex.0) = position);
        let mut sweep = Self { reached: vec![(UNSEEN, 0); members.len()], farthest: Vec::new() };
        let (mut search, mut left) = (Dijkstra::new(graph), members.len());
        for &seed in seeds {
            if sweep.reached[number.get(seed.0) as usize - 1].0 != UNSEEN {
                continue;
            }
            let (island, mut last) = (sweep.farthest.len() as u32, seed);
            // The search may leave the region, so that a pocket which an earlier cut left lands on its own side.
            search.run(
                |vertex| graph.neighbors(vertex),
                seed.0,
                TOO_FAR,
                |vertex, cost, _| {
                    if let Some(position) = number.get(vertex).checked_sub(1) {
                        sweep.reached[position as usize] = (island, cost);
                        (last, left) = (VertexId(vertex), left - 1);
                    }
                    if left == 0 { Visit::Stop } else { Visit::Expand(0) }
                },
            );
            sweep.farthest.push(last);
        }
        sweep
    }
}
