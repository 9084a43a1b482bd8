//! Removes unimportant vertices, as a contraction hierarchy does, until only a core is left.

use rayon::prelude::*;

use super::dijkstra::{Dijkstra, Visit};
use super::graph::Link;
use super::{Graph, TOO_FAR};
use crate::labels::{Direction, Sides};
use crate::progress;

/// A vertex with more pairs of neighbours stays in the core, so a dense graph is hardly contracted.
const MAX_NEIGHBOR_PAIRS: usize = 200;
/// Giving up on a witness costs a needless shortcut, never a wrong distance.
const MAX_WITNESS_STEPS: usize = 60;
const STAYS: u32 = u32::MAX;

pub struct Hierarchy {
    /// A removed vertex keeps the links that it had when removed, which all lead to later ones.
    pub graph: Graph,
    /// The removed vertices. Those of one round share no link.
    pub rounds: Vec<Vec<u32>>,
    /// The rest, ascending. Their links keep the distances among them.
    pub core: Vec<u32>,
}

impl Hierarchy {
    /// The core alone, numbered by position in [`Self::core`].
    pub fn core_graph(&self) -> Graph {
        let renumbered =
            |link: &Link| Link { to: self.core.partition_point(|&v| v < link.to) as u32, ..*link };
        let links = Sides::new(self.graph.links.is_symmetric(), |direction| {
            let links_of = |&vertex| self.graph.links(vertex, direction).iter().map(renumbered).collect();
            self.core.iter().map(links_of).collect()
        });
        Graph { links }
    }
}

pub fn contract(graph: &Graph, core_size: usize) -> Hierarchy {
    let count = graph.vertex_count();
    let bar = progress::bar("Contracting the network", count.saturating_sub(core_size));
    let mut state = Contraction { graph: graph.clone(), depth: vec![0; count], leaving: vec![false; count] };
    let mut remaining: Vec<u32> = (0..count as u32).collect();
    let (mut priority, mut stale, mut rounds) = (vec![0; count], remaining.clone(), Vec::new());

    while remaining.len() > core_size {
        for (&vertex, fresh) in stale.iter().zip(state.for_each(&stale, Contraction::priority)) {
            priority[vertex as usize] = fresh;
        }
        // Scrambling breaks ties evenly along a chain of like vertices.
        let rank = |vertex: u32| (priority[vertex as usize], vertex.wrapping_mul(0x9E37_79B9));
        let goes_first = |&vertex: &u32| {
            priority[vertex as usize] != STAYS
                && state.graph.neighbors(vertex).all(|link| rank(vertex) < rank(link.to))
        };
        let round: Vec<u32> = remaining.par_iter().copied().filter(goes_first).collect();
        if round.is_empty() {
            break;
        }
        stale = state.remove(&round);
        remaining.retain(|&vertex| !state.leaving[vertex as usize]);
        bar.inc(round.len() as u64);
        rounds.push(round);
    }
    Hierarchy { graph: state.graph, rounds, core: remaining }
}

struct Contraction {
    graph: Graph,
    /// The longest chain of removed vertices below each vertex.
    depth: Vec<u32>,
    /// Removed, or being removed in this round.
    leaving: Vec<bool>,
}

impl Contraction {
    fn for_each<T: Send>(&self, vertices: &[u32], work: fn(&Self, &mut Dijkstra, u32) -> T) -> Vec<T> {
        let scratch = || Dijkstra::new(&self.graph);
        vertices.par_iter().map_init(scratch, |search, &vertex| work(self, search, vertex)).collect()
    }

    /// Lower goes first: vertices whose removal adds little, spread evenly over the graph.
    fn priority(&self, search: &mut Dijkstra, vertex: u32) -> u32 {
        let [out, inward] = Direction::BOTH.map(|direction| self.graph.links(vertex, direction));
        if out.len() * inward.len() > MAX_NEIGHBOR_PAIRS {
            return STAYS;
        }
        let (mut added, mut added_hops) = (0, 0.0);
        self.shortcuts(search, vertex, |_, link| {
            (added, added_hops) = (added + 1, added_hops + link.hops as f32)
        });
        let removed = self.graph.neighbors(vertex);
        let (removed, removed_hops) =
            removed.fold((0, 0.0), |(n, hops), link| (n + 1, hops + link.hops as f32));
        let growth = added as f32 / removed.max(1) as f32 + added_hops / removed_hops.max(1.0);
        (1_000.0 * (self.depth[vertex as usize] as f32 + 4.0 * growth)) as u32
    }

    /// Reports the links, each with its tail, that must replace the paths through `vertex`. In a
    /// symmetric graph each stands for its reverse too.
    fn shortcuts(&self, search: &mut Dijkstra, vertex: u32, mut add: impl FnMut(u32, Link)) {
        let symmetric = self.graph.links.is_symmetric();
        for from in self.graph.links(vertex, Direction::In) {
            let outs = self.graph.links(vertex, Direction::Out).iter();
            let outs = outs.filter(|out| if symmetric { out.to > from.to } else { out.to != from.to });
            let Some(farthest) = outs.clone().map(|out| out.cost).max() else { continue };
            let mut steps = 0;
            search.run(
                |at| self.graph.links(at, Direction::Out),
                from.to,
                from.cost + farthest,
                |at, _, _| {
                    steps += 1;
                    match at == vertex || self.leaving[at as usize] {
                        _ if steps > MAX_WITNESS_STEPS => Visit::Stop,
                        true => Visit::Skip,
                        false => Visit::Expand(0),
                    }
                },
            );
            for out in outs {
                let cost = (from.cost + out.cost).min(TOO_FAR);
                if search.cost(out.to) > cost {
                    add(from.to, Link { to: out.to, cost, hops: from.hops.saturating_add(out.hops) });
                }
            }
        }
    }

    /// Removes vertices that share no link, and returns their neighbours.
    fn remove(&mut self, round: &[u32]) -> Vec<u32> {
        round.iter().for_each(|&vertex| self.leaving[vertex as usize] = true);
        let shortcuts = self.for_each(round, |state, search, vertex| {
            let mut links = Vec::new();
            state.shortcuts(search, vertex, |tail, link| links.push((tail, link)));
            links
        });
        let mut neighbors = Vec::new();
        for &vertex in round {
            for &Link { to: other, .. } in self.graph.neighbors(vertex) {
                self.depth[other as usize] = self.depth[other as usize].max(self.depth[vertex as usize] + 1);
                neighbors.push(other);
            }
        }
        neighbors.par_sort_unstable();
        neighbors.dedup();
        for &direction in self.graph.links.directions() {
            for &vertex in &neighbors {
                self.graph.links[direction][vertex as usize].retain(|link| !self.leaving[link.to as usize]);
            }
        }
        for (tail, link) in shortcuts.into_iter().flatten() {
            keep_cheapest(&mut self.graph.links[Direction::Out][tail as usize], link);
            keep_cheapest(&mut self.graph.links[Direction::In][link.to as usize], Link { to: tail, ..link });
        }
        neighbors
    }
}

fn keep_cheapest(links: &mut Vec<Link>, new: Link) {
    match links.iter_mut().find(|link| link.to == new.to) {
        Some(link) => *link = new.min(*link),
        None => links.push(new),
    }
}
