//! Lets a trip begin or end in a private zone, but never pass through it.
//!
//! The zone is laid down twice. The gates lead into one copy and out of the other, and nothing joins the
//! two. A point on a private road is on both, so it is reached by the first and left by the second, at
//! the true cost and by whichever gate is best. A zone with one gate is no way through as it is.

use rustc_hash::FxHashMap;

use super::zones::Zone;
use crate::network::snap::{Feature, Line};
use crate::network::{Edge, Network, VertexId};

pub fn forbid_passing(network: &mut Network, zone: &Zone) {
    // No trip begins on a mere gate between two public roads.
    if zone.edges.iter().all(|&edge| Line::of(&network.edges[edge], &network.points).meters() == 0.0) {
        for &edge in &zone.edges {
            (network.edges[edge].forward, network.edges[edge].backward) = (Edge::CLOSED, Edge::CLOSED);
        }
        return;
    }
    let (mut inward, mut outward) = (FxHashMap::default(), FxHashMap::default());
    for &gate in &zone.gates {
        let [way_in, way_out] = [(); 2].map(|()| add_copy(network, gate, String::new()));
        inward.insert(gate, way_in);
        outward.insert(gate, way_out);
    }
    for &number in &zone.edges {
        let (edge, setting) =
            (network.edges[number].clone(), network.settings[number].with(Feature::Doubled));
        let [from, to] = [edge.from, edge.to].map(|end| {
            *outward
                .entry(end)
                .or_insert_with(|| add_copy(network, end, network.vertex_names[end.index()].clone()))
        });
        let original = &mut network.edges[number];
        [original.from, original.to] = [edge.from, edge.to].map(|end| *inward.get(&end).unwrap_or(&end));
        network.settings[number] = setting;
        network.edges.push(Edge { from, to, ..edge.clone() });
        network.settings.push(setting);
        for gate in [edge.from, edge.to].into_iter().filter(|end| inward.contains_key(end)) {
            for (from, to) in [(gate, inward[&gate]), (outward[&gate], gate)] {
                network.edges.push(Edge {
                    from,
                    to,
                    forward: 0.0,
                    backward: Edge::CLOSED,
                    shape: Box::default(),
                });
                network.settings.push(setting);
            }
        }
    }
}

fn add_copy(network: &mut Network, vertex: VertexId, name: String) -> VertexId {
    network.vertex_names.push(name);
    network.points.push(network.points[vertex.index()]);
    VertexId::at(network.vertex_count() - 1)
}
