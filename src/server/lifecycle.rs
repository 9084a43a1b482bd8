//! A running server: its services, what its health check says, and how it stops.

use std::convert::Infallible;
use std::time::Duration;

use anyhow::Result;
use axum::Router;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tonic::body::Body;
use tonic::server::NamedService;
use tonic_health::ServingStatus::{self, NotServing, Serving};
use tonic_health::server::{HealthReporter, health_reporter};
use tower::Service;
use tracing::{info, warn};

use super::shard::Batches;
use super::{Capacity, Listener, Routes};
use crate::api::route_service_server::RouteServiceServer;
use crate::cluster::{self, Cluster};
use crate::index::Index;
use crate::network::ShardId;
use crate::{api, telemetry};

/// The health check under this name passes for as long as the process answers, ready or not.
pub const LIVENESS: &str = "liveness";

/// For the public API. The largest matrix fits, with ids of up to 200 bytes.
pub const MAX_REQUEST_BYTES: usize = 2 << 20;

/// How a server stops.
#[derive(Clone, Copy, Debug)]
pub struct Drain {
    /// How long it goes on taking calls after failing readiness, for its callers to notice.
    pub delay: Duration,
    /// How long it then waits for the calls that are running.
    pub timeout: Duration,
}

impl Default for Drain {
    fn default() -> Self {
        Self { delay: Duration::ZERO, timeout: Duration::from_secs(10) }
    }
}

/// Dropping it closes its listeners and connections at once.
pub struct Server {
    listeners: JoinSet<()>,
    _health: JoinSet<()>,
    phases: Phases,
}

/// Each is cancelled when the server reaches it.
#[derive(Clone, Default)]
struct Phases {
    ready: CancellationToken,
    draining: CancellationToken,
    closing: CancellationToken,
}

impl Server {
    /// Serves one shard of the index.
    pub async fn shard(listener: Listener, index: &Index, id: ShardId, capacity: &Capacity) -> Result<Self> {
        let phases = Phases::default();
        let batches = Batches::open(index, id, capacity, phases.draining.clone())?;
        batches.export_metrics();
        Ok(Self::start(listener, batches.into_service(), cluster::proto::DESCRIPTORS, None, phases).await)
    }

    /// Serves the public API. With remote shards, it is ready once it has reached every one.
    pub async fn routes(listener: Listener, routes: Routes) -> Self {
        routes.export_metrics();
        let cluster = routes.cluster();
        let service = RouteServiceServer::new(routes).max_decoding_message_size(MAX_REQUEST_BYTES);
        Self::start(listener, service, api::DESCRIPTORS, cluster, Phases::default()).await
    }

    async fn start<S>(
        listener: Listener,
        service: S,
        descriptors: &[u8],
        awaited: Option<Cluster>,
        phases: Phases,
    ) -> Self
    where
        S: Service<http::Request<Body>, Response = http::Response<Body>, Error = Infallible, Future: Send>,
        S: NamedService + Clone + Send + Sync + 'static,
    {
        let (reporter, health_service) = health_reporter();
        reporter.set_service_status(LIVENESS, Serving).await;
        let readiness = Readiness { reporter, names: ["", S::NAME] };
        readiness.set(if awaited.is_some() { NotServing } else { Serving }).await;
        let mut health = JoinSet::new();
        health.spawn(readiness.follow(awaited, phases.clone()));

        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(descriptors)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let services = tonic::service::Routes::new(service)
            .add_service(health_service)
            .add_service(reflection().build_v1().expect("the descriptors are compiled in"))
            .add_service(reflection().build_v1alpha().expect("the descriptors are compiled in"));

        let mut server = Self { listeners: JoinSet::new(), _health: health, phases };
        server.also(listener, services.into_axum_router().layer(telemetry::RpcLayer::server()));
        server
    }

    /// Serves plain HTTP routes on another listener, for as long as this server runs.
    pub fn also(&mut self, listener: Listener, router: Router) {
        // Giving a router its state builds its routes now, and not for each request.
        self.listeners.spawn(listener.serve(router.with_state(()), self.phases.closing.clone()));
    }

    /// Waits until the health check first says SERVING.
    pub async fn ready(&self) {
        self.phases.ready.cancelled().await;
    }

    /// Serves until SIGTERM or SIGINT, and then drains, unless another of them cuts that short.
    pub async fn until_stopped(mut self, mut signals: Signals, drain: &Drain, mut on_hangup: impl FnMut()) {
        signals.stop(&mut on_hangup).await;
        info!(delay = ?drain.delay, timeout = ?drain.timeout, "draining");
        tokio::select! {
            () = self.drain(drain) => {}
            () = signals.stop(|| {}) => warn!("told to stop again; cutting off the calls that are running"),
        }
    }

    async fn drain(&mut self, drain: &Drain) {
        self.phases.draining.cancel();
        sleep(drain.delay).await;
        self.phases.closing.cancel();
        let finished = async { while self.listeners.join_next().await.is_some() {} };
        match timeout(drain.timeout, finished).await {
            Ok(()) => info!("drained"),
            Err(_) => warn!("the drain timeout has passed; cutting off the calls that are running"),
        }
    }
}

struct Readiness {
    reporter: HealthReporter,
    /// The server as a whole, and its one service.
    names: [&'static str; 2],
}

impl Readiness {
    async fn set(&self, status: ServingStatus) {
        for name in self.names {
            self.reporter.set_service_status(name, status).await;
        }
    }

    /// A shard that is lost later changes nothing here: it would take every coordinator out of service,
    /// though they can still answer the queries that do not need it.
    async fn follow(mut self, awaited: Option<Cluster>, phases: Phases) {
        let become_ready = async {
            if let Some(cluster) = awaited {
                cluster.complete().await;
                self.set(Serving).await;
            }
            info!("ready");
            phases.ready.cancel();
        };
        phases.draining.run_until_cancelled(become_ready).await;
        phases.draining.cancelled().await;
        self.set(NotServing).await;
        phases.closing.cancelled().await;
        // This ends the streams of health watchers, which would otherwise hold up the drain.
        for name in self.names.into_iter().chain([LIVENESS]) {
            self.reporter.clear_service_status(name).await;
        }
    }
}

/// The signals that a server heeds. Once this exists they no longer end the process by themselves.
pub struct Signals {
    terminate: Signal,
    interrupt: Signal,
    hangup: Signal,
}

impl Signals {
    pub fn new() -> Result<Self> {
        Ok(Self {
            terminate: signal(SignalKind::terminate())?,
            interrupt: signal(SignalKind::interrupt())?,
            hangup: signal(SignalKind::hangup())?,
        })
    }

    async fn stop(&mut self, mut on_hangup: impl FnMut()) {
        loop {
            tokio::select! {
                _ = self.terminate.recv() => return,
                _ = self.interrupt.recv() => return,
                _ = self.hangup.recv() => on_hangup(),
            }
        }
    }
}
