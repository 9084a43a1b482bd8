//! The commands that run a server, and the one that probes it.

mod cors;
mod flags;
mod health;

use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::Result;
use futures_util::future::OptionFuture;
use tracing::{error, info, warn};

use crate::cluster::Cluster;
use crate::index::Index;
use crate::network::ShardId;
use crate::server::{Acceptor, Drain, Listener, Routes, Server, Signals};
use crate::{telemetry, web};
use flags::{Common, Peers, Public};

/// For what blocks besides calls, such as resolving names.
const SPARE_THREADS: usize = 64;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Serve an index from one process; SIGHUP loads it anew
    Serve {
        #[command(flatten)]
        public: Public,
        #[command(flatten)]
        common: Common,
    },
    /// Serve one shard of an index to coordinators
    Shard {
        /// Which shard, from 0
        #[arg(long, env = "KORSP_SHARD", value_name = "NUMBER")]
        shard: u32,
        #[command(flatten)]
        common: Common,
    },
    /// Serve queries, with the labels in shard processes
    Coordinator {
        #[command(flatten)]
        peers: Peers,
        #[command(flatten)]
        public: Public,
        #[command(flatten)]
        common: Common,
    },
    /// Ask a server's health check, and exit with 0 only if it is SERVING
    Health(health::Args),
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Serve { public, common } => host(&common, "serve", common.drain(), async |host| {
            let routes = Routes::local(&host.index, public.limits()?, &public.capacity(&common))?;
            let reload = reloader(routes.clone(), common.index.clone());
            Ok((host.serve_routes(routes, &public).await?, reload))
        }),
        Command::Shard { shard, common } => {
            let drain = Drain { handover: Duration::ZERO, ..common.drain() };
            host(&common, "shard", drain, async |host| {
                let listener = host.listen("gRPC", &common.listen).await?;
                let server = Server::shard(listener, &host.index, ShardId(shard), &common.capacity()).await?;
                Ok((server, refuse_to_reload))
            })
        }
        Command::Coordinator { peers, public, common } => {
            host(&common, "coordinator", common.drain(), async |host| {
                let cluster = Cluster::join(&host.index.manifest, peers.settings()?)?;
                let routes =
                    Routes::remote(&host.index, public.limits()?, &public.capacity(&common), cluster)?;
                Ok((host.serve_routes(routes, &public).await?, refuse_to_reload))
            })
        }
        Command::Health(args) => health::run(args),
    }
}

/// What a server of any role starts from.
struct Host<'a> {
    common: &'a Common,
    index: Index,
    tls: Option<Acceptor>,
}

impl Host<'_> {
    async fn listen(&self, protocol: &str, address: impl std::fmt::Display) -> Result<Listener> {
        let listener =
            Listener::bind(address).await?.with_tls(self.tls.clone()).with_hosts(&self.common.allow_host);
        info!(address = %listener.address(), tls = self.tls.is_some(), "listening for {protocol}");
        Ok(listener)
    }

    async fn serve_routes(&self, routes: Routes, public: &Public) -> Result<Server> {
        let grpc = self.listen("gRPC", &self.common.listen).await?.with_max_age(public.max_connection_age);
        let http = OptionFuture::from(public.http.as_ref().map(|address| self.listen("HTTP", address)));
        let http = http.await.transpose()?;
        let mut server = Server::routes(grpc, routes.clone()).await;
        if let Some(listener) = http {
            let router = web::router(routes, server.readiness());
            server.also(listener, cors::allow(router, &public.http_allow_origin));
        }
        Ok(server)
    }
}

/// Runs the server that `start` makes until it is told to stop. `start` also says what SIGHUP does.
fn host<OnHangup: FnMut()>(
    common: &Common,
    role: &str,
    drain: Drain,
    start: impl AsyncFnOnce(&Host) -> Result<(Server, OnHangup)>,
) -> Result<()> {
    let threads = common.capacity().threads() + SPARE_THREADS;
    let runtime =
        tokio::runtime::Builder::new_multi_thread().max_blocking_threads(threads).enable_all().build()?;
    let result = runtime.block_on(async {
        let signals = Signals::new()?;
        let telemetry = telemetry::init(&common.telemetry, role)?;
        let host = Host { common, index: Index::open(&common.index)?, tls: common.tls.acceptor()? };
        let (version, build_id) = (env!("CARGO_PKG_VERSION"), &host.index.manifest.build_id);
        info!(version, build_id, "starting korsp {role}");
        // Every port is bound before the health check can pass.
        let metrics = match telemetry.metrics_endpoint() {
            Some((address, router)) => Some((host.listen("Prometheus", address).await?, router)),
            None => None,
        };
        let (mut server, on_hangup) = start(&host).await?;
        if let Some((listener, router)) = metrics {
            server.also(listener, router);
        }
        server.until_stopped(signals, &drain, on_hangup).await;
        Ok(())
    });
    // The drain's deadline is hard, so work that is still running is not waited for.
    runtime.shutdown_background();
    result
}

/// Returns a function that has the index at `path` loaded anew, in the background.
fn reloader(routes: Routes, path: PathBuf) -> impl FnMut() {
    // Requests that come during a load make one more load between them.
    let (request, requests) = mpsc::sync_channel(1);
    thread::spawn(move || {
        for () in requests {
            let loaded = Index::open(&path).map_err(Into::into).and_then(|index| routes.switch_to(&index));
            telemetry::count_reload(loaded.is_ok());
            let build_id = routes.coordinator().index().manifest.build_id.clone();
            match loaded {
                Ok(()) => info!(build_id, "reloaded the index"),
                Err(cause) => error!(
                    build_id,
                    cause = format!("{cause:#}"),
                    "refused the new index; the old one serves on"
                ),
            }
        }
    });
    move || _ = request.try_send(())
}

fn refuse_to_reload() {
    warn!("SIGHUP is ignored: a cluster changes its index by starting new shards and coordinators");
}
