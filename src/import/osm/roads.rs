//! Cuts ways into edges between junctions, and gives them their costs.

use rustc_hash::FxHashMap;

use super::element::{NodeId, WayId};
use super::graph::{RoadGraph, rounded};
use super::junctions;
use super::nodes::Nodes;
use super::profile::Profile;
use super::travel::{Passage, Travel};
use crate::import::Summary;
use crate::network::{Edge, Point, VertexId};

pub struct Road {
    pub id: WayId,
    pub nodes: Vec<NodeId>,
    pub travel: Travel,
}

/// A node that the extract has.
#[derive(Clone, Copy)]
struct Stop {
    id: NodeId,
    /// Its number among [`Nodes`].
    index: usize,
    point: Point,
}

struct Builder<'a> {
    graph: RoadGraph,
    passages: &'a FxHashMap<NodeId, Passage>,
    vertex_of_node: FxHashMap<NodeId, VertexId>,
}

pub fn build(
    roads: &[Road],
    nodes: &Nodes,
    passages: &FxHashMap<NodeId, Passage>,
    profile: &Profile,
    summary: &mut Summary,
) -> RoadGraph {
    let mut visits = vec![0u8; nodes.count()];
    for stop in roads.iter().flat_map(|road| runs(road, nodes)).flatten() {
        visits[stop.index] = visits[stop.index].saturating_add(1);
    }
    let mut builder = Builder { graph: RoadGraph::default(), passages, vertex_of_node: FxHashMap::default() };
    for road in roads {
        let runs = runs(road, nodes);
        if runs.is_empty() {
            summary.leave_out("ways", "fewer than two nodes in a row are in the extract");
            continue;
        }
        if road.nodes.iter().any(|&node| nodes.get(node).is_none()) {
            summary.leave_out("parts of ways", "outside the extract");
        }
        summary.keep("ways", 1);
        let (first_edge, way_meters) = (builder.graph.travel.len(), runs.iter().map(|run| meters(run)).sum());
        for run in &runs {
            let mut start = 0;
            for (end, stop) in run.iter().enumerate().skip(1) {
                if end + 1 == run.len() || visits[stop.index] > 1 || builder.passage(stop).is_blocked {
                    builder.add_edge(&run[start..=end], road.travel, way_meters);
                    start = end;
                }
            }
        }
        builder.graph.edges_of_way.insert(road.id, first_edge..builder.graph.travel.len());
    }
    let blocks_a_road = |&(&node, passage): &(&NodeId, &Passage)| {
        passage.is_blocked && nodes.get(node).is_some_and(|(index, _)| visits[index] > 0)
    };
    summary.keep("barriers that block the way", passages.iter().filter(blocks_a_road).count());
    let mut graph = builder.graph;
    junctions::add_delays(&mut graph, profile);
    for edge in &mut graph.network.edges {
        (edge.forward, edge.backward) = (rounded(edge.forward), rounded(edge.backward));
    }
    graph
}

/// The stretches of a way between the nodes that were clipped away.
fn runs(road: &Road, nodes: &Nodes) -> Vec<Vec<Stop>> {
    let stop = |&id: &NodeId| nodes.get(id).map(|(index, point)| Stop { id, index, point });
    let stops: Vec<Option<Stop>> =
        road.nodes.chunk_by(PartialEq::eq).map(|repeats| stop(&repeats[0])).collect();
    stops
        .split(Option::is_none)
        .filter(|run| run.len() > 1)
        .map(|run| run.iter().flatten().copied().collect())
        .collect()
}

fn meters(stops: &[Stop]) -> f64 {
    stops.windows(2).map(|pair| pair[0].point.meters_to(pair[1].point)).sum()
}

impl Builder<'_> {
    fn passage(&self, stop: &Stop) -> Passage {
        self.passages.get(&stop.id).copied().unwrap_or_default()
    }

    /// Each road that ends at a barrier gets a vertex of its own there.
    fn vertex(&mut self, stop: &Stop) -> VertexId {
        let fresh = VertexId::at(self.graph.network.vertex_count());
        let vertex = if self.passage(stop).is_blocked {
            fresh
        } else {
            *self.vertex_of_node.entry(stop.id).or_insert(fresh)
        };
        if vertex == fresh {
            self.graph.network.vertex_names.push(stop.id.to_string());
            self.graph.network.points.push(stop.point);
        }
        vertex
    }

    fn add_edge(&mut self, stops: &[Stop], travel: Travel, way_meters: f64) {
        let (first, bends, last) = (&stops[0], &stops[1..stops.len() - 1], &stops[stops.len() - 1]);
        let [forward, backward] = [0, 1].map(|direction| match (travel.speeds[direction], travel.duration) {
            (None, _) => Edge::CLOSED,
            (_, Some(seconds)) => seconds * meters(stops) / way_meters.max(f64::MIN_POSITIVE),
            (Some(speed), None) => {
                // A node at an end charges half to each side, which keeps a walker's costs symmetric.
                let delay = |stop: &Stop| {
                    Some(self.passage(stop))
                        .filter(|passage| !passage.is_blocked)
                        .map_or(0.0, |passage| passage.delays[direction])
                };
                let delays = bends.iter().map(delay).sum::<f64>() + (delay(first) + delay(last)) / 2.0;
                meters(stops) / (speed / 3.6) + delays
            }
        });
        let (from, to) = (self.vertex(first), self.vertex(last));
        let shape = bends.iter().map(|stop| stop.point).collect();
        self.graph.network.edges.push(Edge { from, to, forward, backward, shape });
        self.graph.travel.push(travel);
    }
}
