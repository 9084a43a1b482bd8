//! Groups restricted roads into zones, which meet the other roads at their gates.

use std::collections::BTreeMap;

use crate::network::snap::{Line, Size, weak_components};
use crate::network::{Network, VertexId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Inside,
    Outside,
    /// As if the edge were not there.
    Neither,
}

/// Edges that are joined to each other without passing a gate.
#[derive(Default)]
pub struct Zone {
    /// Ascending.
    pub edges: Vec<usize>,
    /// The vertices that it shares with the edges outside, ascending.
    pub gates: Vec<VertexId>,
}

/// `sides` is by edge.
pub fn find(network: &Network, mut sides: Vec<Side>) -> Vec<Zone> {
    if !sides.contains(&Side::Inside) {
        return Vec::new();
    }
    take_in_enclaves(network, &mut sides);
    let mut is_gate = vec![false; network.vertex_count()];
    for vertex in edges_on(&sides, Side::Outside).flat_map(|edge| ends(network, edge)) {
        is_gate[vertex.index()] = true;
    }
    let inner_ends = |edge| ends(network, edge).into_iter().filter(|end| !is_gate[end.index()]);
    let links = edges_on(&sides, Side::Inside).filter(|&edge| inner_ends(edge).count() == 2);
    let components = components(network, links);
    let mut zones = BTreeMap::<usize, Zone>::new();
    for edge in edges_on(&sides, Side::Inside) {
        // An edge from gate to gate is a zone by itself.
        let key = inner_ends(edge).next().map_or(components.len() + edge, |end| components[end.index()]);
        let zone = zones.entry(key).or_default();
        zone.edges.push(edge);
        zone.gates.extend(ends(network, edge).into_iter().filter(|end| is_gate[end.index()]));
    }
    for zone in zones.values_mut() {
        zone.gates.sort_unstable();
        zone.gates.dedup();
    }
    zones.into_values().collect()
}

/// The yard behind a private gate is seldom tagged as private itself. So a small network that touches a
/// zone, and is joined to no real one but through zones, is inside too.
fn take_in_enclaves(network: &Network, sides: &mut [Side]) {
    let components = components(network, edges_on(sides, Side::Outside));
    let component_of = |edge: usize| components[network.edges[edge].from.index()];
    let mut sizes = vec![Size::default(); components.len()];
    for edge in edges_on(sides, Side::Outside) {
        sizes[component_of(edge)].add(Line::of(&network.edges[edge], &network.points).meters());
    }
    let longest = sizes.iter().map(|size| size.meters).fold(0.0, f64::max);
    let mut touches_a_zone = vec![false; components.len()];
    for vertex in edges_on(sides, Side::Inside).flat_map(|edge| ends(network, edge)) {
        touches_a_zone[components[vertex.index()]] = true;
    }
    for (edge, side) in sides.iter_mut().enumerate().filter(|(_, side)| **side == Side::Outside) {
        let component = component_of(edge);
        if touches_a_zone[component] && !sizes[component].is_network_beside(longest) {
            *side = Side::Inside;
        }
    }
}

fn edges_on(sides: &[Side], side: Side) -> impl Iterator<Item = usize> {
    (0..sides.len()).filter(move |&edge| sides[edge] == side)
}

fn ends(network: &Network, edge: usize) -> [VertexId; 2] {
    [network.edges[edge].from, network.edges[edge].to]
}

fn components(network: &Network, edges: impl Iterator<Item = usize>) -> Vec<usize> {
    weak_components(
        network.vertex_count(),
        edges.map(|edge| ends(network, edge)).map(|[from, to]| (from.0, to.0)),
    )
}
