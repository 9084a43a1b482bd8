//! `korsp.shard.v1.ShardService`: one shard's batches, for the coordinators of its build.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use prost::Message;
use tokio::sync::{oneshot, watch};
use tonic::{Request, Response, Status};

use super::admission::{Admission, Weight, spawn_work};
use super::intake::Arrival;
use super::transport::Stage;
use super::{Capacity, Intake};
use crate::cluster::proto::shard_service_server::{ShardService, ShardServiceServer};
use crate::cluster::proto::{AnswerRequest, AnswerResponse, DescribeRequest, DescribeResponse, Partition};
use crate::cluster::{Size, Work, has_passed, proto, wire};
use crate::index::{Index, IndexError};
use crate::network::ShardId;
use crate::shard::{self, Meter, Shard, Unanswered};
use crate::telemetry;

/// Twice what [`Work::PER_CALL`] lets batches take.
const MAX_REQUEST_BYTES: usize = 16 << 20;
/// Places that tie are all sent, so the work that a request seems to be does not bound its response.
const MAX_RESPONSE_BYTES: usize = 1 << 30;
/// How many label entries a call that seems small may read before it has to take its turn after all.
const ENTRIES_WITHOUT_A_TURN: usize = 1 << 17;
const ENTRIES_BETWEEN_STOP_CHECKS: usize = 1 << 15;

pub struct Batches {
    shard: Arc<Shard>,
    partition: Partition,
    admission: Arc<Admission>,
    stage: watch::Receiver<Stage>,
}

impl Batches {
    pub fn open(
        index: &Index,
        id: ShardId,
        capacity: &Capacity,
        stage: watch::Receiver<Stage>,
    ) -> Result<Self, IndexError> {
        // Each refusal here wastes a search that is under way, and the coordinators have shed their excess.
        let capacity = &Capacity { queue_target: capacity.queue_timeout, ..*capacity };
        Ok(Self {
            shard: Arc::new(Shard::open(index, id)?),
            partition: Partition::new(&index.manifest.build_id, id),
            admission: Arc::new(Admission::new(capacity)),
            stage,
        })
    }

    /// It refuses nothing on the headers for want of a turn, as small calls need none.
    pub fn intake(capacity: &Capacity) -> Intake {
        Intake::new(proto::DESCRIPTORS, MAX_REQUEST_BYTES, capacity, None)
    }

    /// Has the process's metrics describe this service.
    pub fn export_metrics(&self) {
        let (admission, build_id) = (self.admission.clone(), self.partition.build_id.clone());
        telemetry::watch_load(move || admission.load());
        telemetry::watch_build(move || build_id.clone());
    }

    pub fn into_service(self) -> ShardServiceServer<Self> {
        ShardServiceServer::new(self).max_decoding_message_size(MAX_REQUEST_BYTES)
    }
}

#[tonic::async_trait]
impl ShardService for Batches {
    async fn describe(&self, _: Request<DescribeRequest>) -> Result<Response<DescribeResponse>, Status> {
        let partition = Some(self.partition.clone());
        Ok(Response::new(DescribeResponse { partition, draining: *self.stage.borrow() >= Stage::Draining }))
    }

    async fn answer(&self, request: Request<AnswerRequest>) -> Result<Response<AnswerResponse>, Status> {
        let deadline = Arrival::deadline_of(&request)?;
        // The extensions count the request against the buffers, for as long as they are kept.
        let (_, _extensions, request) = request.into_parts();
        // Another process may have taken this address since the coordinator last probed it.
        if request.partition.as_ref() != Some(&self.partition) {
            let Partition { build_id, shard, release } = &self.partition;
            let held =
                format!("the process holds shard {shard} of build {build_id}, and runs korsp {release}");
            return Err(Status::failed_precondition(held));
        }
        let batches: Result<Vec<_>, _> = request.batches.into_iter().map(wire::decode_batch).collect();
        let batches = batches.map_err(invalid)?;
        let work: Work = batches.iter().map(Work::of).sum();
        if batches.len() > 1 && work > Work::PER_CALL {
            return Err(invalid("batches: too much work for one call"));
        }
        // Only reading tells how much a page reads: a long trip's first one asks for little, too.
        if work.size() == Size::Small
            && let Some(response) = answer(&self.shard, &batches, &mut allowance(ENTRIES_WITHOUT_A_TURN))?
        {
            return Ok(Response::new(response));
        }
        let weight = if work.size() == Size::Large { Weight::Heavy } else { Weight::Ordinary };
        let turn = self.admission.admit(weight, deadline).await?;
        let (shard, (sender, receiver)) = (self.shard.clone(), oneshot::channel());
        spawn_work(move || {
            let response =
                answer(&shard, &batches, &mut until(|| sender.is_closed() || has_passed(deadline)));
            drop(turn);
            let _ = sender.send(response);
        });
        let response =
            receiver.await.map_err(|_| Status::internal("the shard failed; its log has the details"))??;
        response.map(Response::new).ok_or_else(|| Status::deadline_exceeded("the caller has stopped waiting"))
    }
}

/// `None` if the meter stopped the work.
fn answer(shard: &Shard, batches: &[shard::Request], meter: Meter) -> Result<Option<AnswerResponse>, Status> {
    let (mut replies, mut bytes) = (Vec::with_capacity(batches.len()), 0);
    for batch in batches {
        let reply = match shard.answer(batch, meter) {
            Ok(reply) => wire::encode_reply(&reply),
            Err(Unanswered::Stopped) => return Ok(None),
            Err(Unanswered::Invalid(error)) => return Err(invalid(error)),
        };
        bytes += reply.encoded_len();
        if bytes > MAX_RESPONSE_BYTES {
            return Err(Status::resource_exhausted("the response would be over 1 GiB"));
        }
        replies.push(reply);
    }
    Ok(Some(AnswerResponse { replies }))
}

/// A meter that stops once more than `entries` are read.
fn allowance(entries: usize) -> impl FnMut(usize) -> bool {
    let mut read = 0;
    move |more| {
        read += more;
        read <= entries
    }
}

/// A meter that asks `is_over` at the start, and then now and again.
fn until(is_over: impl Fn() -> bool) -> impl FnMut(usize) -> bool {
    let mut unchecked = ENTRIES_BETWEEN_STOP_CHECKS;
    move |more| {
        unchecked += more;
        if unchecked < ENTRIES_BETWEEN_STOP_CHECKS {
            return true;
        }
        unchecked = 0;
        !is_over()
    }
}

fn invalid(error: impl ToString) -> Status {
    Status::invalid_argument(error.to_string())
}
