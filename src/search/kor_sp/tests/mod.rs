//! KOR-SP on real indexes of small networks.

mod limits;
mod neighbors;
mod properties;
mod variants;

use std::ops::ControlFlow;

use proptest::prelude::*;

use super::{Options, Tables, search};
use crate::builder::testing::Fixture;
use crate::network::testing::{edge, network};
use crate::network::{Cost, Network};
use crate::search::naive::{Errand, Judge, ample_budget, places, small_case};
use crate::search::{Budget, Ending, Outcome, Query, Route};

const PLAIN: Options = Options { relaxed_dominance: false, replace_stops: false };
const RELAXED: Options = Options { relaxed_dominance: true, ..PLAIN };
const REPLACING: Options = Options { replace_stops: true, ..PLAIN };

struct Town {
    fixture: Fixture,
    tables: Tables,
    /// For every need that accepts them. Any other keyword's is 1.
    similarities: Vec<(&'static str, f64)>,
}

/// From vertex 0, with one keyword for each word.
fn errand(needs: &str, k: usize) -> Errand {
    Errand {
        needs: needs.split(' ').map(|keyword| vec![keyword.to_owned()]).collect(),
        k,
        ..Errand::default()
    }
}

/// For a network that is not drawn with it: a [`small_case`]'s errand, moved to any of its vertices.
fn any_errand(vertices: usize) -> impl Strategy<Value = Errand> {
    (small_case(0, 4), 0..vertices, 0..vertices).prop_map(|((_, errand), origin, end)| Errand {
        origin,
        destination: errand.destination.map(|_| end),
        k: errand.k.min(10),
        max_cost: errand.max_cost.map(|cap| 4 * cap),
        ..errand
    })
}

impl Town {
    fn new(network: &Network, shards: usize) -> Self {
        let fixture = Fixture::new(network, shards);
        // Exact in binary, so that scores tie in the same way however they are summed.
        let similarities = vec![("k1", 0.75), ("k3", 0.5)];
        Self { similarities, tables: Tables::open(&fixture.index).unwrap(), fixture }
    }

    fn similarity(&self, keyword: &str) -> f64 {
        self.similarities
            .iter()
            .find(|&&(other, _)| other == keyword)
            .map_or(1.0, |&(_, similarity)| similarity)
    }

    fn query(&self, errand: &Errand) -> Query<'_> {
        let mut query = errand.query(&self.fixture);
        for (keyword, similarity) in query.needs.iter_mut().flat_map(|need| &mut need.keywords) {
            *similarity = self.similarity(self.fixture.catalog.spelling(*keyword));
        }
        query
    }

    fn run(&self, errand: &Errand, options: Options) -> (Vec<Route>, Ending) {
        self.run_within(errand, options, &ample_budget())
    }

    fn run_within(&self, errand: &Errand, options: Options, budget: &Budget) -> (Vec<Route>, Ending) {
        let (lookup, query, mut routes) = (self.fixture.lookup(), self.query(errand), Vec::new());
        let keep = &mut |route| {
            routes.push(route);
            ControlFlow::Continue(())
        };
        let ending = search(&lookup, &self.tables, &query, options, budget, keep);
        (routes, ending.unwrap())
    }
}

/// Two-way roads (from, to, cost), and places (vertex, keywords apart by spaces).
fn streets(roads: &[(u32, u32, u32)], places: &[(u32, &str)]) -> Network {
    let vertices = roads.iter().map(|&(from, to, _)| from.max(to) + 1).max().unwrap_or(1);
    let edges = roads.iter().map(|&(from, to, cost)| edge(from, to, cost, Some(cost))).collect();
    network(
        vertices,
        edges,
        places.iter().map(|&(vertex, words)| (vertex, words.split(' ').map(str::to_owned).collect())),
    )
}

/// A square of uneven blocks with a place at each corner, which offers one or two of `k0` to `k4`.
fn grid(side: u32) -> Network {
    use rand::prelude::*;
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(side.into());
    let (mut edges, mut places) = (Vec::new(), Vec::new());
    for vertex in 0..side * side {
        let east = Some(vertex + 1).filter(|next| next % side != 0);
        for next in east.into_iter().chain(Some(vertex + side).filter(|&next| next < side * side)) {
            edges.push(edge(vertex, next, random.random_range(0..20), Some(random.random_range(1..20))));
        }
        let keywords = 1 + usize::from(random.random_bool(0.15));
        places.push((vertex, (0..keywords).map(|_| format!("k{}", random.random_range(0..5))).collect()));
    }
    network(side * side, edges, places)
}
