//! Tells main roads from side streets, for a map of a network that need not have road classes.
//!
//! A street's *reach* on a shortest path is the lesser of the costs before and after it, so only a
//! street in the middle of long trips has a large one. Summed over a few shortest-path trees it picks
//! out unbroken main roads, and no cluster of side streets around each tree's root.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::graph::Street;
use crate::labels::Direction;
use crate::network::{UNREACHABLE, VertexId};

/// Small networks get more trees, as they are cheap there.
const TREES: std::ops::RangeInclusive<usize> = 10..=64;
const STREETS_IN_ALL_TREES: usize = 2_000_000;

/// Each step of this many in importance halves the number of streets that have at least as much.
pub const STEPS_PER_HALVING: u8 = 8;

/// The streets must be in spatial order, which spreads the roots over the map.
pub fn importance(streets: &[Street], incident: &[Vec<u32>]) -> Vec<u8> {
    if streets.is_empty() {
        return Vec::new();
    }
    let trees = (STREETS_IN_ALL_TREES / streets.len()).clamp(*TREES.start(), *TREES.end());
    let none = || vec![0; streets.len()];
    let reach = (0..trees)
        .into_par_iter()
        .fold(none, |mut reach, tree| {
            let root = streets[(2 * tree + 1) * streets.len() / (2 * trees)].from;
            add_reach(streets, incident, root, Direction::BOTH[tree % 2], &mut reach);
            reach
        })
        .reduce(none, |a, b| a.iter().zip(b).map(|(a, b)| a + b).collect());

    let mut ranked: Vec<usize> = (0..streets.len()).collect();
    ranked.sort_by_key(|&street| Reverse(reach[street]));
    let mut importance = vec![0; streets.len()];
    for (rank, street) in ranked.into_iter().enumerate() {
        // Integers only, so that every machine builds the same index.
        let ratio = (streets.len() as u128 * 16 / (rank as u128 + 1)).min(1 << 15);
        importance[street] = ratio.pow(STEPS_PER_HALVING.into()).ilog2() as u8 - 4 * STEPS_PER_HALVING;
    }
    importance
}

fn add_reach(
    streets: &[Street],
    incident: &[Vec<u32>],
    root: VertexId,
    direction: Direction,
    reach: &mut [u64],
) {
    let mut depths = vec![UNREACHABLE; incident.len()];
    depths[root.index()] = 0;
    let mut parents = vec![0; incident.len()];
    let (mut queue, mut settled) = (BinaryHeap::from([Reverse((0, root))]), Vec::new());
    while let Some(Reverse((depth, vertex))) = queue.pop() {
        if depth > depths[vertex.index()] {
            continue;
        }
        settled.push(vertex);
        for &number in &incident[vertex.index()] {
            let street = streets[number as usize];
            let next = street.other_end(vertex);
            let through = street.cost_at(vertex, direction).map_or(UNREACHABLE, |step| depth + step);
            if through < depths[next.index()] {
                (depths[next.index()], parents[next.index()]) = (through, number);
                queue.push(Reverse((through, next)));
            }
        }
    }
    let mut deepest_below = depths.clone();
    for &vertex in settled[1..].iter().rev() {
        let street = parents[vertex.index()] as usize;
        let (parent, deepest) = (streets[street].other_end(vertex).index(), deepest_below[vertex.index()]);
        deepest_below[parent] = deepest_below[parent].max(deepest);
        reach[street] += u64::from(depths[vertex.index()].min(deepest - depths[parent]));
    }
}
