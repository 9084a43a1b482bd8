use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::builder::testing::Fixture;
use crate::network::testing::{all_pairs, edge, network, seeded};
use crate::network::{Network, ShardId, UNREACHABLE};

/// A square grid with a place of some kind on every vertex. `road` gives a street's costs, if there is one.
fn grid(
    side: u32,
    mut road: impl FnMut() -> Option<(u32, Option<u32>)>,
    kind: impl Fn(u32) -> u32,
) -> Network {
    let eastward = (0..side * side).filter(|at| at % side > 0).map(|at| (at - 1, at));
    let northward = (side..side * side).map(|at| (at - side, at));
    let street = |(from, to)| road().map(|(forward, backward)| edge(from, to, forward, backward));
    let places = (0..side * side).map(|at| (at, vec![format!("k{}", kind(at))]));
    network(side * side, eastward.chain(northward).filter_map(street).collect(), places)
}

const SIDE: u32 = 19;

/// Three levels of cells, with ties, free and one-way streets, islands, and both common and rare kinds.
fn town() -> impl Strategy<Value = Network> {
    let road = proptest::option::weighted(0.85, (0..9u32, proptest::option::weighted(0.85, 0..9u32)));
    let kinds = vec(prop_oneof![12 => Just(0), 5 => Just(1), 1 => Just(2)], (SIDE * SIDE) as usize);
    (vec(road, 2 * (SIDE * SIDE) as usize), kinds, any::<bool>()).prop_map(
        |(mut roads, kinds, is_symmetric)| {
            let both_ways =
                |(forward, backward)| (forward, if is_symmetric { Some(forward) } else { backward });
            grid(SIDE, || roads.pop()?.map(both_ways), |at| kinds[at as usize])
        },
    )
}

#[derive(Clone, Copy, Debug)]
enum Trip {
    From(usize),
    To(usize),
    Between(usize, usize),
}

fn trip() -> impl Strategy<Value = Trip> {
    let end = || 0..(SIDE * SIDE) as usize;
    prop_oneof![
        end().prop_map(Trip::From),
        end().prop_map(Trip::To),
        end().prop_map(|home| Trip::Between(home, home)),
        (end(), end()).prop_map(|(origin, destination)| Trip::Between(origin, destination)),
    ]
}

fn query(
    fixture: &Fixture,
    trip: Trip,
    needs: &[&[&str]],
    from: Cost,
    count: u32,
    below: Cost,
) -> PlaceQuery {
    let ends = match trip {
        Trip::From(origin) => fixture.ends(origin, None),
        Trip::To(end) => Arc::new(fixture.ends(end, Some(end)).iter().skip(1).collect()),
        Trip::Between(origin, destination) => fixture.ends(origin, Some(destination)),
    };
    let keywords = |need: &&[&str]| {
        BTreeSet::from_iter(need.iter().filter_map(|spelling| fixture.keyword(spelling)))
            .into_iter()
            .collect()
    };
    PlaceQuery {
        ends,
        is_backward: matches!(trip, Trip::To(_)),
        needs: needs.iter().map(keywords).collect(),
        cursors: (0..needs.len() as u32).map(|need| Cursor { need, from, count }).collect(),
        below,
        labels_below: None,
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_page_has_exactly_the_places_below_its_horizons(
        network in town(),
        asks in vec((trip(), prop_oneof![Just(0), 0..60u32], 1..20u32, prop_oneof![Just(UNREACHABLE), 60..120u32]), 40),
    ) {
        const NEEDS: [&[&str]; 3] = [&["k0"], &["k1", "k2"], &["k2"]];
        let (fixture, costs) = (Fixture::new(&network, 1), all_pairs(&network));
        for (trip, from, count, below) in asks {
            let detour = |place: usize| match trip {
                Trip::From(origin) => costs[origin][place],
                Trip::To(destination) => costs[place][destination],
                Trip::Between(origin, destination) => costs[origin][place] + costs[place][destination],
            };
            let query = query(&fixture, trip, &NEEDS, from, count, below);
            let page = fixture.lookup().places(&[(ShardId(0), query)])?.remove(0);
            let mut expected = BTreeSet::new();
            for (keywords, &horizon) in NEEDS.iter().zip(&page.horizons) {
                let serves = |&place: &usize| keywords.contains(&&*network.places[place].keywords[0]);
                let places = (0..network.places.len()).filter(serves);
                let due: Vec<_> = places.filter(|&place| (from..horizon).contains(&detour(place))).collect();
                prop_assert!(horizon == below || due.len() >= count as usize);
                expected.extend(due.into_iter().map(|place| (place, detour(place))));
            }
            let sent = page.places.iter().map(|offer| (offer.place.index(), page.sites[offer.site as usize].detour()));
            prop_assert_eq!(sent.collect::<BTreeSet<_>>(), expected);
        }
    }
}

/// A grid with a fast road along its southern edge, and two queries from one end of that to the other: for
/// a first page, and for everything.
fn long_trip() -> (Shard, PlaceQuery, PlaceQuery) {
    const SIDE: u32 = 48;
    let mut streets = 0..;
    let mut next_cost =
        || streets.next().map(|number| if number < SIDE - 1 { 1 } else { 9 + number * 7 % 5 });
    let fixture = Fixture::new(&grid(SIDE, || next_cost().map(|cost| (cost, Some(cost))), |_| 0), 1);
    let page =
        |count| query(&fixture, Trip::Between(0, SIDE as usize - 1), &[&["k0"]], 0, count, UNREACHABLE);
    (Shard::open(&fixture.index, ShardId(0)).unwrap(), page(8), page(SIDE * SIDE))
}

#[test]
fn a_long_trip_reads_a_corridor_and_stops_when_the_meter_says_so() {
    let (shard, first_page, everything) = long_trip();
    let read = |query, allowance| {
        let mut read = 0;
        let page = page(&shard, query, &mut |entries| {
            read += entries;
            read <= allowance
        });
        (page.is_ok(), read)
    };
    let [(_, corridor), (is_whole, area)] = [&first_page, &everything].map(|query| read(query, usize::MAX));
    assert!(is_whole && 3 * corridor < area, "{corridor} entries of {area}");

    let (is_whole, until_stopped) = read(&everything, area / 10);
    assert!(!is_whole && until_stopped < area / 8, "{until_stopped} entries of {area}");
}
