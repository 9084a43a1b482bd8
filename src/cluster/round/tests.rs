use super::*;
use crate::labels::Direction;
use crate::network::VertexId;

#[test]
fn a_shard_gets_one_call_unless_that_would_be_too_much_work() {
    let labels = |shard, count| (ShardId(shard), Request::Labels(vec![(VertexId(0), Direction::In); count]));
    let round = [labels(1, 1), labels(0, 1), labels(1, 70_000), labels(1, 70_000), labels(0, 1)];
    let calls: Vec<_> = bundle(&round).into_iter().map(|bundle| (bundle.shard.0, bundle.positions)).collect();
    assert_eq!(calls, [(1, vec![0, 2]), (0, vec![1, 4]), (1, vec![3])]);
}
