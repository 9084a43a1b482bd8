//! Errands that only time decides.

use super::*;
use crate::search::NeedSet;
use crate::search::naive::places;

/// Vertices in a row, a minute apart, with places (vertex, keywords, opening hours).
fn street(length: u32, shops: &[(u32, &str, Range<u32>)]) -> (Network, Diary) {
    let edges = (1..length).map(|at| edge(at - 1, at, 1, Some(1))).collect();
    let places = shops.iter().map(|(at, words, _)| (*at, words.split(' ').map(str::to_owned).collect()));
    let open = shops.iter().map(|(.., span)| vec![span.clone()]).collect();
    (network(length, edges, places), Diary { open, rules: vec![(10, ANY_TIME); 3], deadline: 1_440 })
}

fn errand(needs: &str, k: usize) -> Errand {
    Errand { needs: needs.split(' ').map(|word| vec![word.to_owned()]).collect(), k, ..Errand::default() }
}

fn stops(routes: &[TimedRoute]) -> Vec<Vec<usize>> {
    routes.iter().map(|timed| places(&timed.route)).collect()
}

#[test]
fn a_second_shop_is_needed_if_the_first_closes_between_its_two_visits() {
    let (network, mut diary) = street(9, &[(1, "bread milk", 0..15), (8, "milk", ALWAYS)]);
    assert_eq!(stops(&assert_optimal(&network, &errand("bread milk", 5), &diary, 1).0), [[0, 1]]);
    diary.open[0] = vec![ALWAYS];
    assert_eq!(stops(&assert_optimal(&network, &errand("bread milk", 5), &diary, 1).0), [[0]]);
}

#[test]
fn a_window_that_cannot_be_met_names_its_need() {
    let (network, mut diary) = street(9, &[(1, "bread", ALWAYS), (8, "school", ALWAYS)]);
    diary.rules[1].1 = 0..=7;
    let (routes, ending) = assert_optimal(&network, &errand("bread school", 1), &diary, 1);
    assert_eq!((routes.len(), ending.closed_needs), (0, NeedSet::of(1)));
}

#[test]
fn waiting_can_beat_driving_on() {
    let (network, diary) = street(30, &[(1, "bread", 20..90), (29, "bread", ALWAYS)]);
    let (routes, _) = assert_optimal(&network, &errand("bread", 2), &diary, 1);
    assert_eq!((stops(&routes), routes[0].stops[0].wait), (vec![vec![0], vec![1]], 19 * MINUTE));
}

#[test]
fn a_night_of_waiting_reads_only_the_neighbourhood() {
    let shop =
        |at: u32| if at.is_multiple_of(2) { (at / 4, "bread", 600..900) } else { (at / 4, "cash", ALWAYS) };
    let (network, diary) = street(400, &(0..1_600).map(shop).collect::<Vec<_>>());
    let fixture = Fixture::new(&network, 4);
    let bytes_held = |destination, diary: &Diary| {
        let peak = Cell::new(0);
        let note_peak = |bytes: usize| {
            peak.set(peak.get().max(bytes));
            true
        };
        let errand = Errand { origin: 200, destination, ..errand("bread cash", 3) };
        let (routes, ending) =
            run(&fixture, &errand, diary, &Budget { may_hold: &note_peak, ..ample_budget() });
        assert_eq!((routes.len(), ending.outcome), (3, Outcome::Complete));
        peak.get()
    };
    let by_day = Diary { open: vec![vec![ALWAYS]; 1_600], ..diary.clone() };
    for destination in [None, Some(200), Some(205)] {
        assert!(bytes_held(destination, &diary) < 2 * bytes_held(destination, &by_day), "{destination:?}");
    }
}
