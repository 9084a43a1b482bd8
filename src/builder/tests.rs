use proptest::prelude::*;

use super::testing::Fixture;
use crate::labels::distance;
use crate::network::testing::{all_pairs, edge, network, seeded, small_network};
use crate::network::{Edge, Network};

/// The cost along a one-way chain of edges, and the build's warnings.
fn chain(costs: &[f64]) -> (f64, Vec<String>) {
    let edges = (0..).zip(costs).map(|(at, &forward)| Edge { forward, ..edge(at, at + 1, 0, None) });
    let fixture = Fixture::new(&network(costs.len() as u32 + 1, edges.collect(), []), 2);
    let ends = fixture.ends(0, Some(costs.len()));
    (fixture.index.manifest.contents.cost_scale.to_real(distance(ends.get(0), ends.get(1))), fixture.warnings)
}

#[test]
fn huge_round_costs_add_up_exactly() {
    assert_eq!(chain(&[2e9; 3]), (6e9, vec![]));
    assert_eq!(chain(&[2e7; 300]), (6e9, vec![]));
}

#[test]
fn huge_odd_costs_are_scaled_with_a_warning() {
    let (cost, warnings) = chain(&[2_000_000_001.0; 3]);
    assert_eq!(cost, 6e9);
    assert!(warnings[0].contains("multiples of 1000 "), "{warnings:?}");
}

#[test]
fn only_a_free_road_costs_nothing() {
    let (cost, warnings) = chain(&[2e9, 0.001, 0.0, 0.001]);
    assert_eq!(cost, 2e9 + 200.0);
    assert!(warnings[0].contains("multiples of 100 ") && warnings[0].contains("rounds 2 "), "{warnings:?}");
}

#[test]
fn decimal_costs_add_up_exactly() {
    assert_eq!(chain(&[0.1, 0.2, 1.005]), (1.305, vec![]));
}

#[test]
fn regions_are_compact_and_even() {
    let line = network(400, (0..399).map(|at| edge(at, at + 1, 1, Some(1))).collect(), []);
    let fixture = Fixture::new(&line, 5);
    let owners: Vec<_> = (0..400).map(|name| fixture.map.owner(fixture.vertex(name))).collect();
    let runs: Vec<_> = owners.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
    assert_eq!(runs.len(), 5, "each region is one stretch of the line");
    assert!(runs.iter().all(|len| (65..=95).contains(len)), "{runs:?}");
}

#[test]
fn a_build_is_the_same_on_any_number_of_threads() {
    let grid = (0..3_600)
        .flat_map(|at| [edge(at, (at + 1) % 3_600, at % 7, None), edge(at, (at + 60) % 3_600, 4, Some(5))]);
    let grid: Network = network(3_600, grid.collect(), [(7, vec!["cafe".to_owned()])]);
    let build_id = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Fixture::new(&grid, 3).index.manifest.build_id)
    };
    assert_eq!(build_id(1), build_id(3));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_shards_together_give_dijkstras_matrix(network in small_network(20, 5), shards in 1..=5usize) {
        let fixture = Fixture::new(&network, shards);
        let vertices: Vec<_> = (0..network.vertex_count()).map(|name| fixture.vertex(name)).collect();
        let wanted: Vec<_> = vertices.iter().map(|&vertex| (vertex, crate::labels::Direction::Out)).collect();
        let sources = fixture.lookup().labels(&wanted).unwrap();
        prop_assert_eq!(fixture.lookup().distances(sources.into(), &vertices).unwrap(), all_pairs(&network).concat());
    }
}
