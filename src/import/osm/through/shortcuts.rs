//! How much time passing through a zone would save.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::zones::Zone;
use crate::import::osm::graph::SCALE;
use crate::import::osm::steps::{Exits, Step};
use crate::network::{Cost, Network, UNREACHABLE, VertexId};

/// A zone with more is a whole district, and is taken to be a short cut between any two.
const MAX_GATES: usize = 64;

/// From one gate to another.
pub struct Shortcut {
    pub from: VertexId,
    pub to: VertexId,
    /// In seconds and not negative, or infinite where the way round is beyond the search.
    pub saving: f64,
}

pub struct Shortcuts<'a> {
    network: &'a Network,
    exits: Exits,
    /// By edge.
    is_way_round: Vec<bool>,
}

impl<'a> Shortcuts<'a> {
    pub fn new(network: &'a Network, is_way_round: Vec<bool>) -> Self {
        Self { network, exits: Exits::of(network), is_way_round }
    }

    /// Savings up to `most_seconds` are exact.
    pub fn through(&self, zone: &Zone, most_seconds: f64) -> Vec<Shortcut> {
        if zone.gates.len() > MAX_GATES {
            return zone
                .gates
                .iter()
                .map(|&gate| Shortcut { from: gate, to: gate, saving: f64::INFINITY })
                .collect();
        }
        let is_inside = |step: Step| zone.edges.binary_search(&step.edge()).is_ok();
        let mut found = Vec::new();
        for &from in &zone.gates {
            let through = self.costs(from, &zone.gates, UNREACHABLE, is_inside);
            let exits: Vec<VertexId> =
                zone.gates.iter().copied().filter(|to| *to != from && through.contains_key(to)).collect();
            let limit = exits.iter().map(|to| through[to]).max().unwrap_or(0) + SCALE.to_fixed(most_seconds);
            let round = self.costs(from, &exits, limit, |step| self.is_way_round[step.edge()]);
            for to in exits {
                let saving = round.get(&to).map_or(f64::INFINITY, |&cost| SCALE.to_real(cost))
                    - SCALE.to_real(through[&to]);
                found.extend((saving >= 0.0).then_some(Shortcut { from, to, saving }));
            }
        }
        found
    }

    /// Dijkstra's algorithm, until all the `targets`, which ascend, are settled or the `limit` is passed.
    fn costs(
        &self,
        source: VertexId,
        targets: &[VertexId],
        limit: Cost,
        may_take: impl Fn(Step) -> bool,
    ) -> FxHashMap<VertexId, Cost> {
        let (mut settled, mut missing) = (FxHashMap::default(), targets.len());
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        while missing > 0
            && let Some(Reverse((cost, vertex))) = queue.pop()
            && cost <= limit
        {
            if settled.contains_key(&vertex) {
                continue;
            }
            settled.insert(vertex, cost);
            missing -= usize::from(targets.binary_search(&vertex).is_ok());
            for &step in self.exits.from(vertex).iter().filter(|&&step| may_take(step)) {
                queue
                    .push(Reverse((cost + SCALE.to_fixed(step.cost(self.network)), step.head(self.network))));
            }
        }
        settled
    }
}
