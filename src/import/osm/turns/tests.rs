use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::ops::ControlFlow;

use proptest::collection::vec;
use proptest::prelude::*;

use super::{Expansion, Manoeuvre, Step, UTurns, expand};
use crate::builder::testing::Fixture;
use crate::import::Summary;
use crate::import::osm::entrances::Footprint;
use crate::import::osm::placing::add_places;
use crate::network::snap::Setting;
use crate::network::testing::{all_pairs, edge, network, seeded};
use crate::network::{Cost, Edge, Network, Place, Point, UNREACHABLE};
use crate::search::naive::{Errand, Judge, ample_budget};
use crate::search::optimal;

const LONGEST_MANOEUVRE: usize = 4;
/// No two vertices are this far apart.
const EVERYWHERE: f64 = 1000.0;

fn point((north, east): (i32, i32)) -> Point {
    Point { lat_e7: 500_000_000 + north * 100, lon_e7: east * 100 }
}

fn open_steps(network: &Network) -> Vec<Step> {
    (0..network.edges.len()).flat_map(Step::both).filter(|step| step.is_open(network)).collect()
}

/// Loops, parallel and one-way roads, and manoeuvres that overlap, contain and contradict one another.
fn restricted() -> impl Strategy<Value = (Network, Vec<Manoeuvre>)> {
    let road = (0..5u32, 0..5u32, 0..9u32, proptest::option::weighted(0.7, 0..9u32));
    let walk = (vec(any::<prop::sample::Index>(), 2..=LONGEST_MANOEUVRE), proptest::bool::weighted(0.3));
    (vec(road, 1..9), vec(walk, 0..6)).prop_map(|(roads, walks)| {
        let mut network =
            network(5, roads.into_iter().map(|(a, b, there, back)| edge(a, b, there, back)).collect(), []);
        network.points = [(0, 0), (10, 190), (160, 230), (240, 70), (130, -60)].map(point).to_vec();
        network.from_edge_list = false;
        let follow = |(choices, is_only): (Vec<prop::sample::Index>, bool)| {
            let mut steps: Vec<Step> = Vec::new();
            for choice in choices {
                let mut options = open_steps(&network);
                options.retain(|next| {
                    steps.last().is_none_or(|last| last.head(&network) == next.tail(&network))
                });
                steps.push(*options.get(choice.index(options.len().max(1)))?);
            }
            Some(Manoeuvre { steps, is_only })
        };
        let manoeuvres = walks.into_iter().filter_map(follow).collect();
        (network, manoeuvres)
    })
}

fn places() -> impl Strategy<Value = Vec<Place>> {
    // Some stand exactly on a junction.
    let spot = prop_oneof![4 => (0..240, -60..230), 1 => Just((0, 0)), 1 => Just((160, 230))];
    vec((spot, 0..3), 1..6).prop_map(|places| {
        let place = |(number, (spot, keyword)): (usize, (_, i32))| Place {
            id: format!("p{number}"),
            point: Some(point(spot)),
            keywords: vec![keyword.to_string()],
            ..Place::default()
        };
        places.into_iter().enumerate().map(place).collect()
    })
}

/// Judges the last step of a walk straight from the definition.
fn is_allowed(walk: &[Step], manoeuvres: &[Manoeuvre]) -> bool {
    let (mandatory, forbidden): (Vec<_>, Vec<_>) = manoeuvres.iter().partition(|manoeuvre| manoeuvre.is_only);
    let strays = |length: usize| {
        let recent = &walk[walk.len() - length..];
        let begun =
            |only: &&Manoeuvre| only.steps.len() >= length && only.steps.starts_with(&recent[..length - 1]);
        mandatory.iter().any(begun) && !mandatory.iter().any(|only| only.steps.starts_with(recent))
    };
    !forbidden.iter().any(|manoeuvre| walk.ends_with(&manoeuvre.steps)) && !(2..=walk.len()).any(strays)
}

/// Dijkstra's algorithm over the last few steps taken. `u_turn` prices turning round at a vertex.
fn naive_costs(
    network: &Network,
    manoeuvres: &[Manoeuvre],
    source: usize,
    u_turn: impl Fn(usize) -> Cost,
) -> Vec<Cost> {
    let (mut costs, mut seen) = (vec![UNREACHABLE; network.vertex_count()], HashSet::new());
    let mut queue = BinaryHeap::from([(Reverse(0), source, Vec::<Step>::new())]);
    while let Some((Reverse(cost), vertex, history)) = queue.pop() {
        costs[vertex] = costs[vertex].min(cost);
        if !seen.insert(history.clone()) {
            continue;
        }
        for step in open_steps(network).into_iter().filter(|step| step.tail(network).index() == vertex) {
            let walk = [&history[..], &[step]].concat();
            if is_allowed(&walk, manoeuvres) {
                let turn = if history.last() == Some(&step.opposite()) { u_turn(vertex) } else { 0 };
                let recent = walk[walk.len().saturating_sub(LONGEST_MANOEUVRE - 1)..].to_vec();
                queue.push((
                    Reverse(cost + turn + step.cost(network) as Cost),
                    step.head(network).index(),
                    recent,
                ));
            }
        }
    }
    costs
}

/// From any copy of each of the five junctions to any copy of each.
fn junction_costs(network: &Network) -> Vec<Vec<Cost>> {
    let costs = all_pairs(network);
    let copies = |junction: usize| {
        (0..costs.len()).filter(move |&vertex| network.vertex_names[vertex] == junction.to_string())
    };
    let between = |from, to| {
        copies(from)
            .flat_map(|from| copies(to).map(move |to| (from, to)))
            .map(|(from, to)| costs[from][to])
            .min()
    };
    (0..5).map(|from| (0..5).map(|to| between(from, to).unwrap()).collect()).collect()
}

/// Whole numbers, as the naive searches need.
fn in_tenths(mut network: Network) -> Network {
    for Edge { forward, backward, .. } in &mut network.edges {
        (*forward, *backward) = ((*forward * 10.0).round(), (*backward * 10.0).round());
    }
    network
}

fn attached(plain: &Network, manoeuvres: &[Manoeuvre], u_turns: UTurns, places: Vec<Place>) -> Network {
    let Expansion { mut network, origins, lanes } = expand(plain.clone(), manoeuvres, u_turns);
    network.settings = origins.iter().map(|origin| origin.setting(|_| Setting::default())).collect();
    let mapped =
        places.into_iter().map(|place| (place, Footprint { setting: Setting::default(), area: None }));
    add_places(&mut network, &lanes, mapped.collect(), Vec::new(), EVERYWHERE, &mut Summary::default())
        .unwrap();
    in_tenths(network)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_expanded_graph_costs_what_a_search_with_history_finds((plain, manoeuvres) in restricted(), cost in 0..6u32) {
        let expanded = expand(plain.clone(), &manoeuvres, UTurns { cost: cost.into(), reach_meters: 0.0 }).network;
        let is_restricted = |vertex| manoeuvres.iter().flat_map(|it| &it.steps[1..]).any(|step| step.tail(&plain).index() == vertex);
        let u_turn = |vertex| if is_restricted(vertex) { cost } else { 0 };
        let expected: Vec<_> = (0..5).map(|source| naive_costs(&plain, &manoeuvres, source, u_turn)).collect();
        prop_assert_eq!(junction_costs(&expanded), expected);
    }

    #[test]
    fn places_within_reach_of_restrictions_change_no_cost((plain, manoeuvres) in restricted(), places in places()) {
        let u_turns = UTurns { cost: 3.0, reach_meters: EVERYWHERE };
        let (without, with) = (attached(&plain, &manoeuvres, u_turns, vec![]), attached(&plain, &manoeuvres, u_turns, places.clone()));
        prop_assert_eq!(with.places.len(), places.len());
        let count = without.vertex_count();
        let among_junctions: Vec<_> = all_pairs(&with)[..count].iter().map(|row| row[..count].to_vec()).collect();
        prop_assert_eq!(among_junctions, all_pairs(&without));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_search_stays_exact_with_restrictions_and_snapped_places(
        (plain, manoeuvres) in restricted(),
        places in places(),
        reach_meters in prop_oneof![Just(0.0), Just(50.0), Just(EVERYWHERE)],
        (origin, destination) in (0..5usize, proptest::option::of(0..5usize)),
        needs in 1..=3,
    ) {
        let mut network = attached(&plain, &manoeuvres, UTurns { cost: 3.0, reach_meters }, places);
        network.vertex_names = (0..network.vertex_count()).map(|vertex| vertex.to_string()).collect();
        let needs = (0..needs).map(|need: i32| vec![need.to_string()]).collect();
        let errand = Errand { origin, destination, needs, k: 5, ..Errand::default() };
        let (fixture, judge, mut routes) = (Fixture::new(&network, 2), Judge::new(&network, &errand), Vec::new());
        let mut collect = |route| {
            routes.push(route);
            ControlFlow::Continue(())
        };
        optimal(&fixture.lookup(), &errand.query(&fixture), &ample_budget(), &mut collect).unwrap();
        judge.assert_valid(&routes);
        prop_assert_eq!(routes.iter().map(|route| route.cost).collect::<Vec<_>>(), judge.top_costs());
    }
}
