//! The evaluation's baselines, against brute force on small random networks.

#[path = "../../benches/paper/baselines/mod.rs"]
mod baselines;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use baselines::{Answer, pacer, pruning_kosr};
use korsp::internals::builder;
use korsp::internals::catalog::{Catalog, Finder};
use korsp::internals::index::IndexWriter;
use korsp::internals::network::{Cost, Edge, KeywordId, Network, Place, PlaceId, UNREACHABLE, VertexId};
use korsp::internals::search::{Atlas, Budget, End, Need, Query};
use korsp::internals::shard::{LabelCache, LocalShards, Lookup, ShardMap};
use korsp::internals::streets::Streets;
use rand::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;

const VERTICES: u32 = 12;

/// One query, with all that brute force needs. Stop 0 of `costs` is the origin, and `n + 1` is place `n`.
struct Case<'a> {
    lookup: Lookup<'a>,
    query: Query<'a>,
    serving: Vec<Vec<usize>>,
    costs: Vec<Vec<u64>>,
}

impl Case<'_> {
    fn cost(&self, places: &[usize]) -> u64 {
        let stops: Vec<_> = [0].into_iter().chain(places.iter().map(|place| place + 1)).collect();
        stops.windows(2).map(|leg| self.costs[leg[0]][leg[1]]).sum()
    }

    fn serves_all(&self, places: &[usize]) -> bool {
        self.serving.iter().all(|serving| places.iter().any(|place| serving.contains(place)))
    }

    /// Checks that the routes are distinct and cost what they claim, and that these are the k least costs.
    fn check(&self, answer: &Answer, mut costs: Vec<u64>) -> BTreeSet<Vec<usize>> {
        costs.retain(|&cost| cost < self.query.below.into());
        costs.sort_unstable();
        costs.truncate(self.query.k);
        let routes: Vec<Vec<_>> =
            answer.routes.iter().map(|(_, places)| places.iter().map(|id| id.index()).collect()).collect();
        assert_eq!(answer.routes.iter().map(|&(cost, _)| u64::from(cost)).collect::<Vec<_>>(), costs);
        assert_eq!(routes.iter().map(|places| self.cost(places)).collect::<Vec<_>>(), costs);
        assert!(!answer.capped && answer.routes_examined >= costs.len() as u64);
        let distinct = BTreeSet::from_iter(routes);
        assert_eq!(distinct.len(), costs.len());
        distinct
    }
}

fn random_network(random: &mut impl Rng) -> Network {
    let edge = |_| {
        let [from, to] = [(); 2].map(|()| VertexId(random.random_range(0..VERTICES)));
        let forward = f64::from(random.random_range(0..10));
        Edge {
            from,
            to,
            forward,
            backward: if random.random_bool(0.7) { forward } else { Edge::CLOSED },
            shape: Box::default(),
        }
    };
    let edges = (0..2 * VERTICES).map(edge).collect();
    let place = |number: u32| {
        let second = random.random_bool(0.3).then(|| random.random_range(0..4));
        let keywords = [number % 4].into_iter().chain(second).map(|keyword| format!("k{keyword}")).collect();
        Place {
            id: number.to_string(),
            vertex: VertexId(random.random_range(0..VERTICES)),
            keywords,
            ..Place::default()
        }
    };
    let places = (0..12).map(place).collect();
    Network {
        vertex_names: (0..VERTICES).map(|vertex| vertex.to_string()).collect(),
        edges,
        places,
        ..Network::default()
    }
}

/// Bellman and Ford's algorithm.
fn costs_from(network: &Network, source: VertexId) -> Vec<u64> {
    let mut costs = vec![u64::from(UNREACHABLE); network.vertex_count()];
    costs[source.index()] = 0;
    for (tail, head, cost) in (0..VERTICES).flat_map(|_| &network.edges).flat_map(Edge::arcs) {
        costs[head.index()] = costs[head.index()].min(costs[tail.index()] + cost as u64);
    }
    costs
}

/// `check` returns how many routes it saw, which must not be next to none.
fn for_each_case(check: impl Fn(&mut Case, &Budget) -> usize) {
    let (mut random, mut routes) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    for _ in 0..15 {
        let (network, folder) = (random_network(&mut random), tempfile::tempdir().unwrap());
        let writer = IndexWriter::create(&folder.path().join("index")).unwrap();
        let index = builder::build(network.clone(), &builder::Options::default(), writer).unwrap().index;
        let (shards, map) = (LocalShards::open(&index).unwrap(), ShardMap::open(&index).unwrap());
        let (catalog, cache) = (Catalog::open(&index).unwrap(), LabelCache::new(0));
        let (streets, finder) = (Streets::open(&index).unwrap(), Finder::new(&catalog));
        for origin in 0..network.places.len() {
            let count = random.random_range(1..=4);
            let keywords = (0..4).map(KeywordId).sample(&mut random, count);
            let has = |keyword| {
                (0..network.places.len())
                    .filter(|&place| catalog.keywords(PlaceId::at(place)).contains(keyword))
                    .collect()
            };
            let stops =
                || [&network.places[origin]].into_iter().chain(&network.places).map(|place| place.vertex);
            let row = |from| {
                let costs = costs_from(&network, from);
                stops().map(|to| costs[to.index()]).collect()
            };
            let lookup = Lookup::new(&shards, &map, &cache);
            let need = |&keyword: &KeywordId| {
                Need::matching(vec![(keyword, 1.0)], finder.select(vec![keyword], &[]).unwrap(), &catalog)
            };
            let origin = End::at(streets.position_of_vertex(catalog.vertex(PlaceId::at(origin))));
            let atlas = Atlas::new(&catalog, &streets, origin, None);
            let query = Query {
                k: *[1, 3, 10, 500].choose(&mut random).unwrap(),
                ..Query::new(&lookup, atlas, keywords.iter().map(need).collect(), Vec::new()).unwrap()
            };
            let mut case = Case {
                lookup,
                query,
                serving: keywords.iter().map(has).collect(),
                costs: stops().map(row).collect(),
            };
            let deadline = Instant::now() + Duration::from_secs(600);
            routes += check(
                &mut case,
                &Budget { deadline, memory_bytes: usize::MAX, cancelled: &|| false, may_hold: &|_| true },
            );
        }
    }
    assert!(routes > 1_000, "only {routes} routes were checked");
}

/// Every way to take one item from each list.
fn product(lists: &[Vec<usize>]) -> Vec<Vec<usize>> {
    lists.iter().fold(vec![Vec::new()], |heads, list| {
        heads.iter().flat_map(|head| list.iter().map(move |&item| [head, &[item][..]].concat())).collect()
    })
}

#[test]
fn pruning_kosr_finds_the_cheapest_routes_in_the_order_of_the_needs() {
    for_each_case(|case, budget| {
        let witnesses = product(&case.serving);
        let answer = pruning_kosr::search(&case.lookup, &case.query, budget).unwrap();
        let routes = case.check(&answer, witnesses.iter().map(|places| case.cost(places)).collect());
        assert!(routes.iter().all(|places| witnesses.contains(places)) && answer.neighbor_queries > 0);
        routes.len()
    });
}

#[test]
fn pacer_finds_the_cheapest_sets_within_its_budget() {
    for_each_case(|case, budget| {
        let useful = Vec::from_iter(BTreeSet::from_iter(case.serving.concat()));
        let mut cheapest = BTreeMap::new();
        for places in (1..=case.serving.len()).flat_map(|length| product(&vec![useful.clone(); length])) {
            let is_spare = |stop: usize| case.serves_all(&[&places[..stop], &places[stop + 1..]].concat());
            if case.serves_all(&places) && !(0..places.len()).any(is_spare) {
                let least = cheapest.entry(BTreeSet::from_iter(places.clone())).or_insert(u64::MAX);
                *least = case.cost(&places).min(*least);
            }
        }
        let mut costs: Vec<_> = cheapest.values().copied().collect();
        costs.sort_unstable();
        // The evaluation's budget, and then one that leaves the knapsack more to do.
        let kth = costs
            .iter()
            .take(case.query.k)
            .rfind(|&&cost| cost < UNREACHABLE.into())
            .map_or(0, |&cost| cost as Cost);
        let check = |below| {
            case.query.below = below;
            let routes =
                case.check(&pacer::search(&case.lookup, &case.query, budget).unwrap(), costs.clone());
            assert!(routes.iter().all(|places| cheapest.contains_key(&BTreeSet::from_iter(places.clone()))));
            routes.len()
        };
        [kth + 1, kth + 10].map(check).iter().sum()
    });
}
