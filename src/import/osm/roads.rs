//! Cuts ways into edges between junctions, and gives them their costs.

use std::collections::BTreeMap;
use std::mem::take;

use rustc_hash::FxHashMap;

use super::element::{NodeId, WayId};
use super::graph::{RoadGraph, rounded};
use super::junctions;
use super::nodes::Nodes;
use super::profile::Profile;
use super::travel::{Barrier, Passage, Traffic, Travel};
use crate::import::Summary;
use crate::network::{Edge, Point, VertexId};

pub struct Road {
    /// `None` for a way across a square.
    pub id: Option<WayId>,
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
    /// By [`Stop::index`], whether a road other than a ferry passes the node.
    is_on_land: Vec<bool>,
    vertex_of_node: FxHashMap<NodeId, VertexId>,
    /// Where each ferry lies at each pier, by the pier's node and the ferry's way.
    berths: BTreeMap<(NodeId, Option<WayId>), (VertexId, Travel)>,
    /// The ends of the roads at each private gate or door.
    gate_sides: BTreeMap<NodeId, Vec<(VertexId, Travel)>>,
}

pub fn build(
    roads: Vec<Road>,
    nodes: Nodes,
    passages: FxHashMap<NodeId, Passage>,
    profile: &Profile,
    summary: &mut Summary,
) -> RoadGraph {
    let (mut visits, mut is_on_land) = (vec![0u8; nodes.count()], vec![false; nodes.count()]);
    for road in &roads {
        for stop in runs(road, &nodes).into_iter().flatten() {
            visits[stop.index] = visits[stop.index].saturating_add(1);
            is_on_land[stop.index] |= !road.travel.is_ferry();
        }
    }
    // An edge ends at a junction, at a barrier or where its road does.
    let at_junctions: usize =
        visits.iter().filter(|&&count| count > 1).map(|&count| usize::from(count)).sum();
    let mut builder = Builder {
        graph: RoadGraph::with_capacity(at_junctions + passages.len() + roads.len()),
        passages: &passages,
        is_on_land,
        vertex_of_node: FxHashMap::default(),
        berths: BTreeMap::new(),
        gate_sides: BTreeMap::new(),
    };
    for road in roads {
        let runs = runs(&road, &nodes);
        if runs.is_empty() {
            summary.leave_out("ways", "fewer than two nodes in a row are in the extract");
            continue;
        }
        if road.nodes.iter().any(|&node| nodes.get(node).is_none()) {
            summary.leave_out("parts of ways", "outside the extract");
        }
        summary.keep(if road.id.is_some() { "ways" } else { "ways across squares" }, 1);
        let (first_edge, way_meters) = (builder.graph.travel.len(), runs.iter().map(|run| meters(run)).sum());
        for run in &runs {
            let mut start = 0;
            for (end, stop) in run.iter().enumerate().skip(1) {
                if end + 1 == run.len() || visits[stop.index] > 1 || builder.passage(stop).barrier.is_some() {
                    builder.add_edge(&run[start..=end], &road, way_meters);
                    start = end;
                }
            }
        }
        let edges = first_edge..builder.graph.travel.len();
        builder.graph.edges_of_way.extend(road.id.map(|way| (way, edges)));
    }
    let blocks_a_road = |&(&node, passage): &(&NodeId, &Passage)| {
        passage.barrier.is_some() && nodes.get(node).is_some_and(|(index, _)| visits[index] > 0)
    };
    summary.keep("barriers that block the way", passages.iter().filter(blocks_a_road).count());
    drop(nodes);
    junctions::add_delays(&mut builder.graph, profile);
    builder.add_links();
    let mut graph = builder.graph;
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

    /// Each road that ends at a barrier gets a vertex of its own there, and so does a ferry at a pier.
    fn vertex(&mut self, stop: &Stop, road: &Road) -> VertexId {
        let (fresh, barrier) = (VertexId::at(self.graph.network.vertex_count()), self.passage(stop).barrier);
        let is_berth = barrier.is_none() && road.travel.is_ferry() && self.is_on_land[stop.index];
        let vertex = match barrier {
            Some(Barrier::Closed) => fresh,
            Some(Barrier::Private) => {
                self.gate_sides.entry(stop.id).or_default().push((fresh, road.travel));
                fresh
            }
            None if is_berth => self.berths.entry((stop.id, road.id)).or_insert((fresh, road.travel)).0,
            None => *self.vertex_of_node.entry(stop.id).or_insert(fresh),
        };
        if vertex == fresh {
            self.graph.network.vertex_names.push(if is_berth { String::new() } else { stop.id.to_string() });
            self.graph.network.points.push(stop.point);
        }
        vertex
    }

    /// Adds the edges of no length: from each pier onto its ferries, and through each private gate.
    fn add_links(&mut self) {
        // Half the wait at each end keeps costs symmetric, and spares those who stay aboard at a pier.
        for ((pier, _), (berth, ferry)) in take(&mut self.berths) {
            self.add_link(self.vertex_of_node[&pier], berth, f64::from(ferry.wait) / 2.0, ferry);
        }
        for (gate, sides) in take(&mut self.gate_sides) {
            let [forward, backward] = self.passages[&gate].delays;
            for &(side, travel) in &sides[1..] {
                self.add_link(
                    sides[0].0,
                    side,
                    forward.max(backward),
                    Travel { traffic: Traffic::Private, ..travel },
                );
            }
        }
    }

    fn add_link(&mut self, from: VertexId, to: VertexId, seconds: f64, travel: Travel) {
        self.graph.network.edges.push(Edge {
            from,
            to,
            forward: seconds,
            backward: seconds,
            shape: Box::default(),
        });
        self.graph.travel.push(travel);
    }

    fn add_edge(&mut self, stops: &[Stop], road: &Road, way_meters: f64) {
        let travel = road.travel;
        let (first, bends, last) = (&stops[0], &stops[1..stops.len() - 1], &stops[stops.len() - 1]);
        let [forward, backward] = [0, 1].map(|direction| match (travel.speeds[direction], travel.duration) {
            (None, _) => Edge::CLOSED,
            (_, Some(seconds)) => seconds * meters(stops) / way_meters.max(f64::MIN_POSITIVE),
            (Some(speed), None) => {
                // A node at an end charges half to each side, which keeps a walker's costs symmetric.
                let delay = |stop: &Stop| {
                    Some(self.passage(stop))
                        .filter(|passage| passage.barrier.is_none())
                        .map_or(0.0, |passage| passage.delays[direction])
                };
                let delays = bends.iter().map(delay).sum::<f64>() + (delay(first) + delay(last)) / 2.0;
                meters(stops) / (speed / 3.6) + delays
            }
        });
        let (from, to) = (self.vertex(first, road), self.vertex(last, road));
        let shape = bends.iter().map(|stop| stop.point).collect();
        self.graph.network.edges.push(Edge { from, to, forward, backward, shape });
        self.graph.travel.push(travel);
    }
}
