use std::thread;

use super::*;
use crate::api::Location;
use crate::api::find_routes_response::Event;
use crate::builder::testing::Fixture;
use crate::coordinator::Limits;
use crate::demo;
use crate::network::ShardId;
use crate::shard::{LocalShards, LookupError, Reply, Request, Shards};

fn errand() -> FindRoutesRequest {
    FindRoutesRequest {
        origin: Some(Location::place("station")),
        needs: vec![Need::any_of(["cafe"]), Need::any_of(["atm"])],
        ..Default::default()
    }
}

/// Each round uses up the allowance.
struct Slow<'a>(&'a LocalShards);

impl Shards for Slow<'_> {
    fn round(&self, requests: &[(ShardId, Request)]) -> Result<Vec<Reply>, LookupError> {
        thread::sleep(ALLOWANCE);
        self.0.round(requests)
    }
}

#[test]
fn a_trial_gives_the_whole_answer_or_nothing() {
    let town = Fixture::new(&demo::town(), 1);
    let coordinator = Coordinator::open(&town.index, Limits::default()).unwrap();
    let attempt =
        |shards| Trials::default().find_routes(Kind(1), &coordinator, &errand(), &Call::unhurried(shards));
    let slow = Slow(&town.shards);
    assert!(attempt(&slow).is_none());

    let mut expected = Vec::new();
    let collect = &mut |event| {
        expected.push(event);
        ControlFlow::Continue(())
    };
    coordinator.find_routes(&errand(), &Call::unhurried(&town.shards), collect).unwrap();
    // A busy machine may take the allowance away from some.
    let mut events = (0..1_000).find_map(|_| attempt(&town.shards)).unwrap().unwrap();
    assert!(
        matches!(events.pop().unwrap().event, Some(Event::Summary(summary)) if summary.lower_bound.is_none())
    );
    assert_eq!(events, expected[..expected.len() - 1]);
}

#[test]
fn a_kind_that_was_slow_is_not_tried_until_it_has_been_short_for_a_while() {
    let (trials, now) = (Trials::default(), Instant::now());
    trials.learn(Kind(3), 2 * ALLOWANCE);
    assert!(trials.is_worth_it(Kind(2), now));
    for _ in 0..PENALTY {
        assert!(!trials.is_worth_it(Kind(3), now));
        trials.learn(Kind(3), ALLOWANCE);
    }
    assert!(trials.is_worth_it(Kind(3), now));
}

#[test]
fn a_search_that_cannot_be_broken_off_is_never_tried() {
    assert!(Kind::of(&errand()).is_some());
    for request in [
        FindRoutesRequest { needs: vec![Need::text("something to eat")], ..errand() },
        FindRoutesRequest { needs: vec![Need::any_of(["cafe"]); MOST_PARTS + 1], ..errand() },
        FindRoutesRequest { include_geometry: true, ..errand() },
        FindRoutesRequest { time_limit: Some(Duration::from_millis(5).into()), ..errand() },
    ] {
        assert!(Kind::of(&request).is_none(), "{request:?}");
    }
}
