//! Each place's two nearest other places, for the look-ahead term of equation 11.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::network::{Cost, CostScale, Network, PlaceId, UNREACHABLE, VertexId};

/// A cost is 0 where there is no such place.
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct LookAhead {
    nearest: PlaceId,
    to_nearest: Cost,
    to_second: Cost,
}

impl LookAhead {
    /// The cost to the nearest other place that is not `current`.
    pub fn except(self, current: Option<PlaceId>) -> Cost {
        if current == Some(self.nearest) { self.to_second } else { self.to_nearest }
    }
}

pub fn of_places(network: &Network, scale: CostScale) -> Vec<LookAhead> {
    let nearest = nearest_places(network, scale);
    let of_place = |(place, vertex): (PlaceId, VertexId)| {
        let mut others = nearest[vertex.index()].0.into_iter().filter(|&(_, other)| other != place);
        let mut next = || others.next().filter(|&entry| entry != Podium::VACANT).unwrap_or((0, place));
        let ((to_nearest, nearest), (to_second, _)) = (next(), next());
        LookAhead { nearest, to_nearest, to_second }
    };
    places(network).map(of_place).collect()
}

fn places(network: &Network) -> impl Iterator<Item = (PlaceId, VertexId)> {
    network.places.iter().enumerate().map(|(index, place)| (PlaceId::at(index), place.vertex))
}

/// The three nearest distinct places known for a vertex, nearest first. One may be the place that asks.
#[derive(Clone, Copy)]
struct Podium([(Cost, PlaceId); 3]);

impl Podium {
    const VACANT: (Cost, PlaceId) = (UNREACHABLE, PlaceId(0));

    /// Whether the entry made it onto the podium.
    fn offer(&mut self, entry: (Cost, PlaceId)) -> bool {
        let held = self.0.iter().position(|&other| other != Self::VACANT && other.1 == entry.1);
        let slot = held.unwrap_or(2);
        let is_better = entry < self.0[slot];
        if is_better {
            self.0[slot] = entry;
            self.0.sort_unstable();
        }
        is_better
    }
}

/// One Dijkstra search backwards from all places at once. A place that is not among the three nearest
/// of a vertex cannot be among those of a vertex that reaches it through that one, so each vertex is
/// settled three times at most, however few or remote the places are.
fn nearest_places(network: &Network, scale: CostScale) -> Vec<Podium> {
    let mut arcs: Vec<_> = network.edges.iter().flat_map(|edge| edge.arcs()).collect();
    arcs.sort_unstable_by_key(|&(_, head, _)| head);
    let mut starts = vec![0; network.vertex_count() + 1];
    arcs.iter().for_each(|&(_, head, _)| starts[head.index() + 1] += 1);
    (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
    let incoming: Vec<_> = arcs.into_iter().map(|(tail, _, cost)| (tail, scale.to_fixed(cost))).collect();

    let mut podiums = vec![Podium([Podium::VACANT; 3]); network.vertex_count()];
    let mut queue = BinaryHeap::new();
    for (place, vertex) in places(network) {
        if podiums[vertex.index()].offer((0, place)) {
            queue.push(Reverse((0, place, vertex)));
        }
    }
    while let Some(Reverse((cost, place, vertex))) = queue.pop() {
        if !podiums[vertex.index()].0.contains(&(cost, place)) {
            continue;
        }
        for &(tail, step) in &incoming[starts[vertex.index()]..starts[vertex.index() + 1]] {
            if podiums[tail.index()].offer((cost + step, place)) {
                queue.push(Reverse((cost + step, place, tail)));
            }
        }
    }
    podiums
}
