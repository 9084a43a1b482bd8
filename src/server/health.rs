//! `grpc.health.v1.Health`. tonic's own fails a `Watch` of an unknown service, which the protocol forbids.

use futures_util::StreamExt;
use futures_util::stream::{self, BoxStream};
use tokio::sync::watch;
use tonic::{Request, Response, Status};
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, HealthCheckResponse, health_server};

use super::transport::Stage;

/// The health check under this name passes for as long as the process answers, ready or not.
pub const LIVENESS: &str = "liveness";

#[derive(Clone)]
pub struct Health {
    /// The server's one service, whose health is that of the whole.
    pub service: &'static str,
    pub stage: watch::Receiver<Stage>,
}

impl Health {
    fn status(&self, service: &str, stage: Stage) -> ServingStatus {
        match service {
            LIVENESS => ServingStatus::Serving,
            _ if !service.is_empty() && service != self.service => ServingStatus::ServiceUnknown,
            _ if stage.is_ready() => ServingStatus::Serving,
            _ => ServingStatus::NotServing,
        }
    }
}

#[tonic::async_trait]
impl health_server::Health for Health {
    type WatchStream = BoxStream<'static, Result<HealthCheckResponse, Status>>;

    async fn check(
        &self,
        request: Request<HealthCheckRequest>,
    ) -> Result<Response<HealthCheckResponse>, Status> {
        match self.status(&request.get_ref().service, *self.stage.borrow()) {
            ServingStatus::ServiceUnknown => Err(Status::not_found("there is no such service")),
            status => Ok(Response::new(HealthCheckResponse { status: status.into() })),
        }
    }

    /// Sends the status and each change of it, and ends when the server closes.
    async fn watch(
        &self,
        request: Request<HealthCheckRequest>,
    ) -> Result<Response<Self::WatchStream>, Status> {
        let watcher = Watcher { health: self.clone(), service: request.into_inner().service, told: None };
        let changes = stream::unfold(watcher, async |mut watcher| {
            let status = watcher.next_status().await?;
            Some((Ok(HealthCheckResponse { status: status.into() }), watcher))
        });
        Ok(Response::new(changes.boxed()))
    }
}

struct Watcher {
    health: Health,
    service: String,
    told: Option<ServingStatus>,
}

impl Watcher {
    async fn next_status(&mut self) -> Option<ServingStatus> {
        loop {
            let stage = *self.health.stage.borrow_and_update();
            let status = self.health.status(&self.service, stage);
            if self.told.replace(status) != Some(status) {
                return Some(status);
            }
            if stage == Stage::Closing {
                return None;
            }
            self.health.stage.changed().await.ok()?;
        }
    }
}
