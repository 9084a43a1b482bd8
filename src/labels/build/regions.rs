//! Cuts a graph into compact regions of equal weight and lays each out, with no need for coordinates.
//!
//! Two vertices far apart serve as poles. Sorting by the difference of the distances to them lays the
//! vertices out along the graph's longest axis, where one cut gives two compact halves; and so on.

use super::dijkstra::{Dijkstra, Visit};
use super::{Graph, TOO_FAR};
use crate::labels::{ScratchMap, block};
use crate::network::{Cost, VertexId};
use crate::progress::{Progress, Task};

/// A search may leave its region, so that a pocket which an earlier cut left lands on its own side. It
/// may settle this many vertices outside for each member, after which pockets count as islands.
const STEPS_OUTSIDE: usize = 8;

/// Each region's vertices, in an order in which every aligned run of a power of two of whole blocks is
/// compact. A region is empty if there are too few to go round.
pub fn regions(graph: &Graph, weights: &[u64], count: usize, progress: &Progress) -> Vec<Vec<VertexId>> {
    let task = progress.task("Cutting the network", graph.vertex_count());
    let vertices: Vec<_> = (0..graph.vertex_count()).map(VertexId::at).collect();
    Cutter { graph, weights, task }.bisect(vertices, count)
}

struct Cutter<'a> {
    graph: &'a Graph,
    weights: &'a [u64],
    task: Task,
}

impl Cutter<'_> {
    fn bisect(&self, mut members: Vec<VertexId>, count: usize) -> Vec<Vec<VertexId>> {
        let poles = Sweep::from(self.graph, &members, &members).farthest;
        self.sort_along_axis(&mut members, poles);
        if count == 1 {
            self.halve(&mut members);
            return vec![members];
        }
        let left_count = count / 2;
        let weight = |vertex: &VertexId| self.weights[vertex.index()];
        let total: u64 = members.iter().map(weight).sum();
        let (share, mut taken) = (total * left_count as u64 / count as u64, 0);
        let fits = |vertex: &&VertexId| {
            taken += weight(vertex);
            taken - weight(vertex) / 2 <= share
        };
        let right = members.split_off(members.iter().take_while(fits).count());
        let (mut left, right) =
            rayon::join(|| self.bisect(members, left_count), || self.bisect(right, count - left_count));
        left.extend(right);
        left
    }

    /// Lays out members that are sorted along their axis.
    fn halve(&self, members: &mut [VertexId]) {
        if members.len() <= block::VERTICES {
            return self.task.advance(members.len());
        }
        let (left, right) = members.split_at_mut(members.len().next_power_of_two() / 2);
        // Each half then begins with an old pole, which is as good a start as a sweep would find.
        right.reverse();
        let lay_out = |half: &mut [VertexId]| {
            if half.len() > block::VERTICES {
                self.sort_along_axis(half, Vec::new());
            }
            self.halve(half);
        };
        rayon::join(|| lay_out(left), || lay_out(right));
    }

    /// An island's first pole is the first of `poles` that lies on it, or else its first member.
    fn sort_along_axis(&self, members: &mut [VertexId], mut poles: Vec<VertexId>) {
        poles.extend_from_slice(members);
        let north = Sweep::from(self.graph, members, &poles);
        let south = Sweep::from(self.graph, members, &north.farthest);
        let keys = north.reached.iter().zip(&south.reached).zip(&*members);
        let mut laid_out: Vec<_> = keys
            .map(|((&(island, north), &(_, south)), &vertex)| {
                (island, north as i32 - south as i32, north, vertex)
            })
            .collect();
        laid_out.sort_unstable();
        members.iter_mut().zip(laid_out).for_each(|(member, (.., vertex))| *member = vertex);
    }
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
        let mut search = Dijkstra::new(graph.vertex_count());
        let (mut unseen, mut steps_outside) = (members.len(), STEPS_OUTSIDE * members.len());
        for &seed in seeds {
            if sweep.reached[number.get(seed.0) as usize - 1].0 != UNSEEN {
                continue;
            }
            let (island, mut last) = (sweep.farthest.len() as u32, seed);
            let visit = |vertex, cost, _| {
                let member = number.get(vertex).checked_sub(1).map(|at| &mut sweep.reached[at as usize]);
                match member.filter(|reached| reached.0 == UNSEEN) {
                    Some(reached) => {
                        *reached = (island, cost);
                        last = VertexId(vertex);
                        unseen -= 1;
                    }
                    None if steps_outside == 0 => return Visit::Skip,
                    None => steps_outside -= 1,
                }
                if unseen == 0 { Visit::Stop } else { Visit::Expand(0) }
            };
            search.run(|vertex| graph.neighbors(vertex), seed.0, TOO_FAR, visit);
            sweep.farthest.push(last);
        }
        sweep
    }
}
