//! A running server: its services, and the stages by which it starts and stops.

use std::convert::Infallible;
use std::time::Duration;

use anyhow::Result;
use axum::middleware::map_response;
use axum::{Extension, Router};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tonic::body::Body;
use tonic::codec::CompressionEncoding::Gzip;
use tonic::server::NamedService;
use tonic_health::pb::health_server::HealthServer;
use tower::Service;
use tracing::{info, warn};

use super::health::Health;
use super::intake::{Gate, MAX_PROBE_BYTES};
use super::shard::Batches;
use super::transport::{Protocol, Site, Stage};
use super::{Capacity, Intake, Listener, Routes, Signals, refusal};
use crate::api::route_service_server::RouteServiceServer;
use crate::cluster::{self, Cluster};
use crate::index::Index;
use crate::network::ShardId;
use crate::{api, telemetry};

/// How a server stops, stage by stage.
#[derive(Clone, Copy, Debug)]
pub struct Drain {
    /// How long it stays ready, while it has its gRPC clients reconnect and so look its name up again.
    pub handover: Duration,
    /// How long it goes on taking calls after failing readiness, for its callers to notice.
    pub delay: Duration,
    /// How long it then waits for the calls that are running.
    pub timeout: Duration,
}

impl Default for Drain {
    fn default() -> Self {
        Self { handover: Duration::ZERO, delay: Duration::ZERO, timeout: Duration::from_secs(10) }
    }
}

/// Dropping it closes its listeners and connections at once.
pub struct Server {
    listeners: JoinSet<()>,
    _start: JoinSet<()>,
    stage: watch::Sender<Stage>,
    intake: Intake,
}

impl Server {
    /// Serves one shard of the index.
    pub async fn shard(listener: Listener, index: &Index, id: ShardId, capacity: &Capacity) -> Result<Self> {
        let stage = watch::Sender::new(Stage::Starting);
        let batches = Batches::open(index, id, capacity, stage.subscribe())?;
        batches.export_metrics();
        let mut server = Self::new(stage, Batches::intake(capacity), None);
        server.serve_grpc(listener, batches.into_service(), cluster::proto::DESCRIPTORS);
        Ok(server)
    }

    /// Serves the public API. With remote shards, it is ready once it has reached every one.
    pub async fn routes(listener: Listener, routes: Routes) -> Self {
        routes.export_metrics();
        let mut server = Self::new(watch::Sender::new(Stage::Starting), routes.intake(), routes.cluster());
        server.serve_grpc(listener, RouteServiceServer::new(routes), api::DESCRIPTORS);
        server
    }

    /// A shard that is lost later does not undo readiness: that would take every coordinator out of
    /// service, though they can still answer the queries that do not need it.
    fn new(stage: watch::Sender<Stage>, intake: Intake, awaited: Option<Cluster>) -> Self {
        intake.export_metrics();
        let become_ready = |stage: &watch::Sender<Stage>| {
            stage.send_modify(|stage| *stage = Stage::Ready.max(*stage));
            info!("ready");
        };
        let mut start = JoinSet::new();
        match awaited {
            None => become_ready(&stage),
            Some(cluster) => {
                let stage = stage.clone();
                start.spawn(async move {
                    cluster.complete().await;
                    become_ready(&stage);
                });
            }
        }
        Self { listeners: JoinSet::new(), _start: start, stage, intake }
    }

    fn serve_grpc<S>(&mut self, listener: Listener, service: S, descriptors: &[u8])
    where
        S: Service<http::Request<Body>, Response = http::Response<Body>, Error = Infallible, Future: Send>,
        S: NamedService + Clone + Send + Sync + 'static,
    {
        let health = HealthServer::new(Health { service: S::NAME, stage: self.stage.subscribe() });
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(descriptors)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let v1 = reflection().build_v1().expect("the descriptors are compiled in");
        let v1alpha = reflection().build_v1alpha().expect("the descriptors are compiled in");
        // Reflection's requests are streams, which cannot be read ahead as a gate does.
        let services = tonic::service::Routes::new(Gate::new(service, self.intake.clone()))
            .add_service(Gate::new(health, self.intake.for_health()))
            .add_service(v1.accept_compressed(Gzip).max_decoding_message_size(MAX_PROBE_BYTES))
            .add_service(v1alpha.accept_compressed(Gzip).max_decoding_message_size(MAX_PROBE_BYTES));
        self.serve(
            listener,
            Protocol::Grpc,
            services.into_axum_router().layer(telemetry::RpcLayer::server()),
        );
    }

    /// Serves plain HTTP routes on another listener, for as long as this server runs. Their requests have
    /// the server's [`Intake`] as an extension.
    pub fn also(&mut self, listener: Listener, router: Router) {
        self.serve(
            listener,
            Protocol::Http,
            router.layer((Extension(self.intake.clone()), map_response(refusal::add_retry_after))),
        );
    }

    fn serve(&mut self, listener: Listener, protocol: Protocol, router: Router) {
        self.listeners.spawn(listener.serve(Site {
            protocol,
            // Giving a router its state builds its routes now, and not for each request.
            router: router.with_state(()),
            stage: self.stage.subscribe(),
            buffers: self.intake.buffers().clone(),
            stall_timeout: self.intake.stall_timeout(),
        }));
    }

    /// Waits until the health check first says SERVING.
    pub async fn ready(&self) {
        Stage::Ready.reached(self.stage.subscribe()).await;
    }

    /// Tells, at any later time, whether the health check says SERVING.
    pub fn readiness(&self) -> impl Fn() -> bool + Clone + Send + Sync + use<> {
        let stage = self.stage.subscribe();
        move || stage.borrow().is_ready()
    }

    /// Serves until SIGTERM or SIGINT, and then drains, unless another of them cuts that short.
    pub async fn until_stopped(mut self, mut signals: Signals, drain: &Drain, mut on_hangup: impl FnMut()) {
        signals.stop(&mut on_hangup).await;
        info!(handover = ?drain.handover, delay = ?drain.delay, timeout = ?drain.timeout, "draining");
        tokio::select! {
            () = self.drain(drain) => {}
            () = signals.stop(|| {}) => warn!("told to stop again; cutting off the calls that are running"),
        }
    }

    async fn drain(&mut self, drain: &Drain) {
        // A server that never got ready has no clients to hand over.
        if !drain.handover.is_zero() && self.stage.borrow().is_ready() {
            self.stage.send_replace(Stage::HandingOver);
            sleep(drain.handover).await;
        }
        self.stage.send_replace(Stage::Draining);
        sleep(drain.delay).await;
        self.stage.send_replace(Stage::Closing);
        let finished = async { while self.listeners.join_next().await.is_some() {} };
        match timeout(drain.timeout, finished).await {
            Ok(()) => info!("drained"),
            Err(_) => warn!("the drain timeout has passed; cutting off the calls that are running"),
        }
    }
}
