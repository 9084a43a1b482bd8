use std::cell::Cell;
use std::ops::ControlFlow;

use proptest::collection::vec;
use proptest::prelude::*;

use super::optimal;
use crate::builder::testing::Fixture;
use crate::network::testing::{edge, network, seeded};
use crate::network::{Cost, Network};
use crate::search::naive::{Errand, Judge, ample_budget, choosy_case, places, small_case};
use crate::search::{Budget, Ending, Outcome, Route, nearest};

fn run(fixture: &Fixture, errand: &Errand, budget: &Budget) -> (Vec<Route>, Ending) {
    let mut routes = Vec::new();
    let ending = optimal(&fixture.lookup(), &errand.query(fixture), budget, &mut |route| {
        routes.push(route);
        ControlFlow::Continue(())
    });
    (routes, ending.unwrap())
}

fn costs(routes: &[Route]) -> Vec<Cost> {
    routes.iter().map(|route| route.cost).collect()
}

fn words(text: &str) -> Vec<String> {
    text.split(' ').map(str::to_owned).collect()
}

/// An open route from vertex 0, with a need for each word.
fn errand(needs: &str, k: usize) -> Errand {
    Errand { needs: needs.split(' ').map(words).collect(), k, ..Errand::default() }
}

/// Vertices in a row, one step apart.
fn street(length: u32, places: impl IntoIterator<Item = (u32, impl AsRef<str>)>) -> Network {
    let edges = (1..length).map(|at| edge(at - 1, at, 1, Some(1))).collect();
    network(length, edges, places.into_iter().map(|(vertex, keywords)| (vertex, words(keywords.as_ref()))))
}

fn assert_optimal(network: &Network, errand: &Errand, shards: usize) -> Vec<Route> {
    let (judge, fixture) = (Judge::new(network, errand), Fixture::new(network, shards));
    let (routes, ending) = run(&fixture, errand, &ample_budget());
    let sent = routes.iter().map(|route| (places(route).into_iter().collect(), route.cost));
    let next = judge.assert_each_is_next(&judge.all_routes(), sent);
    assert!(
        routes.len() == errand.k || routes.len() < errand.k && next.is_none(),
        "{next:?} after {routes:?}"
    );
    judge.assert_valid(&routes);
    assert!(routes.iter().all(|route| route.proven && !judge.has_spare_stop(&places(route))));
    assert_eq!(ending.outcome, if routes.len() == errand.k { Outcome::Complete } else { Outcome::Exhausted });
    for need in 0..errand.needs.len() {
        assert_eq!(ending.unreachable_needs.contains(need), judge.is_unreachable(need), "need {need}");
    }
    routes
}

/// A grid with enough places of each kind that shards send them in pages.
fn town() -> impl Strategy<Value = (Network, Errand)> {
    const SIDE: u32 = 11;
    let roads = vec((0..9u32, proptest::option::weighted(0.8, 0..9u32)), 2 * (SIDE * SIDE) as usize);
    let shops =
        vec((0..SIDE * SIDE, prop_oneof![5 => Just("a"), 5 => Just("b"), 1 => Just("a b")]), 170..220);
    let query = (
        0..121usize,
        0..3usize,
        0..121usize,
        prop_oneof![Just("a"), Just("a b"), Just("a rare")],
        1..40usize,
    );
    (roads, any::<bool>(), shops, query, any::<bool>()).prop_map(|(roads, two_way, shops, query, ordered)| {
        let ends = (0..SIDE * SIDE).flat_map(|at| [(at, at + 1), (at, at + SIDE)]);
        let edges = ends.zip(roads).filter(|&((_, to), _)| to < SIDE * SIDE);
        let edges = edges
            .map(|((from, to), (cost, back))| edge(from, to, cost, if two_way { Some(cost) } else { back }));
        let shops =
            shops.into_iter().chain([(3, "rare"), (100, "rare")]).map(|(at, offers)| (at, words(offers)));
        let (origin, kind, end, needs, k) = query;
        let precedences = if ordered && needs != "a" { vec![(1, 0)] } else { vec![] };
        let destination = [None, Some(origin), Some(end)][kind];
        (
            network(SIDE * SIDE, edges.collect(), shops),
            Errand { origin, destination, precedences, ..errand(needs, k) },
        )
    })
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn top_k_matches_enumeration((network, errand) in small_case(9, 6), shards in 1..=5usize) {
        assert_optimal(&network, &errand, shards);
    }

    #[test]
    fn choices_among_places_match_enumeration((network, errand) in choosy_case(9, 5), shards in 1..=3usize) {
        assert_optimal(&network, &errand, shards);
    }

    #[test]
    fn long_chains_match_enumeration((network, errand) in choosy_case(7, 7), free in 0..2usize) {
        let precedences = (1 + free..errand.needs.len()).map(|need| (need - 1, need)).collect();
        assert_optimal(&network, &Errand { precedences, ..errand }, 1);
    }

    #[test]
    fn a_search_cut_short_claims_only_what_is_true(
        (network, errand) in small_case(9, 6),
        polls in 0..12usize,
        memory_bytes in prop_oneof![Just(usize::MAX), 2_000..20_000usize],
    ) {
        let polled = Cell::new(0);
        let budget = Budget { memory_bytes, cancelled: &|| polled.replace(polled.get() + 1) > polls * polls, ..ample_budget() };
        let (routes, ending) = run(&Fixture::new(&network, 2), &errand, &budget);
        let judge = Judge::new(&network, &errand);
        judge.assert_valid(&routes);
        let proven = routes.iter().take_while(|route| route.proven).count();
        prop_assert_eq!(&costs(&routes[..proven]), &judge.top_costs()[..proven]);
        prop_assert!(routes[proven..].iter().all(|route| !route.proven));
        if let Outcome::LimitReached { lower_bound } = ending.outcome {
            for (set, cost) in judge.all_routes() {
                let was_sent = routes.iter().any(|route| route.cost == cost && places(route).into_iter().collect::<std::collections::BTreeSet<_>>() == set);
                prop_assert!(was_sent || cost >= lower_bound);
            }
        } else {
            prop_assert_eq!(proven, judge.top_costs().len());
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn paging_misses_nothing((network, errand) in town(), shards in 1..=3usize) {
        assert_optimal(&network, &errand, shards);
    }

    #[test]
    fn varied_routes_with_stop_costs_read_far_enough(
        (network, errand) in town(),
        stop_cost in 0..9u32,
        avoided in vec(0..170usize, 0..30),
    ) {
        assert_optimal(&network, &Errand { k: errand.k.min(12), min_difference: 1.0, stop_cost, avoided, ..errand }, 2);
    }

    #[test]
    fn a_memory_limit_that_is_not_reached_changes_no_route((network, errand) in town()) {
        let (fixture, peak) = (Fixture::new(&network, 2), Cell::new(0));
        let note_peak = |bytes: usize| {
            peak.set(peak.get().max(bytes));
            true
        };
        let ample = run(&fixture, &errand, &Budget { may_hold: &note_peak, ..ample_budget() });
        prop_assert_eq!(run(&fixture, &errand, &Budget { memory_bytes: peak.get(), ..ample_budget() }), ample);
    }

    #[test]
    fn nearest_places_match_a_scan((network, errand) in town(), shards in 1..=3usize) {
        let errand = Errand { destination: None, needs: vec![words("b rare")], precedences: vec![], ..errand };
        let fixture = Fixture::new(&network, shards);
        let query = errand.query(&fixture);
        let found = nearest(&fixture.lookup(), &query, query.below, &ample_budget(), &mut |_, _| true).unwrap();
        let all = Judge::new(&network, &errand).all_routes();
        let mut expected: Vec<_> = all.into_iter().flat_map(|(set, cost)| set.into_iter().map(move |place| (cost, place))).collect();
        expected.sort_unstable();
        expected.truncate(errand.k);
        prop_assert_eq!(found.into_iter().map(|(place, cost)| (cost, place.index())).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_cafe_down_a_one_way_dead_end_can_finish_only_an_open_route() {
    let mut network = street(4, [(2, "cafe"), (3, "cafe")]);
    network.edges = vec![edge(0, 1, 1, Some(1)), edge(1, 2, 1, None), edge(1, 3, 5, Some(5))];
    assert_eq!(costs(&assert_optimal(&network, &errand("cafe", 5), 2)), [2, 6]);
    assert_eq!(
        costs(&assert_optimal(&network, &Errand { destination: Some(0), ..errand("cafe", 5) }, 2)),
        [12]
    );
}

#[test]
fn two_cafes_and_two_cash_machines_make_four_routes() {
    let network = street(5, [(1, "cafe"), (2, "atm"), (3, "cafe"), (4, "atm")]);
    assert_eq!(costs(&assert_optimal(&network, &errand("cafe atm", 20), 3)), [2, 3, 4, 4]);
}

#[test]
fn precedences_can_force_a_second_visit() {
    let network = street(3, [(1, "drop collect"), (2, "lunch")]);
    let errand = Errand { precedences: vec![(0, 1), (1, 2)], ..errand("drop lunch collect", 5) };
    assert_eq!(assert_optimal(&network, &errand, 1).iter().map(places).collect::<Vec<_>>(), [[0, 1, 0]]);
}

#[test]
fn a_set_counts_at_its_cheapest_order_that_has_no_spare_stop() {
    let network = street(4, [(2, "x y"), (1, "z"), (3, "y")]);
    let errand = Errand { precedences: vec![(2, 1)], ..errand("x y z", 5) };
    assert_eq!(
        assert_optimal(&network, &errand, 1).iter().map(places).collect::<Vec<_>>(),
        [vec![1, 0], vec![0, 1, 2]]
    );
}

#[test]
fn a_mall_does_not_breed_routes_with_spare_stops() {
    let shops = (0..140).map(|at| (1 + at % 3, format!("n{}", at % 7)));
    let network = street(50, shops.chain([(4, "n0 n1 n2 n3 n4 n5 n6 n7".to_owned()), (49, "n7".to_owned())]));
    let errand = Errand {
        precedences: (1..8).map(|at| (at - 1, at)).collect(),
        ..errand("n0 n1 n2 n3 n4 n5 n6 n7", 1)
    };
    let (routes, ending) = run(&Fixture::new(&network, 1), &errand, &ample_budget());
    assert_eq!(routes.iter().map(places).collect::<Vec<_>>(), [[140]]);
    assert!(ending.routes_examined < 1_000, "{ending:?}");
}

#[test]
fn a_chain_of_needs_among_places_that_offer_many_soon_has_routes() {
    let needs: Vec<_> = (0..16).map(|need| format!("n{need}")).collect();
    let offers = |place: usize| {
        (0..1 + place % 10).map(|at| &*needs[(place * 7 + at * at * place + at) % 16]).collect::<Vec<_>>()
    };
    let network = street(100, (0..300).map(|place| (place as u32 * 37 % 100, offers(place).join(" "))));
    let errand =
        Errand { precedences: (1..16).map(|at| (at - 1, at)).collect(), ..errand(&needs.join(" "), 3) };
    let polls = Cell::new(0);
    let budget = Budget { cancelled: &|| polls.replace(polls.get() + 1) > 200, ..ample_budget() };
    let (routes, _) = run(&Fixture::new(&network, 1), &errand, &budget);
    let judge = Judge::new(&network, &errand);
    judge.assert_valid(&routes);
    assert!(routes.len() == 3 && routes.iter().all(|route| !judge.has_spare_stop(&places(route))));
}

#[test]
fn sixteen_needs_whose_orders_all_tie_have_one_route() {
    let needs: Vec<_> = (0..16).map(|need| format!("n{need}")).collect();
    let network = street(2, needs.iter().map(|need| (1, need)));
    let errand = Errand { precedences: vec![(9, 2)], ..errand(&needs.join(" "), 3) };
    let (routes, ending) = run(&Fixture::new(&network, 1), &errand, &ample_budget());
    Judge::new(&network, &errand).assert_valid(&routes);
    assert_eq!((costs(&routes), ending.outcome), (vec![1], Outcome::Exhausted));
}

#[test]
fn a_receiver_that_leaves_stops_the_search() {
    let network = street(60, (0..60).map(|at| (at, format!("n{}", at % 3))));
    let (fixture, mut sent) = (Fixture::new(&network, 1), 0);
    let ending =
        optimal(&fixture.lookup(), &errand("n0 n1 n2", 500).query(&fixture), &ample_budget(), &mut |_| {
            sent += 1;
            ControlFlow::Break(())
        });
    assert_eq!(sent, 1);
    assert!(matches!(ending.unwrap().outcome, Outcome::LimitReached { .. }));
}
