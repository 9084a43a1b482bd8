//! The search in time, on networks whose costs are minutes.

mod naive;
mod situations;

use std::cell::Cell;
use std::ops::{ControlFlow, Range, RangeInclusive};

use proptest::collection::vec;
use proptest::prelude::*;

use self::naive::TimedJudge;
use super::{Clock, Hours, Plan, Time, TimedRoute, VisitRule, search};
use crate::builder::testing::Fixture;
use crate::network::testing::{edge, network, seeded};
use crate::network::{Network, PlaceId, UNREACHABLE};
use crate::search::naive::{Errand, Judge, ample_budget, choosy_case};
use crate::search::{Budget, Ending, Outcome, Query};

const MINUTE: Time = 60_000;
const ALWAYS: Range<u32> = 0..2_000;
const ANY_TIME: RangeInclusive<u32> = 0..=2_000;

/// All in minutes.
#[derive(Clone, Debug)]
struct Diary {
    /// By place.
    open: Vec<Vec<Range<u32>>>,
    /// By need: the visit's duration, and when it may begin.
    rules: Vec<(u32, RangeInclusive<u32>)>,
    deadline: u32,
}

impl Hours for Diary {
    type Schedule = PlaceId;

    fn schedules(&self, place: PlaceId, _: usize) -> impl Iterator<Item = PlaceId> {
        [place].into_iter()
    }

    fn open_spans(&self, place: PlaceId, _: Time) -> Vec<Range<Time>> {
        self.open[place.index()].iter().map(|span| span.start * MINUTE..span.end * MINUTE).collect()
    }
}

fn run(fixture: &Fixture, errand: &Errand, diary: &Diary, budget: &Budget) -> (Vec<TimedRoute>, Ending) {
    let rule = |(duration, starts): &(u32, RangeInclusive<u32>)| VisitRule {
        duration: duration * MINUTE,
        starts: starts.start() * MINUTE..starts.end() * MINUTE + 1,
    };
    let rules: Vec<_> = diary.rules[..errand.needs.len()].iter().map(rule).collect();
    let (stop_time, deadline) = (errand.stop_cost * MINUTE, diary.deadline * MINUTE);
    let plan = Plan { clock: Clock::new(60.0), rules: &rules, stop_time, deadline };
    let query = Query { stop_cost: 0, below: UNREACHABLE, ..errand.query(fixture) };
    let mut routes = Vec::new();
    let ending = search(&fixture.lookup(), &query, &plan, diary, budget, &mut |route| {
        routes.push(route);
        ControlFlow::Continue(())
    });
    (routes, ending.unwrap())
}

fn assert_optimal(
    network: &Network,
    errand: &Errand,
    diary: &Diary,
    shards: usize,
) -> (Vec<TimedRoute>, Ending) {
    let judge = TimedJudge { untimed: Judge::new(network, errand), errand, diary };
    let (routes, ending) = run(&Fixture::new(network, shards), errand, diary, &ample_budget());
    let next = judge
        .untimed
        .assert_each_is_next(&judge.all_routes(), routes.iter().map(|route| judge.replay(route)));
    assert!(routes.len() == errand.k || next.is_none(), "{next:?} after {routes:?}");
    assert!(routes.iter().all(|timed| timed.route.proven));
    assert_eq!(ending.outcome, if routes.len() == errand.k { Outcome::Complete } else { Outcome::Exhausted });
    for need in 0..errand.needs.len() {
        assert_eq!(
            ending.unreachable_needs.contains(need),
            judge.untimed.is_unreachable(need),
            "need {need}"
        );
        assert_eq!(ending.closed_needs.contains(need), judge.is_closed(need), "need {need}");
    }
    (routes, ending)
}

/// Places that are always open, open late, close early or break for lunch, and needs with and without windows.
fn any_diary(places: usize) -> impl Strategy<Value = Diary> {
    let span = |start: Range<u32>| (start, 1..60u32).prop_map(|(start, length)| start..start + length);
    let open = prop_oneof![
        3 => Just(vec![ALWAYS]),
        2 => (1..4u32).prop_map(|hours| vec![Range { start: 60 * hours, end: 400 }]),
        2 => vec(span(0..1), 1),
        3 => vec(span(0..150), 0..4),
    ];
    let starts = prop_oneof![4 => Just(ANY_TIME), 1 => span(0..120).prop_map(|span| span.start..=span.end)];
    let rules = vec((prop_oneof![Just(0), 1..20u32], starts), 6);
    (vec(open, places), rules, prop_oneof![4 => Just(500), 1 => 20..200u32])
        .prop_map(|(open, rules, deadline)| Diary { open, rules, deadline })
}

fn small_case() -> impl Strategy<Value = (Network, Errand, Diary)> {
    (choosy_case(8, 4), any_diary(8)).prop_map(|((network, errand), mut diary)| {
        diary.open.truncate(network.places.len());
        (network, errand, diary)
    })
}

/// A grid with more places than the first pages hold, and more tails than the first pass keeps.
fn town(needs: Range<usize>, places: usize) -> impl Strategy<Value = (Network, Errand, Diary)> {
    const SIDE: u32 = 9;
    let roads = vec((1..6u32, 1..6u32), 2 * (SIDE * SIDE) as usize);
    let shops = vec((0..SIDE * SIDE, 0..60usize, proptest::option::weighted(0.08, 0..60usize)), places);
    let ends = (0..81usize, 0..3usize, 0..81usize);
    let wishes = (needs, 1..9usize, prop_oneof![Just(0), 1..4u32], prop::sample::select(vec![0.0, 0.5, 1.0]));
    (roads, shops, ends, wishes, any_diary(places), any::<bool>()).prop_map(
        |(roads, shops, ends, wishes, mut diary, is_night)| {
            let ((origin, kind, end), (needs, k, stop_cost, min_difference)) = (ends, wishes);
            let pairs = (0..SIDE * SIDE).flat_map(|at| [(at, at + 1), (at, at + SIDE)]).zip(roads);
            let edges = pairs.filter(|&((_, to), _)| to < SIDE * SIDE);
            let edges = edges.map(|((from, to), (cost, back))| edge(from, to, cost, Some(back))).collect();
            for (open, &(_, kind, _)) in diary.open.iter_mut().zip(&shops) {
                if is_night && kind % needs == 0 {
                    *open = vec![Range { start: 300 + kind as u32 % 3, end: 900 }];
                }
            }
            let keyword = |kind: usize| format!("k{}", kind % needs);
            let shops = shops
                .iter()
                .map(|&(at, kind, also)| (at, [kind].into_iter().chain(also).map(keyword).collect()));
            let destination = [None, Some(origin), Some(end)][kind];
            let needs = (0..needs).map(|kind| vec![keyword(kind)]).collect();
            let errand =
                Errand { origin, destination, needs, k, stop_cost, min_difference, ..Errand::default() };
            (network(SIDE * SIDE, edges, shops), errand, diary)
        },
    )
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn routes_in_time_match_enumeration((network, errand, diary) in small_case(), shards in 1..=3usize) {
        assert_optimal(&network, &errand, &diary, shards);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn no_unread_place_is_missed((network, errand, diary) in town(1..3, 90), shards in 1..=2usize) {
        assert_optimal(&network, &errand, &diary, shards);
    }

    #[test]
    fn no_tail_that_was_cut_is_missed((network, errand, diary) in town(3..5, 18)) {
        assert_optimal(&network, &errand, &diary, 1);
    }

    #[test]
    fn a_search_cut_short_claims_only_what_is_true((network, errand, diary) in town(2..4, 30), polls in 0..60usize) {
        let polled = Cell::new(0);
        let budget = Budget { cancelled: &|| polled.replace(polled.get() + 1) > polls, ..ample_budget() };
        let (routes, ending) = run(&Fixture::new(&network, 1), &errand, &diary, &budget);
        let judge = TimedJudge { untimed: Judge::new(&network, &errand), errand: &errand, diary: &diary };
        let sent: Vec<_> = routes.iter().map(|route| judge.replay(route)).collect();
        let proven = routes.iter().take_while(|timed| timed.route.proven).count();
        let next = judge.untimed.assert_each_is_next(&judge.all_routes(), sent[..proven].iter().cloned());
        match ending.outcome {
            Outcome::LimitReached { lower_bound } => prop_assert!(next.is_none_or(|(cost, _)| cost >= lower_bound)),
            _ => prop_assert!(proven == routes.len() && (proven == errand.k || next.is_none())),
        }
    }
}
