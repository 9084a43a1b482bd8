//! Ways across pedestrian squares.
//!
//! The shortest way between two points of a polygon is straight but for the corners that it goes round.
//! Of all such ways between a square's entries, those are kept without which some walk would be
//! noticeably longer: a greedy spanner, which has few edges however many entries there are.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::element::{NodeId, WayId};
use super::nodes::Nodes;
use super::outline::{Outline, along};
use super::roads::Road;
use super::travel::Travel;
use crate::network::Point;

/// A walk may be this many times the shortest, and this many metres more.
const STRETCH: f64 = 1.05;
const SLACK_METERS: f64 = 3.0;

/// The work is cubic in the entries and corners, so a square with more is walked along its outline.
const MAX_WAYPOINTS: usize = 250;

pub struct Square {
    pub outer: Vec<WayId>,
    /// Around fountains, flower beds and buildings.
    pub inner: Vec<WayId>,
    pub travel: Travel,
}

impl Square {
    pub fn ways(&self) -> impl Iterator<Item = WayId> {
        self.outer.iter().chain(&self.inner).copied()
    }
}

/// The outlines that are not among the `roads` already, and the ways across.
pub fn roads(
    squares: &[Square],
    roads: &[Road],
    outlines: &FxHashMap<WayId, Vec<NodeId>>,
    nodes: &Nodes,
) -> Vec<Road> {
    let rings = |square: &Square| square.ways().filter_map(|way| outlines.get(&way)).collect::<Vec<_>>();
    let mut users = FxHashMap::<NodeId, usize>::default();
    for square in squares {
        let own: FxHashSet<NodeId> = rings(square).into_iter().flatten().copied().collect();
        own.into_iter().for_each(|node| *users.entry(node).or_default() += 1);
    }
    for node in roads.iter().filter(|road| !road.travel.is_square).flat_map(|road| &road.nodes) {
        users.entry(*node).and_modify(|count| *count += 1);
    }
    let is_entry = |node: NodeId| users[&node] > 1;
    let crossings: Vec<_> = (squares.par_iter())
        .map(|square| Plan::new(&rings(square), nodes, is_entry).map_or_else(Vec::new, Plan::crossings))
        .collect();

    let mut added = Vec::new();
    let mut present: FxHashSet<WayId> =
        roads.iter().filter_map(|road| road.id).filter(|way| outlines.contains_key(way)).collect();
    for (square, crossings) in squares.iter().zip(crossings) {
        for (way, ring) in square.ways().filter_map(|way| Some((way, outlines.get(&way)?))) {
            let is_used = |node: &NodeId| is_entry(*node) || crossings.as_flattened().contains(node);
            let is_idle = ring.first() == ring.last() && !ring.iter().any(is_used);
            if !is_idle && present.insert(way) {
                added.push(Road { id: Some(way), nodes: ring.clone(), travel: square.travel });
            }
        }
        added.extend(crossings.into_iter().map(|ends| Road {
            id: None,
            nodes: ends.to_vec(),
            travel: square.travel,
        }));
    }
    added
}

/// The points of a square at which a shortest walk can begin, bend or end.
struct Plan {
    outline: Outline,
    waypoints: Vec<(NodeId, Point)>,
    /// Positions in `waypoints`, as the ends of `sides` are.
    entries: Vec<usize>,
    /// The stretches of outline between waypoints, with their metres.
    sides: Vec<(usize, usize, f64)>,
}

impl Plan {
    /// `None` if the square is clipped or too intricate.
    fn new(rings: &[&Vec<NodeId>], nodes: &Nodes, is_entry: impl Fn(NodeId) -> bool) -> Option<Self> {
        let outline = Outline::of(rings.iter().copied(), nodes);
        let (mut waypoints, mut sides) = (Vec::new(), Vec::new());
        for ring in rings {
            let points: Vec<Point> =
                ring.iter().map(|&node| Some(nodes.get(node)?.1)).collect::<Option<_>>()?;
            let (mut last, mut meters) = (None, 0.0);
            for (at, (&node, &point)) in ring.iter().zip(&points).enumerate() {
                meters += point.meters_to(points[at.saturating_sub(1)]);
                let is_end = at == 0 || at + 1 == ring.len();
                let juts_in =
                    || !outline.encloses(along(point, along(points[at - 1], points[at + 1], 0.5), 0.1));
                if is_end || is_entry(node) || juts_in() {
                    let known = waypoints.iter().position(|&(own, _)| own == node);
                    let number = known.unwrap_or(waypoints.len());
                    waypoints.extend(known.is_none().then_some((node, point)));
                    sides.extend(last.map(|last| (last, number, meters)));
                    (last, meters) = (Some(number), 0.0);
                }
                if waypoints.len() > MAX_WAYPOINTS {
                    return None;
                }
            }
        }
        let entries = (0..waypoints.len()).filter(|&at| is_entry(waypoints[at].0)).collect();
        Some(Self { outline, waypoints, entries, sides })
    }

    fn crossings(self) -> Vec<[NodeId; 2]> {
        let count = self.waypoints.len();
        let straight = |a: usize, b: usize| self.waypoints[a].1.meters_to(self.waypoints[b].1);
        let mut kept = Distances::new(count);
        self.sides.iter().for_each(|&(a, b, meters)| kept.link(a, b, meters));
        let mut ideal = kept.clone();
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if self.outline.has_clear_line(self.waypoints[a].1, self.waypoints[b].1) {
                ideal.link(a, b, straight(a, b));
            }
        }
        kept.complete();
        ideal.complete();

        let entries = &self.entries;
        let mut pairs: Vec<_> =
            (0..entries.len()).flat_map(|at| entries[..at].iter().map(move |&b| (entries[at], b))).collect();
        pairs.sort_by(|&(a, b), &(c, d)| ideal.meters[a][b].total_cmp(&ideal.meters[c][d]));
        let mut crossings = Vec::new();
        for (from, to) in pairs {
            if kept.meters[from][to] <= STRETCH * ideal.meters[from][to] + SLACK_METERS {
                continue;
            }
            let mut here = from;
            while here != to {
                let next = ideal.next[here][to];
                // A side is among the kept already, so only a clear line can be shorter than they are.
                if ideal.meters[here][next] + 0.01 < kept.meters[here][next] {
                    kept.link(here, next, straight(here, next));
                    [here, next].into_iter().for_each(|via| kept.relax(via));
                    crossings.push([self.waypoints[here].0, self.waypoints[next].0]);
                }
                here = next;
            }
        }
        crossings
    }
}

/// Floyd and Warshall's tables for an undirected graph.
#[derive(Clone)]
struct Distances {
    meters: Vec<Vec<f64>>,
    /// The first waypoint after `a` on the way from `a` to `b`.
    next: Vec<Vec<usize>>,
}

impl Distances {
    fn new(count: usize) -> Self {
        let row = |a| (0..count).map(|b| if a == b { 0.0 } else { f64::INFINITY }).collect();
        Self { meters: (0..count).map(row).collect(), next: vec![(0..count).collect(); count] }
    }

    fn link(&mut self, a: usize, b: usize, meters: f64) {
        // Two nodes in one spot must not make a loop that costs nothing.
        let meters = meters.max(0.001);
        if meters < self.meters[a][b] {
            (self.meters[a][b], self.meters[b][a]) = (meters, meters);
            (self.next[a][b], self.next[b][a]) = (b, a);
        }
    }

    fn complete(&mut self) {
        (0..self.meters.len()).for_each(|via| self.relax(via));
    }

    fn relax(&mut self, via: usize) {
        let onward = self.meters[via].clone();
        for (meters, next) in self.meters.iter_mut().zip(&mut self.next) {
            let (to_via, first) = (meters[via], next[via]);
            for (b, rest) in onward.iter().enumerate() {
                if to_via + rest < meters[b] {
                    (meters[b], next[b]) = (to_via + rest, first);
                }
            }
        }
    }
}
