//! How well each edge is connected, which decides how gladly a point is snapped to it.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use super::{Feature, Line, Setting};
use crate::network::{Edge, Point};

/// Ordered from best to worst.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, FromBytes, IntoBytes, Immutable, KnownLayout,
)]
#[repr(transparent)]
pub struct Standing(u8);

impl Standing {
    /// Part of a real network: one can get there from the rest of it, and back.
    pub const CONNECTED: Self = Self(0);
    /// Joined to a real network one way only, like a motorway that is cut at the border of the map.
    pub const STUB: Self = Self(1);
    /// Joined to no real network.
    pub const ISOLATED: Self = Self(2);
    /// Cannot be travelled at all.
    pub const CLOSED: Self = Self(3);

    /// How much nearer than a connected edge this one must be to be chosen. It is finite so that
    /// someone on a small island is not carried across the sea.
    pub fn handicap_meters(self) -> f64 {
        if self == Self::CLOSED { f64::INFINITY } else { 500.0 * f64::from(self.0) }
    }
}

/// The extent of the edges within a component.
#[derive(Clone, Copy, Default)]
pub struct Size {
    edges: usize,
    pub meters: f64,
}

impl Size {
    pub fn add(&mut self, edge_meters: f64) {
        self.edges += 1;
        self.meters += edge_meters;
    }

    /// Whether this is a real network: a village at least, or nearly as long as its rival.
    pub fn is_network_beside(self, rival_meters: f64) -> bool {
        (self.edges >= 100 && self.meters >= 5_000.0) || self.meters >= 0.7 * rival_meters
    }
}

/// A doubled road is made to lead only in or only out, so it stands as the best road at its gates does.
pub fn standings(points: &[Point], edges: &[&Edge], settings: &[Setting]) -> Vec<Standing> {
    let is_doubled = |edge: usize| settings.get(edge).is_some_and(|setting| setting.has(Feature::Doubled));
    let those = |doubled: bool| (0..edges.len()).filter(move |&edge| is_doubled(edge) == doubled);
    let single = standings_of_single(points, &Vec::from_iter(those(false).map(|edge| edges[edge])));
    if single.len() == edges.len() {
        return single;
    }
    let zones = weak_components(points.len(), those(true).map(|edge| (edges[edge].from.0, edges[edge].to.0)));
    let (mut standings, mut of_zone) =
        (vec![Standing::CLOSED; edges.len()], vec![Standing::ISOLATED; points.len()]);
    for (edge, standing) in those(false).zip(single) {
        standings[edge] = standing;
        for zone in [edges[edge].from, edges[edge].to].map(|end| zones[end.index()]) {
            of_zone[zone] = of_zone[zone].min(standing);
        }
    }
    those(true).for_each(|edge| standings[edge] = of_zone[zones[edges[edge].from.index()]]);
    standings
}

fn standings_of_single(points: &[Point], edges: &[&Edge]) -> Vec<Standing> {
    let is_open = |edge: &Edge| edge.arcs().next().is_some();
    let open: Vec<_> = edges
        .iter()
        .filter(|edge| is_open(edge))
        .map(|edge| (*edge, Line::of(edge, points).meters()))
        .collect();
    let arcs = || edges.iter().flat_map(|edge| edge.arcs()).map(|(tail, head, _)| (tail.0, head.0));
    let strong = strong_components(points.len(), arcs());
    let weak = weak_components(points.len(), arcs());
    let (strong_sizes, weak_sizes) = (sizes(&strong, &open), sizes(&weak, &open));
    let longest = weak_sizes.iter().map(|size| size.meters).fold(0.0, f64::max);

    let is_in_core = |edge: &Edge| {
        let (from, to) = (edge.from.index(), edge.to.index());
        strong[from] == strong[to]
            && strong_sizes[strong[from]].is_network_beside(weak_sizes[weak[from]].meters)
    };
    // Where most streets are one-way and lead nowhere back, none of them is a mere stub.
    let mut has_core = vec![false; points.len()];
    for (edge, _) in &open {
        has_core[weak[edge.from.index()]] |= is_in_core(edge);
    }
    let standing = |edge: &&Edge| match weak[edge.from.index()] {
        _ if !is_open(edge) => Standing::CLOSED,
        island if !weak_sizes[island].is_network_beside(longest) => Standing::ISOLATED,
        island if has_core[island] && !is_in_core(edge) => Standing::STUB,
        _ => Standing::CONNECTED,
    };
    edges.iter().map(standing).collect()
}

fn sizes(components: &[usize], edges: &[(&Edge, f64)]) -> Vec<Size> {
    let mut sizes = vec![Size::default(); components.len()];
    for (edge, meters) in edges {
        let component = components[edge.from.index()];
        if component == components[edge.to.index()] {
            sizes[component].add(*meters);
        }
    }
    sizes
}

/// For each vertex, one vertex that stands for all that are joined to it, whichever way.
pub fn weak_components(count: usize, arcs: impl Iterator<Item = (u32, u32)>) -> Vec<usize> {
    fn root(parents: &mut [usize], mut vertex: usize) -> usize {
        while parents[vertex] != vertex {
            parents[vertex] = parents[parents[vertex]];
            vertex = parents[vertex];
        }
        vertex
    }
    let mut parents: Vec<usize> = (0..count).collect();
    for (tail, head) in arcs {
        let (a, b) = (root(&mut parents, tail as usize), root(&mut parents, head as usize));
        parents[a.max(b)] = a.min(b);
    }
    (0..count).map(|vertex| root(&mut parents, vertex)).collect()
}

/// For each vertex, one vertex that stands for all that it can both reach and be reached from.
///
/// Tarjan's algorithm, with a stack of its own since a road can be a million vertices deep.
pub fn strong_components(count: usize, arcs: impl Iterator<Item = (u32, u32)>) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    // Each vertex's arcs that are still to be followed, as linked lists of (head, next).
    let (mut first, mut links) = (vec![NONE; count], Vec::new());
    for (tail, head) in arcs {
        links.push((head as usize, first[tail as usize]));
        first[tail as usize] = links.len() - 1;
    }
    let (mut components, mut positions) = (vec![NONE; count], vec![NONE; count]);
    // `path` holds each vertex with the lowest position in `unassigned` that it is known to reach.
    let (mut path, mut unassigned) = (Vec::new(), Vec::new());
    for root in 0..count {
        let mut entering = (positions[root] == NONE).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                positions[vertex] = unassigned.len();
                path.push((vertex, unassigned.len()));
                unassigned.push(vertex);
            }
            let Some((vertex, lowest)) = path.last_mut() else { break };
            if let Some(&(head, next)) = links.get(first[*vertex]) {
                first[*vertex] = next;
                if positions[head] == NONE {
                    entering = Some(head);
                } else if components[head] == NONE {
                    *lowest = positions[head].min(*lowest);
                }
                continue;
            }
            let (vertex, lowest) = (*vertex, *lowest);
            path.pop();
            if lowest == positions[vertex] {
                unassigned.drain(lowest..).for_each(|member| components[member] = vertex);
            } else if let Some((_, parents_lowest)) = path.last_mut() {
                *parents_lowest = lowest.min(*parents_lowest);
            }
        }
    }
    components
}
