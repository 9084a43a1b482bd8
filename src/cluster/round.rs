//! [`Shards`] over RPCs: a round becomes one call to each shard concerned, all made at once.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use futures_util::future::try_join_all;
use tokio::task::AbortHandle;
use tracing::Instrument;

use super::proto::AnswerResponse;
use super::remote::{Call, Cluster, has_passed};
use super::{Work, wire};
use crate::network::ShardId;
use crate::shard::{LookupError, Reply, Request, Shards};

/// How often a search that waits for shards looks whether it is still wanted.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// The shards as one query sees them. Its rounds block, so keep it off the runtime's workers.
pub struct RemoteShards<'a> {
    pub cluster: &'a Cluster,
    pub deadline: Option<Instant>,
    pub cancelled: &'a dyn Fn() -> bool,
}

/// The batches of a round that travel in one call.
struct Bundle {
    shard: ShardId,
    /// Where each stands in the round.
    positions: Vec<usize>,
    work: Work,
}

impl Shards for RemoteShards<'_> {
    fn round(&self, requests: &[(ShardId, Request)]) -> Result<Vec<Reply>, LookupError> {
        let bundles = bundle(requests);
        let call = |bundle: &Bundle| Call {
            shard: bundle.shard,
            message: wire::encode_request(
                self.cluster.partition(bundle.shard),
                bundle.positions.iter().map(|&position| &requests[position].1),
            ),
            size: bundle.work.size(),
            deadline: self.deadline,
        };
        let responses = self.make(bundles.iter().map(call).collect())?;

        let mut replies = Vec::with_capacity(requests.len());
        for (Bundle { shard, positions, .. }, response) in bundles.into_iter().zip(responses) {
            let decoded = wire::decode_response(response, positions.len())
                .map_err(|error| LookupError::Malformed { shard, cause: error.to_string() })?;
            replies.extend(positions.into_iter().zip(decoded));
        }
        replies.sort_by_key(|&(position, _)| position);
        Ok(replies.into_iter().map(|(_, reply)| reply).collect())
    }
}

impl RemoteShards<'_> {
    fn make(&self, calls: Vec<Call>) -> Result<Vec<AnswerResponse>, LookupError> {
        // One task makes all the calls, so this thread wakes the runtime once and is woken once.
        let (sender, receiver) = mpsc::sync_channel(1);
        let cluster = self.cluster.clone();
        let task = async move {
            let _ = sender.send(try_join_all(calls.into_iter().map(|call| cluster.call(call))).await);
        };
        let _task = AbortOnDrop(self.cluster.runtime().spawn(task.in_current_span()).abort_handle());
        loop {
            match receiver.recv_timeout(POLL_INTERVAL) {
                Ok(responses) => return responses,
                Err(RecvTimeoutError::Timeout) if !(self.cancelled)() && !has_passed(self.deadline) => {}
                Err(_) => return Err(LookupError::Interrupted),
            }
        }
    }
}

fn bundle(requests: &[(ShardId, Request)]) -> Vec<Bundle> {
    let mut bundles = Vec::<Bundle>::new();
    for (position, &(shard, ref request)) in requests.iter().enumerate() {
        let work = Work::of(request);
        match bundles.iter_mut().rfind(|bundle| bundle.shard == shard) {
            Some(bundle) if bundle.work + work <= Work::PER_CALL => {
                bundle.positions.push(position);
                bundle.work = bundle.work + work;
            }
            _ => bundles.push(Bundle { shard, positions: vec![position], work }),
        }
    }
    bundles
}

/// Resets the calls of a round that nobody waits for any more, which tells the shards to drop them.
struct AbortOnDrop(AbortHandle);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

#[cfg(test)]
mod tests;
