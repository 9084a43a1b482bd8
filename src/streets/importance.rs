//! Tells main roads from side streets, for a map of a network that need not have road classes.
//!
//! A main road is busy and fast. Traffic is counted in a few shortest-path trees. Street by street that
//! would give a road with gaps, so streets are first joined into roads wherever traffic flows through.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::graph::Street;
use crate::labels::Direction;
use crate::network::snap::weak_components;
use crate::network::{UNREACHABLE, VertexId};

/// Small networks get more trees, as they are cheap there.
const TREES: std::ops::RangeInclusive<usize> = 10..=64;
const STREETS_IN_ALL_TREES: usize = 2_000_000;

/// Each step of this many in importance halves the number of streets that have at least as much.
pub const STEPS_PER_HALVING: u8 = 8;

/// A street does not continue a road that is this many times as busy.
const MOST_TRAFFIC_RATIO: u64 = 4;

/// The streets must be in spatial order, which spreads the trees' roots over the map.
pub fn importance(streets: &[Street], meters: &[f64], incident: &[Vec<u32>]) -> Vec<u8> {
    if meters.is_empty() {
        return Vec::new();
    }
    let traffic = traffic(streets, incident);
    let roads = weak_components(streets.len(), incident.iter().flat_map(|met| continuations(met, &traffic)));
    let mut totals = vec![[0.0; 3]; streets.len()];
    for (number, street) in streets.iter().enumerate() {
        let [length, cost, travelled] = &mut totals[roads[number]];
        *length += meters[number];
        *cost += f64::from(street.forward.min(street.backward));
        *travelled += traffic[number] as f64 * meters[number];
    }
    // The mean traffic, times the square of the speed.
    let score = |&road: &usize| {
        let [length, cost, travelled] = totals[road];
        travelled * length / cost.max(1.0).powi(2)
    };
    let scores: Vec<f64> = roads.iter().map(score).collect();
    drop((traffic, roads, totals));
    let mut sorted = scores.clone();
    sorted.sort_unstable_by(f64::total_cmp);
    let grade = |&score: &f64| {
        let as_important = sorted.len() - sorted.partition_point(|&other| other < score);
        (f64::from(STEPS_PER_HALVING) * (sorted.len() as f64 / as_important as f64).log2()) as u8
    };
    scores.iter().map(grade).collect()
}

/// Pairs the streets that meet at a vertex, the busiest two first.
fn continuations(met: &[u32], traffic: &[u64]) -> Vec<(u32, u32)> {
    let mut met = met.to_vec();
    met.sort_by_key(|&street| Reverse(traffic[street as usize]));
    let pairs = met.chunks_exact(2).map(|pair| (pair[0], pair[1]));
    pairs
        .filter(|&(more, less)| traffic[more as usize] <= MOST_TRAFFIC_RATIO * traffic[less as usize])
        .collect()
}

fn traffic(streets: &[Street], incident: &[Vec<u32>]) -> Vec<u64> {
    let trees = (STREETS_IN_ALL_TREES / streets.len()).clamp(*TREES.start(), *TREES.end());
    let none = || vec![0; streets.len()];
    (0..trees)
        .into_par_iter()
        .fold(none, |mut traffic, tree| {
            let root = streets[(2 * tree + 1) * streets.len() / (2 * trees)].from;
            add_tree(streets, incident, root, Direction::BOTH[tree % 2], &mut traffic);
            traffic
        })
        .reduce_with(|a, b| a.into_iter().zip(b).map(|(a, b)| a + b).collect())
        .unwrap_or_default()
}

/// Adds the trips between the root and every other vertex.
fn add_tree(
    streets: &[Street],
    incident: &[Vec<u32>],
    root: VertexId,
    direction: Direction,
    traffic: &mut [u64],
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
    // Without a cap, the side street that a root lies in would be the busiest of all.
    let cap = settled.len().div_ceil(8) as u64;
    let mut trips = vec![1; incident.len()];
    for &vertex in settled[1..].iter().rev() {
        let number = parents[vertex.index()] as usize;
        let street = streets[number];
        trips[street.other_end(vertex).index()] += trips[vertex.index()];
        // Each side of a dual carriageway carries half of its road's traffic.
        let sides = if street.forward.max(street.backward) == UNREACHABLE { 2 } else { 1 };
        traffic[number] += sides * cap.min(trips[vertex.index()]);
    }
}
