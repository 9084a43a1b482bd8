//! Orders the core greedily: next comes the vertex that covers most paths for the entries it adds.
//!
//! Paths are counted on a sample of shortest-path trees. As hubs cover them the sample thins out, and a
//! new one is drawn. The uncovered trees shrink, so each sample holds more of them, and at last all.

use std::collections::BinaryHeap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{SeedableRng, seq::SliceRandom};
use rayon::prelude::*;

use super::landmarks::{Landmarks, TreeNode};
use super::{Graph, TooFar};
use crate::labels::Direction;
use crate::progress::Progress;

/// A sample is drawn until it holds the average vertex this many times.
const SAMPLE_DEPTH: usize = 32;
/// A small graph can afford more, and a dense one needs it.
const MIN_SAMPLE_NODES: usize = 1 << 18;
/// Trees that each vertex is taken to be in besides those drawn, which damps the luck of a rare one.
const UNSEEN_TREES: u64 = 4;
/// Trees grown at once. A constant, so that the sample is the same on any number of threads.
const BATCH: usize = 16;

/// Makes every vertex a hub.
pub fn label<'a>(graph: &'a Graph, progress: &Progress) -> Result<Landmarks<'a>, TooFar> {
    let count = graph.vertex_count();
    // Each sample yields about twice the hubs of the one before, for about the same work.
    let task = progress.task("Ordering the hubs", count.max(1).ilog2() as usize + 1);
    let mut landmarks = Landmarks::new(graph);
    let mut scratch = landmarks.scratch();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut remaining: Vec<u32> = (0..count as u32).collect();
    let mut is_hub = vec![false; count];

    while !remaining.is_empty() {
        remaining.shuffle(&mut random);
        let mut sample =
            Sample::draw(&landmarks, &remaining, count, MIN_SAMPLE_NODES.max(SAMPLE_DEPTH * count));
        let enough = if sample.is_whole { 0 } else { sample.uncovered / 2 };
        let mut queue: BinaryHeap<_> =
            remaining.iter().map(|&vertex| (sample.merit(vertex), vertex)).collect();
        while let Some((merit, vertex)) = queue.pop() {
            if sample.merit(vertex) < merit {
                queue.push((sample.merit(vertex), vertex));
                continue;
            }
            landmarks.add(&mut scratch, vertex)?;
            is_hub[vertex as usize] = true;
            if landmarks.order.len().is_power_of_two() {
                task.advance(1);
            }
            sample.cover(vertex);
            if sample.uncovered < enough {
                break;
            }
        }
        remaining.retain(|&vertex| !is_hub[vertex as usize]);
    }
    Ok(landmarks)
}

/// A vertex in one tree of the sample. A tree is stored in preorder, so a subtree is a range.
#[derive(Clone, Copy, Default)]
struct Node {
    vertex: u32,
    /// How many positions back the parent is; 0 for a root.
    to_parent: u32,
    subtree_len: u32,
    /// The uncovered paths from the root that reach this vertex. 0 once it is covered itself.
    paths: u32,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    paths: u64,
    /// The trees in which the vertex is uncovered: as a hub, it would join their roots' labels.
    trees: u32,
    /// The node at which the vertex is a root.
    own_tree: Option<u32>,
}

struct Sample {
    nodes: Vec<Node>,
    /// The nodes of vertex `v` are `by_vertex[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    by_vertex: Vec<u32>,
    tallies: Vec<Tally>,
    uncovered: usize,
    /// Whether every vertex that is not yet a hub has its tree here.
    is_whole: bool,
}

impl Sample {
    fn draw(landmarks: &Landmarks, mut roots: &[u32], vertex_count: usize, size: usize) -> Self {
        let (mut nodes, mut trees) = (Vec::new(), 0);
        while nodes.len() < size && !roots.is_empty() {
            let batch;
            (batch, roots) = roots.split_at(BATCH.max(trees / 8).min(roots.len()));
            let grow = |scratch: &mut _, (turn, &root): (usize, &u32)| {
                in_preorder(landmarks.uncovered(scratch, root, Direction::BOTH[turn % 2]))
            };
            let grown: Vec<_> = batch.par_iter().enumerate().map_init(|| landmarks.scratch(), grow).collect();
            grown.iter().for_each(|tree| nodes.extend_from_slice(tree));
            trees += batch.len();
        }

        let mut tallies = vec![Tally::default(); vertex_count];
        for (node, position) in nodes.iter().zip(0..) {
            let tally = &mut tallies[node.vertex as usize];
            (tally.paths, tally.trees) = (tally.paths + u64::from(node.paths), tally.trees + 1);
            tally.own_tree = tally.own_tree.or((node.to_parent == 0).then_some(position));
        }
        // Each start begins as its list's end, and falls as the list is filled from the back.
        let mut end = 0;
        let lengths = tallies.iter().map(|tally| tally.trees as usize).chain([0]);
        let mut starts: Vec<usize> = lengths.map(|len| (end += len, end).1).collect();
        let mut by_vertex = vec![0; nodes.len()];
        for (position, node) in nodes.iter().enumerate() {
            starts[node.vertex as usize] -= 1;
            by_vertex[starts[node.vertex as usize]] = position as u32;
        }
        Self { uncovered: nodes.len(), nodes, starts, by_vertex, tallies, is_whole: roots.is_empty() }
    }

    /// Paths covered for each label entry added, in fixed point.
    fn merit(&self, vertex: u32) -> u64 {
        let Tally { paths, trees, own_tree } = self.tallies[vertex as usize];
        // Having been drawn as a root is luck, and says nothing of a vertex.
        let paths = paths
            - own_tree.filter(|_| !self.is_whole).map_or(0, |root| self.nodes[root as usize].paths.into());
        (paths << 16) / (u64::from(trees) + if self.is_whole { 1 } else { UNSEEN_TREES })
    }

    fn cover(&mut self, hub: u32) {
        for at in self.starts[hub as usize]..self.starts[hub as usize + 1] {
            let top = self.by_vertex[at] as usize;
            let Node { paths: covered, subtree_len, .. } = self.nodes[top];
            if covered == 0 {
                continue;
            }
            self.uncovered -= covered as usize;
            let mut above = top;
            while self.nodes[above].to_parent != 0 {
                above -= self.nodes[above].to_parent as usize;
                self.nodes[above].paths -= covered;
                self.tallies[self.nodes[above].vertex as usize].paths -= u64::from(covered);
            }
            let mut below = top;
            while below < top + subtree_len as usize {
                let node = &mut self.nodes[below];
                if node.paths == 0 {
                    below += node.subtree_len as usize;
                    continue;
                }
                let tally = &mut self.tallies[node.vertex as usize];
                (tally.paths, tally.trees) = (tally.paths - u64::from(node.paths), tally.trees - 1);
                node.paths = 0;
                below += 1;
            }
        }
    }
}

fn in_preorder(tree: &[TreeNode]) -> Vec<Node> {
    let mut sizes = vec![1; tree.len()];
    for (child, node) in tree.iter().enumerate().skip(1).rev() {
        sizes[node.parent as usize] += sizes[child];
    }
    let mut nodes = vec![Node::default(); tree.len()];
    // For each node, its own position and that of its next child.
    let mut positions: Vec<(u32, u32)> = Vec::with_capacity(tree.len());
    for (node, size) in tree.iter().zip(sizes) {
        let (parent, own) = positions.get(node.parent as usize).copied().unwrap_or_default();
        if let Some((_, next_child)) = positions.get_mut(node.parent as usize) {
            *next_child += size;
        }
        positions.push((own, own + 1));
        nodes[own as usize] =
            Node { vertex: node.vertex, to_parent: own - parent, subtree_len: size, paths: size };
    }
    nodes
}
