use std::sync::Arc;

use super::*;
use crate::builder::testing::Fixture;
use crate::labels::{Direction, Labels};
use crate::network::testing::{edge, network};
use crate::network::{KeywordId, ShardId, UNREACHABLE, VertexId};

/// A line of 300 vertices, one step apart, with a cafe on each.
fn avenue(shards: usize) -> Fixture {
    let edges = (0..299).map(|at| edge(at, at + 1, 1, Some(1))).collect();
    Fixture::new(&network(300, edges, (0..300).map(|at| (at, vec!["cafe".to_owned()]))), shards)
}

fn cafes(fixture: &Fixture, origin: usize, from: u32, count: u32) -> PlaceQuery {
    PlaceQuery {
        ends: fixture.ends(origin, None),
        needs: Arc::new([vec![KeywordId(0)]]),
        cursors: vec![Cursor { need: 0, from, count }],
        below: UNREACHABLE,
        labels_below: Some(UNREACHABLE),
        is_backward: false,
    }
}

#[test]
fn a_page_holds_the_next_nearest_and_those_that_tie() {
    let fixture = avenue(1);
    let pages = fixture.lookup().places(&[(ShardId(0), cafes(&fixture, 100, 3, 3))]).unwrap();
    let mut places: Vec<_> = pages[0].places.iter().map(|offer| offer.place.0).collect();
    places.sort_unstable();
    assert_eq!((places, &pages[0].horizons), (vec![96, 97, 103, 104], &vec![5]));
}

#[test]
fn the_map_gives_each_shards_distance() {
    let fixture = avenue(4);
    let least = fixture.map.least_detours(&fixture.ends(0, None), false);
    for (shard, least) in least.into_iter().enumerate() {
        let first = (0..300).find(|&name| fixture.map.owner(fixture.vertex(name)).index() == shard);
        assert_eq!(first, Some(least as usize));
    }
}

#[test]
fn a_shard_refuses_bad_requests_by_field() {
    let fixture = avenue(2);
    let shard = Shard::open(&fixture.index, ShardId(0)).unwrap();
    let good = cafes(&fixture, 0, 0, 1);
    let label = |hubs_then_costs: Vec<u32>| {
        Arc::new(Labels::from_parts(vec![0, hubs_then_costs.len() as u32 / 2], hubs_then_costs).unwrap())
    };
    let places = |change: &dyn Fn(&mut PlaceQuery)| {
        let mut query = good.clone();
        change(&mut query);
        Request::Places(query)
    };
    for (request, field) in [
        (Request::Labels(vec![(VertexId(299), Direction::Out)]), "vertices"),
        (Request::Labels(vec![(VertexId(0), Direction::Out); 70_000]), "vertices"),
        (Request::Distances { sources: label(vec![300, 0]), targets: vec![VertexId(0)] }, "sources"),
        (Request::Distances { sources: good.ends.clone(), targets: vec![VertexId(299)] }, "targets"),
        (places(&|query| query.ends = Arc::default()), "ends"),
        (places(&|query| query.ends = label(vec![2, 1, 0, 0])), "ends"),
        (places(&|query| query.ends = label(vec![0, u32::MAX])), "ends"),
        (places(&|query| query.below = u32::MAX), "below"),
        (places(&|query| query.needs = Arc::new([vec![KeywordId(1)]])), "needs"),
        (places(&|query| query.cursors[0].need = 40), "cursors"),
        (places(&|query| query.cursors[0].count = 0), "cursors"),
    ] {
        let error = shard.answer(&request, &mut |_| true).unwrap_err().to_string();
        assert!(error.starts_with(field), "{error}");
    }
    assert!(shard.answer(&Request::Places(good), &mut |_| true).is_ok());
}

#[test]
fn a_reply_that_does_not_fit_is_an_error() {
    let fixture = avenue(1);
    let request = Request::Places(cafes(&fixture, 100, 0, 5));
    let Ok(Reply::Places(good)) =
        Shard::open(&fixture.index, ShardId(0)).unwrap().answer(&request, &mut |_| true)
    else {
        panic!("a good request was refused");
    };
    let fits = |change: &dyn Fn(&mut PlacePage)| {
        let mut page = good.clone();
        change(&mut page);
        validate::reply_fits(fixture.map.contents(), &request, &Reply::Places(page))
    };
    assert!(fits(&|_| ()));
    assert!(!fits(&|page| page.horizons[0] = 0));
    assert!(!fits(&|page| page.places[0].site = 99));
    assert!(!fits(&|page| page.places[0].needs = super::NeedSet::of(1)));
    assert!(!fits(&|page| page.labels = Labels::default()));
}
