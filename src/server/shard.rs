//! `korsp.shard.v1.ShardService`: one shard's batches, for the coordinators of its build.

use std::sync::Arc;
use std::time::Instant;

use tokio::sync::oneshot;
use tokio_util::sync::CancellationToken;
use tonic::{Request, Response, Status};

use super::admission::{self, Admission, Capacity, Weight, spawn_work};
use crate::cluster::proto::shard_service_server::{ShardService, ShardServiceServer};
use crate::cluster::proto::{AnswerRequest, AnswerResponse, DescribeRequest, DescribeResponse, Partition};
use crate::cluster::{BatchSize, wire};
use crate::index::{Index, IndexError};
use crate::network::ShardId;
use crate::shard::{self, Shard};
use crate::telemetry;

/// Room for the labels of the 5,000 sources of a matrix, even on a dense graph.
const MAX_REQUEST_BYTES: usize = 64 << 20;

pub struct Batches {
    shard: Arc<Shard>,
    partition: Partition,
    admission: Arc<Admission>,
    draining: CancellationToken,
}

impl Batches {
    pub fn open(
        index: &Index,
        id: ShardId,
        capacity: &Capacity,
        draining: CancellationToken,
    ) -> Result<Self, IndexError> {
        Ok(Self {
            shard: Arc::new(Shard::open(index, id)?),
            partition: Partition { build_id: index.manifest.build_id.clone(), shard: id.0 },
            admission: Arc::new(Admission::new(capacity)),
            draining,
        })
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
        Ok(Response::new(DescribeResponse { partition, draining: self.draining.is_cancelled() }))
    }

    async fn answer(&self, request: Request<AnswerRequest>) -> Result<Response<AnswerResponse>, Status> {
        let deadline = admission::deadline(request.metadata(), Instant::now())?;
        let request = request.into_inner();
        // Another process may have taken this address since the coordinator last probed it.
        if request.partition.as_ref() != Some(&self.partition) {
            let Partition { build_id, shard } = &self.partition;
            return Err(Status::failed_precondition(format!(
                "the process holds shard {shard} of build {build_id}"
            )));
        }
        let batch = wire::decode_request(request).map_err(invalid)?;
        let weight = match BatchSize::of(&batch) {
            BatchSize::Small => return answer(&self.shard, &batch),
            BatchSize::Medium => Weight::Ordinary,
            BatchSize::Large => Weight::Heavy,
        };
        let turn = self.admission.admit(weight, deadline).await?;
        let (shard, (sender, receiver)) = (self.shard.clone(), oneshot::channel());
        spawn_work(move || {
            let response = answer(&shard, &batch);
            drop(turn);
            let _ = sender.send(response);
        });
        receiver.await.map_err(|_| Status::internal("the shard failed; its log has the details"))?
    }
}

fn answer(shard: &Shard, batch: &shard::Request) -> Result<Response<AnswerResponse>, Status> {
    Ok(Response::new(wire::encode_reply(&shard.answer(batch).map_err(invalid)?)))
}

fn invalid(error: impl ToString) -> Status {
    Status::invalid_argument(error.to_string())
}
