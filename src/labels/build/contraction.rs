//! Removes unimportant vertices, as a contraction hierarchy does, until only a core is left.

use std::mem;

use rayon::prelude::*;

use super::dijkstra::{Dijkstra, Visit};
use super::graph::keep_cheapest;
use super::{Graph, Link};
use crate::labels::{Direction, Sides};
use crate::progress::Progress;

/// A vertex with more pairs of neighbours stays in the core, so a dense graph is hardly contracted.
const MAX_NEIGHBOR_PAIRS: usize = 200;
/// Giving up on a witness costs a needless shortcut, never a wrong distance.
const MAX_WITNESS_STEPS: usize = 60;
const STAYS: u32 = u32::MAX;

pub struct Contracted {
    /// A removed vertex keeps the links that it had when removed, which all lead to later ones.
    pub graph: Graph,
    /// In the order of their removal.
    pub removed: Vec<u32>,
    /// The rest, ascending. Their links keep the distances among them.
    pub core: Vec<u32>,
}

impl Contracted {
    /// The core alone, numbered by position in [`Self::core`].
    pub fn core_graph(&self) -> Graph {
        let renumbered =
            |link: &Link| Link { to: self.core.partition_point(|&v| v < link.to) as u32, ..*link };
        Graph::from_lists(self.graph.is_symmetric(), |direction| {
            self.core.iter().map(move |&vertex| self.graph.links(vertex, direction).iter().map(renumbered))
        })
    }
}

pub fn contract(graph: Graph, core_size: usize, progress: &Progress) -> Contracted {
    let count = graph.vertex_count();
    let task = progress.task("Contracting the network", count.saturating_sub(core_size));
    let links = Sides::new(graph.is_symmetric(), |direction| {
        (0..count as u32).map(|vertex| graph.links(vertex, direction).to_vec()).collect()
    });
    drop(graph);
    let mut state = Contraction { links, depth: vec![0; count], leaving: vec![false; count] };
    let mut remaining: Vec<u32> = (0..count as u32).collect();
    let (mut priority, mut stale, mut removed) = (vec![0; count], remaining.clone(), Vec::new());

    while remaining.len() > core_size {
        for (&vertex, fresh) in stale.iter().zip(state.for_each(&stale, Contraction::priority)) {
            priority[vertex as usize] = fresh;
        }
        // Scrambling breaks ties evenly along a chain of like vertices.
        let rank = |vertex: u32| (priority[vertex as usize], vertex.wrapping_mul(0x9E37_79B9));
        let goes_first = |&vertex: &u32| {
            priority[vertex as usize] != STAYS
                && state.neighbors(vertex).all(|link| rank(vertex) < rank(link.to))
        };
        let round: Vec<u32> = remaining.par_iter().copied().filter(goes_first).collect();
        if round.is_empty() {
            break;
        }
        stale = state.remove(&round);
        remaining.retain(|&vertex| !state.leaving[vertex as usize]);
        task.advance(round.len());
        removed.extend(round);
    }
    let mut links = state.links;
    let graph = Graph::from_lists(links.is_symmetric(), |direction| mem::take(&mut links[direction]));
    Contracted { graph, removed, core: remaining }
}

struct Contraction {
    links: Sides<Vec<Vec<Link>>>,
    /// The longest chain of removed vertices below each vertex.
    depth: Vec<u32>,
    /// Removed, or being removed in this round.
    leaving: Vec<bool>,
}

impl Contraction {
    fn links(&self, vertex: u32, direction: Direction) -> &[Link] {
        &self.links[direction][vertex as usize]
    }

    fn neighbors(&self, vertex: u32) -> impl Iterator<Item = &Link> {
        self.links.directions().iter().flat_map(move |&direction| self.links(vertex, direction))
    }

    fn for_each<T: Send>(&self, vertices: &[u32], work: fn(&Self, &mut Dijkstra, u32) -> T) -> Vec<T> {
        let scratch = || Dijkstra::new(self.depth.len());
        vertices.par_iter().map_init(scratch, |search, &vertex| work(self, search, vertex)).collect()
    }

    /// Lower goes first: vertices whose removal adds little, spread evenly over the graph.
    fn priority(&self, search: &mut Dijkstra, vertex: u32) -> u32 {
        let [out, inward] = Direction::BOTH.map(|direction| self.links(vertex, direction));
        if out.len() * inward.len() > MAX_NEIGHBOR_PAIRS {
            return STAYS;
        }
        let (mut added, mut added_hops) = (0, 0.0);
        self.shortcuts(search, vertex, |_, link| {
            (added, added_hops) = (added + 1, added_hops + link.hops as f32)
        });
        let removed = self.neighbors(vertex);
        let (removed, removed_hops) =
            removed.fold((0, 0.0), |(n, hops), link| (n + 1, hops + link.hops as f32));
        let growth = added as f32 / removed.max(1) as f32 + added_hops / removed_hops.max(1.0);
        (1_000.0 * (self.depth[vertex as usize] as f32 + 4.0 * growth)) as u32
    }

    /// Reports the links, each with its tail, that must replace the paths through `vertex`. In a
    /// symmetric graph each stands for its reverse too.
    fn shortcuts(&self, search: &mut Dijkstra, vertex: u32, mut add: impl FnMut(u32, Link)) {
        let symmetric = self.links.is_symmetric();
        for from in self.links(vertex, Direction::In) {
            let outs = self.links(vertex, Direction::Out).iter();
            let outs = outs.filter(|out| if symmetric { out.to > from.to } else { out.to != from.to });
            let Some(farthest) = outs.clone().map(|out| out.cost).max() else { continue };
            let mut steps = 0;
            search.run(
                |at| self.links(at, Direction::Out),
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
                let shortcut = Link::through(from, vertex, out);
                if search.cost(out.to) > shortcut.cost {
                    add(from.to, shortcut);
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
            let first = neighbors.len();
            neighbors.extend(self.neighbors(vertex).map(|link| link.to));
            for &other in &neighbors[first..] {
                self.depth[other as usize] = self.depth[other as usize].max(self.depth[vertex as usize] + 1);
            }
        }
        neighbors.par_sort_unstable();
        neighbors.dedup();
        for &direction in self.links.directions() {
            for &vertex in &neighbors {
                self.links[direction][vertex as usize].retain(|link| !self.leaving[link.to as usize]);
            }
        }
        for (tail, link) in shortcuts.into_iter().flatten() {
            keep_cheapest(&mut self.links[Direction::Out][tail as usize], link);
            keep_cheapest(&mut self.links[Direction::In][link.to as usize], Link { to: tail, ..link });
        }
        neighbors
    }
}
