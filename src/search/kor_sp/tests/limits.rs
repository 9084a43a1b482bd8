//! Budgets, rounds, and queries that invite an enumeration.

use std::cell::Cell;
use std::time::Instant;

use super::*;
use crate::network::{Place, VertexId};

/// A road from vertex 0 to a new vertex with one place.
fn add_spur(network: &mut Network, keyword: &str, there: u32, back: Option<u32>) {
    let (vertex, keyword) = (VertexId::at(network.vertex_count()), keyword.to_owned());
    network.edges.push(edge(0, vertex.0, there, back));
    network.vertex_names.push(vertex.0.to_string());
    network.places.push(Place { id: keyword.clone(), vertex, keywords: vec![keyword], ..Place::default() });
}

#[test]
fn at_a_limit_the_complete_routes_in_the_queue_are_sent_with_a_true_bound() {
    // The far place makes every complete route's average dearer than that of thousands of partial ones.
    let mut network = grid(12);
    add_spur(&mut network, "far", 5_000, Some(5_000));
    let (town, errand) =
        (Town::new(&network, 2), Errand { destination: Some(7), ..errand("k0 k1 k2 far", 3) });
    let (routes, ending) =
        town.run_within(&errand, PLAIN, &Budget { memory_bytes: 200_000, ..ample_budget() });
    let costs = crate::network::testing::all_pairs(&network);
    assert_eq!(ending.outcome, Outcome::LimitReached { lower_bound: costs[0][144] + costs[144][7] });
    assert!(!routes.is_empty());
    assert!(routes.iter().all(|route| route.cost >= 10_000 && route.legs.len() == route.stops.len() + 1));
}

#[test]
fn a_passed_deadline_a_cancellation_and_a_receiver_that_leaves_each_end_the_search() {
    let (town, errand) = (Town::new(&grid(12), 2), errand("k0 k1 k2 k3", 1_000));
    let (routes, ending) =
        town.run_within(&errand, PLAIN, &Budget { deadline: Instant::now(), ..ample_budget() });
    assert_eq!((routes.len(), ending.outcome), (0, Outcome::LimitReached { lower_bound: 0 }));

    let polls = Cell::new(0);
    let cancelled = || polls.replace(polls.get() + 1) >= 50;
    let (_, ending) =
        town.run_within(&errand, REPLACING, &Budget { cancelled: &cancelled, ..ample_budget() });
    assert!(
        matches!(ending.outcome, Outcome::LimitReached { .. }) && (1..=50).contains(&ending.routes_examined)
    );

    let (lookup, query, mut sent) = (town.fixture.lookup(), town.query(&errand), 0);
    let leave = &mut |_| {
        sent += 1;
        ControlFlow::Break(())
    };
    let ending = search(&lookup, &town.tables, &query, PLAIN, &ample_budget(), leave);
    assert!(matches!(ending.unwrap().outcome, Outcome::LimitReached { .. }) && sent == 1);
}

#[test]
fn one_round_answers_many_neighbour_queries() {
    let (town, errand) = (Town::new(&grid(24), 4), Errand { origin: 300, ..errand("k0 k1 k2 k3 k4", 1_000) });
    let (lookup, query) = (town.fixture.lookup(), town.query(&errand));
    let go_on = &mut |_| ControlFlow::Continue(());
    let ending = search(&lookup, &town.tables, &query, PLAIN, &ample_budget(), go_on);
    let (queries, rounds) = (ending.unwrap().neighbor_queries, lookup.rounds());
    assert!(u64::from(rounds) * 20 < queries, "{rounds} rounds for {queries} queries");
}

#[test]
fn the_orders_of_one_set_are_not_enumerated_in_search_of_a_second() {
    let words: Vec<_> = (0..10).map(|need| format!("n{need}")).collect();
    let places: Vec<_> = (1..).zip(words.iter().map(String::as_str)).collect();
    let town = Town::new(&streets(&(1..=10).map(|leaf| (0, leaf, leaf)).collect::<Vec<_>>(), &places), 1);
    let (routes, ending) = town.run(&errand(&words.join(" "), 2), PLAIN);
    assert_eq!((routes.len(), ending.outcome), (1, Outcome::Exhausted));
    assert!(ending.routes_examined < 200_000, "{} of 3,628,800 orders", ending.routes_examined);
}

#[test]
fn two_dead_ends_are_found_to_have_no_route_without_trying_every_set() {
    let mut network = grid(6);
    add_spur(&mut network, "left", 1, None);
    add_spur(&mut network, "right", 1, None);
    for options in [PLAIN, RELAXED] {
        let (routes, ending) = Town::new(&network, 1).run(&errand("k0 k1 k2 k3 k4 left right", 1), options);
        assert_eq!(
            (routes.len(), ending.outcome, ending.unreachable_needs),
            (0, Outcome::Exhausted, crate::search::NeedSet::EMPTY)
        );
        assert!(ending.routes_examined < 30_000, "{}", ending.routes_examined);
    }
}
