use super::*;
use crate::network::ShardId;
use crate::shard::{LookupError, Reply, Request};

struct NoShards;

impl Shards for NoShards {
    fn round(&self, _: &[(ShardId, Request)]) -> Result<Vec<Reply>, LookupError> {
        Err(LookupError::Interrupted)
    }
}

/// When searching and drawing end. All times are in milliseconds from the start of the call.
fn ends(time_limit: Option<u64>, deadline: Option<u64>) -> [u128; 2] {
    let call = Call::unhurried(&NoShards);
    let deadline = deadline.map(|millis| call.received + Duration::from_millis(millis));
    let time_limit = time_limit.map(Duration::from_millis);
    let schedule = Call { deadline, ..call }.schedule(&Limits::default(), time_limit);
    [schedule.search, schedule.drawing].map(|stage| (stage.deadline - call.received).as_millis())
}

#[test]
fn the_server_sets_the_default_and_the_cap() {
    assert_eq!(ends(None, None), [5_000, 6_000]);
    assert_eq!(ends(Some(20), None), [20, 1_020]);
    assert_eq!(ends(Some(u64::MAX), None), [30_000, 31_000]);
}

#[test]
fn a_deadline_leaves_time_to_deliver() {
    assert_eq!(ends(None, Some(400)), [300, 350]);
    assert_eq!(ends(Some(20_000), Some(10_000)), [9_000, 9_500]);
    assert_eq!(ends(Some(100), Some(60_000)), [100, 1_100]);
    assert_eq!(ends(None, Some(0)), [0, 0]);
}
