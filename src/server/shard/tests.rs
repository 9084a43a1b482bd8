use std::cell::Cell;

use tonic::Code;

use super::*;
use crate::builder::testing::Fixture;
use crate::network::UNREACHABLE;
use crate::network::testing::{edge, network};
use crate::shard::{Cursor, PlaceQuery};

/// The cafés are all equally near, so a page that asks for one reads every one.
const CAFES: u32 = 2_000;

#[tokio::test]
async fn a_call_that_seems_small_but_reads_much_takes_a_turn() {
    let roads = (1..=CAFES).map(|cafe| edge(0, cafe, 1, Some(1))).collect();
    let cafes = (1..=CAFES).map(|cafe| (cafe, vec!["cafe".to_owned()]));
    let fixture = Fixture::new(&network(CAFES + 1, roads, cafes), 1);
    let page = shard::Request::Places(PlaceQuery {
        ends: fixture.ends(0, None),
        is_backward: false,
        needs: [vec![fixture.keyword("cafe").unwrap()]].into(),
        cursors: vec![Cursor { need: 0, from: 0, count: 1 }],
        below: UNREACHABLE,
        labels_below: None,
    });
    let capacity = Capacity { max_calls: 1, max_queued: 0, ..Capacity::default() };
    let service =
        Batches::open(&fixture.index, ShardId(0), &capacity, watch::channel(Stage::Ready).1).unwrap();
    let ask = async |pages| {
        assert_eq!((0..pages).map(|_| Work::of(&page)).sum::<Work>().size(), Size::Small);
        let request = wire::encode_request(service.partition.clone(), vec![&page; pages]);
        let response = service.answer(Request::new(request)).await;
        response.map(|response| response.into_inner().replies.len()).map_err(|status| status.code())
    };

    assert_eq!(ask(50).await, Ok(50));
    let _only_turn = service.admission.admit(Weight::Ordinary, None).await.unwrap();
    assert_eq!(ask(1).await, Ok(1));
    assert_eq!(ask(50).await, Err(Code::ResourceExhausted));
}

#[test]
fn work_ends_soon_after_its_caller_has_left() {
    let has_left = Cell::new(false);
    let mut meter = until(|| has_left.get());
    assert!((0..1_000).all(|_| meter(100)));
    has_left.set(true);
    assert!(!(0..ENTRIES_BETWEEN_STOP_CHECKS).all(|_| meter(1)));
    assert!(!until(|| true)(1), "work that nobody waits for does not start");
}
