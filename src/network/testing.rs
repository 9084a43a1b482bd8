//! Small, awkward networks for property tests, and the naive distances to check against.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Cost, Edge, Network, Place, UNREACHABLE, VertexId};

/// The keywords of [`small_network`] are `k0`, `k1` and so on, up to this many.
pub const KEYWORDS: usize = 5;

/// The same cases on every run. `PROPTEST_CASES` asks for more of them.
pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|more| more.parse().ok()).unwrap_or(cases);
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() }
}

/// Has ties, zero-cost, parallel, looping and one-way edges, islands, several places on a vertex and
/// several keywords on a place. Costs are whole numbers, and there are no coordinates.
pub fn small_network(max_vertices: u32, max_places: usize) -> impl Strategy<Value = Network> {
    (1..=max_vertices, any::<bool>(), prop_oneof![Just(3u32), Just(20)]).prop_flat_map(
        move |(count, two_way, dearest)| {
            let road = (0..count, 0..count, 0..=dearest, proptest::option::of(0..=dearest));
            let place = (0..count, prop_oneof![vec(0..KEYWORDS, 1), vec(0..KEYWORDS, 0..5)]);
            (vec(road, 0..=3 * count as usize), vec(place, 0..=max_places)).prop_map(
                move |(edges, places)| {
                    let edge = |(from, to, forward, backward)| {
                        edge(from, to, forward, if two_way { Some(forward) } else { backward })
                    };
                    let keywords =
                        |numbers: &[usize]| numbers.iter().map(|number| format!("k{number}")).collect();
                    let places = places.iter().map(|(vertex, numbers)| (*vertex, keywords(numbers)));
                    network(count, edges.into_iter().map(edge).collect(), places)
                },
            )
        },
    )
}

pub fn edge(from: u32, to: u32, forward: u32, backward: Option<u32>) -> Edge {
    let backward = backward.map_or(Edge::CLOSED, f64::from);
    Edge { from: VertexId(from), to: VertexId(to), forward: forward.into(), backward, shape: Box::default() }
}

/// Vertex `i` is named `i`, and place `i` is `p<i>`.
pub fn network(
    vertices: u32,
    edges: Vec<Edge>,
    places: impl IntoIterator<Item = (u32, Vec<String>)>,
) -> Network {
    let place = |(number, (vertex, keywords))| Place {
        id: format!("p{number}"),
        vertex: VertexId(vertex),
        keywords,
        ..Place::default()
    };
    Network {
        vertex_names: (0..vertices).map(|vertex| vertex.to_string()).collect(),
        edges,
        places: places.into_iter().enumerate().map(place).collect(),
        from_edge_list: true,
        ..Network::default()
    }
}

/// `[from][to]`, by Dijkstra's algorithm without a queue. Costs must be whole numbers.
pub fn all_pairs(network: &Network) -> Vec<Vec<Cost>> {
    let count = network.vertex_count();
    let mut arcs = vec![Vec::new(); count];
    for (tail, head, cost) in network.edges.iter().flat_map(Edge::arcs) {
        arcs[tail.index()].push((head.index(), cost as Cost));
    }
    let from = |source: usize| {
        let (mut costs, mut settled) = (vec![UNREACHABLE; count], vec![false; count]);
        costs[source] = 0;
        while let Some(next) =
            (0..count).filter(|&vertex| !settled[vertex]).min_by_key(|&vertex| costs[vertex])
        {
            settled[next] = true;
            for &(head, cost) in &arcs[next] {
                costs[head] = costs[head].min(costs[next] + cost);
            }
        }
        costs
    };
    (0..count).map(from).collect()
}
