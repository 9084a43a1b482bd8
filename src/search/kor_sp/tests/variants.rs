//! The paper's example, and what each part of the algorithm changes.

use super::*;
use crate::network::{PlaceId, Vocabulary};
use crate::search::priorities::{self, Priorities};
use crate::search::{Need, NeedSet};

/// Figure 2 of Wang et al. 2019 (CC BY), from its Tables 1 and 4. Vertex 0 is s, and place `i` is its
/// v`i`, after a place 0 that no road reaches.
fn figure_2() -> Town {
    #[rustfmt::skip]
    let roads = [
        (0, 1, 130), (0, 2, 70), (0, 3, 120), (0, 4, 90), (1, 5, 120), (2, 3, 80), (2, 5, 120), (3, 5, 100),
        (4, 6, 180), (5, 6, 180), (5, 7, 90), (6, 10, 150), (7, 8, 60), (7, 9, 60), (8, 9, 120),
        (8, 10, 120), (9, 10, 120), (11, 11, 0),
    ];
    let offers =
        ["none", "q1 q2", "q3 q9", "q1 q4 q5", "q1 q2", "q6", "q6 q7 q9", "q3 q9", "q2 q7", "q5 q7 q8", "q3"];
    let places: Vec<_> = [11].into_iter().chain(1..).zip(offers).collect();
    Town::new(&streets(&roads, &places), 2)
}

fn first(town: &Town, errand: &Errand, options: Options) -> (Vec<usize>, Cost) {
    let (routes, _) = town.run(errand, options);
    (places(&routes[0]), routes[0].cost)
}

#[test]
fn example_11_and_its_replacement_come_out_as_published() {
    let (town, errand) = (figure_2(), errand("q1 q3 q6 q7 q8", 2));
    assert_eq!(town.tables.look_ahead(PlaceId(3), Some(PlaceId(2))), 100, "T(2,3) = 80 + 100");
    assert_eq!(first(&town, &errand, PLAIN), (vec![2, 3, 5, 9], 400));
    assert_eq!(first(&town, &errand, REPLACING), (vec![3, 5, 7, 9], 370));
}

#[test]
fn the_counters_are_routes_taken_from_the_queue_and_calls_of_find_nn() {
    let town = Town::new(&streets(&[(0, 1, 1), (1, 2, 1)], &[(1, "a"), (2, "b")]), 1);
    let (_, ending) = town.run(&errand("a b", 1), PLAIN);
    // Examined: s; s, a; s, a, b. Asked: the first neighbours of s and of a, and the second of s.
    assert_eq!((ending.routes_examined, ending.neighbor_queries, ending.outcome), (3, 3, Outcome::Complete));
}

#[test]
fn a_parked_route_returns_as_soon_as_its_rival_is_complete() {
    // The ways by places 0 and 1 meet at place 2. Place 4 leads to a dearer route that is never parked.
    let roads =
        [(0, 1, 10), (0, 2, 11), (1, 3, 10), (2, 3, 10), (3, 4, 40), (0, 5, 100), (5, 6, 1), (6, 7, 1)];
    let town = Town::new(
        &streets(&roads, &[(1, "a"), (2, "a"), (3, "b"), (4, "c"), (5, "a"), (6, "b"), (7, "c")]),
        1,
    );
    let errand = Errand { precedences: vec![(0, 1), (1, 2)], ..errand("a b c", 2) };
    let (routes, _) = town.run(&errand, PLAIN);
    assert_eq!(routes.iter().map(places).collect::<Vec<_>>(), [[0, 2, 3], [1, 2, 3]]);
}

#[test]
fn relaxed_dominance_parks_a_route_that_serves_other_needs() {
    // Both a and b lie on a way to c, and d is beyond it. Only the way by b can pick up the other, a,
    // for nothing, but that by a is the cheaper as far as c.
    let roads = [(0, 1, 10), (0, 2, 11), (1, 3, 10), (2, 3, 10), (3, 4, 15)];
    let town = Town::new(&streets(&roads, &[(1, "a"), (2, "b"), (3, "c"), (4, "a d")]), 1);
    let errand = errand("a b c d", 1);
    assert_eq!(first(&town, &errand, PLAIN), (vec![1, 2, 3], 36));
    assert!(first(&town, &errand, RELAXED).1 > 36);
}

#[test]
fn relaxed_dominance_charges_a_mean_edge_for_each_need_lacking() {
    use crate::search::kor_sp::dominance::{Dominance, Rule};
    use crate::search::kor_sp::neighbors::State;
    use crate::search::kor_sp::partial::{Partial, Partials};

    let route = |served, cost| Partial { state: State { served, ..State::START }, cost, parent: None };
    let dominates = |rule, first, second| {
        let mut tables = Dominance::new(rule);
        tables.admit(first, Partials::new().ticket(Partials::START)) && tables.is_dominated(second)
    };
    let relaxed = Rule::Relaxed { mean_edge_cost: 10.0 };
    assert!(dominates(relaxed, route(NeedSet::from_bits(0b111), 120), route(NeedSet::from_bits(0b001), 100)));
    assert!(!dominates(
        relaxed,
        route(NeedSet::from_bits(0b111), 121),
        route(NeedSet::from_bits(0b001), 100)
    ));
    assert!(dominates(relaxed, route(NeedSet::from_bits(0b001), 100), route(NeedSet::from_bits(0b111), 120)));
    assert!(!dominates(
        relaxed,
        route(NeedSet::from_bits(0b001), 100),
        route(NeedSet::from_bits(0b111), 119)
    ));
    assert!(!dominates(
        Rule::Strict,
        route(NeedSet::from_bits(0b111), 0),
        route(NeedSet::from_bits(0b001), 100)
    ));
    assert_eq!(Town::new(&streets(&[(0, 1, 4), (1, 2, 7)], &[]), 1).tables.mean_edge_cost, 5.5);
}

#[test]
fn a_replacement_that_would_break_a_precedence_is_not_made() {
    let errand = Errand { precedences: vec![(1, 2)], ..errand("q1 q3 q6 q7 q8", 1) };
    assert_eq!(first(&figure_2(), &errand, REPLACING), (vec![2, 3, 5, 9], 400), "v7 offers q3, but after q6");
}

#[test]
fn priorities_put_cash_before_spending_and_groceries_last() {
    let town = Town::new(
        &streets(&[(0, 1, 1), (1, 2, 1), (2, 3, 1)], &[(1, "supermarket"), (2, "cafe"), (3, "ATM")]),
        1,
    );
    let mut errand = errand("supermarket cafe ATM", 1);
    assert_eq!(first(&town, &errand, PLAIN), (vec![0, 1, 2], 3));
    Priorities::open(&town.fixture.index).unwrap().add(&town.query(&errand).needs, &mut errand.precedences);
    assert_eq!(errand.precedences, [(2, 1), (2, 0), (1, 0)]);
    assert_eq!(first(&town, &errand, PLAIN), (vec![2, 1, 0], 5));
}

#[test]
fn a_given_dictionary_replaces_the_built_in_one_and_yields_to_the_query() {
    let vocabulary = Vocabulary::of(&streets(&[], &[(0, "atm cafe post_box zoo")]).places);
    let pairs = [("Post Box", "zoo"), ("zoo", "unknown"), ("zoo", "atm"), ("zoo", "cafe"), ("zoo", "zoo")];
    let pairs = pairs.map(|(before, after)| (before.to_owned(), after.to_owned()));
    let warning = priorities::warning(&pairs, &vocabulary).unwrap();
    assert!(warning.contains("1 of 5") && warning.contains("\"unknown\""), "{warning}");
    assert_eq!(priorities::warning(&pairs[2..], &vocabulary), None);
    let dictionary = priorities::dictionary(Some(&pairs), &vocabulary);
    let needs: Vec<_> = vocabulary.of_place[0]
        .iter()
        .map(|&keyword| Need { keywords: vec![(keyword, 1.0)], ..Need::at(Vec::new()) })
        .collect();
    // Zoo before atm would close a cycle through the post box, and zoo before cafe is there already.
    let mut precedences = vec![(0, 2), (3, 1)];
    priorities::apply(&dictionary, &needs, &mut precedences);
    assert_eq!(precedences, [(0, 2), (3, 1), (2, 3)]);
}
