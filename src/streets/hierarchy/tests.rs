use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashSet;

use super::*;
use crate::builder::testing::Fixture;
use crate::network::UNREACHABLE;
use crate::network::testing::{all_pairs, edge, network, seeded, small_network};
use crate::streets::dijkstra;

/// What the walk costs street by street, if it is one without a loop from `from` to `to`.
fn cost_of(streets: &Streets, walk: Option<Walk>, [from, to]: [VertexId; 2]) -> Cost {
    let Some(Walk { vertices, streets: numbers }) = walk else { return UNREACHABLE };
    assert_eq!((vertices[0], vertices[numbers.len()], vertices.len()), (from, to, numbers.len() + 1));
    assert_eq!(FxHashSet::from_iter(&vertices).len(), vertices.len(), "{vertices:?} has a loop");
    let cost = |(ends, number): (&[VertexId], usize)| {
        let street = streets.streets[number];
        assert!([[street.from, street.to], [street.to, street.from]].contains(&[ends[0], ends[1]]));
        street.cost_at(ends[0], Direction::Out).expect("the street is open")
    };
    vertices.windows(2).zip(numbers).map(cost).sum()
}

fn by_hierarchy(streets: &Streets, ends: [VertexId; 2], stop: bool) -> Result<Cost, Stopped> {
    let [from, to] = ends.map(|vertex| streets.position_of_vertex(vertex));
    let hierarchy = streets.hierarchy.as_ref().expect("a build writes one");
    Ok(cost_of(streets, hierarchy.cheapest_walk(streets, (&from, &to), UNREACHABLE, &|| stop)?, ends))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn walks_are_cheapest_and_have_no_loops(network in small_network(24, 0), shards in 1..3usize) {
        let fixture = Fixture::new(&network, shards);
        for (from, row) in all_pairs(&network).into_iter().enumerate() {
            for (to, expected) in row.into_iter().enumerate() {
                let ends = [from, to].map(|name| fixture.vertex(name));
                prop_assert_eq!(by_hierarchy(&fixture.streets, ends, false).ok(), Some(expected));
            }
        }
    }
}

/// Large enough for the build to contract part of it before it orders the hubs.
#[test]
fn walks_across_a_grid_cost_what_dijkstras_do() {
    const SIDE: u32 = 66;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let pairs = (0..SIDE * (SIDE - 1)).flat_map(|at| [(at, at + 1), (at, at + SIDE)]);
    let road = |(from, to)| {
        let back = random.random_bool(0.8).then(|| random.random_range(0..9));
        random.random_bool(0.8).then(|| edge(from, to, random.random_range(0..9), back))
    };
    let streets = Fixture::new(&network(SIDE * SIDE, pairs.filter_map(road).collect(), []), 2).streets;
    for _ in 0..100 {
        let ends = [(); 2].map(|()| VertexId(random.random_range(0..SIDE * SIDE)));
        let [from, to] = ends.map(|vertex| streets.position_of_vertex(vertex));
        let naive = dijkstra::cheapest_walk(&streets, (&from, &to), UNREACHABLE, &|| false).ok().unwrap();
        assert_eq!(by_hierarchy(&streets, ends, false).ok(), Some(cost_of(&streets, naive, ends)));
    }
}

#[test]
fn a_long_walk_stops_when_told() {
    let line = network(2_000, (0..1_999).map(|at| edge(at, at + 1, 1, Some(1))).collect(), []);
    let fixture = Fixture::new(&line, 1);
    let ends = [0, 1_999].map(|name| fixture.vertex(name));
    assert_eq!(
        [false, true].map(|stop| by_hierarchy(&fixture.streets, ends, stop).ok()),
        [Some(1_999), None]
    );
}
