//! `korsp.shard.v1.ShardService`: one shard's batches, for the coordinators of its build.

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
use crate::shard::{self, Shard};
use crate::telemetry;

/// Twice what [`Work::PER_CALL`] lets batches take.
const MAX_REQUEST_BYTES: usize = 16 << 20;
/// Places that tie are all sent, so the work that a request seems to be does not bound its response.
const MAX_RESPONSE_BYTES: usize = 1 << 30;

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
        let weight = match work.size() {
            Size::Small => return answer(&self.shard, &batches, || false),
            Size::Medium => Weight::Ordinary,
            Size::Large => Weight::Heavy,
        };
        let turn = self.admission.admit(weight, deadline).await?;
        let (shard, (sender, receiver)) = (self.shard.clone(), oneshot::channel());
        spawn_work(move || {
            let response = answer(&shard, &batches, || sender.is_closed() || has_passed(deadline));
            drop(turn);
            let _ = sender.send(response);
        });
        receiver.await.map_err(|_| Status::internal("the shard failed; its log has the details"))?
    }
}

fn answer(
    shard: &Shard,
    batches: &[shard::Request],
    is_over: impl Fn() -> bool,
) -> Result<Response<AnswerResponse>, Status> {
    let (mut replies, mut bytes) = (Vec::with_capacity(batches.len()), 0);
    for batch in batches {
        if is_over() {
            return Err(Status::deadline_exceeded("the caller has stopped waiting"));
        }
        let reply = wire::encode_reply(&shard.answer(batch).map_err(invalid)?);
        bytes += reply.encoded_len();
        if bytes > MAX_RESPONSE_BYTES {
            return Err(Status::resource_exhausted("the response would be over 1 GiB"));
        }
        replies.push(reply);
    }
    Ok(Response::new(AnswerResponse { replies }))
}

fn invalid(error: impl ToString) -> Status {
    Status::invalid_argument(error.to_string())
}
