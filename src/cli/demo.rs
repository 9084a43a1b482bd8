//! `korsp demo`: a whole cluster on loopback, within one process.

use std::fmt::Display;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::Parser;
use tokio::runtime::Runtime;
use tokio_util::sync::CancellationToken;

use super::query::wording;
use super::route;
use super::terminal::say;
use crate::cluster::{Cluster, Settings};
use crate::coordinator::Limits;
use crate::demo::{TOWN_NAME, town};
use crate::index::{Index, IndexWriter};
use crate::network::ShardId;
use crate::server::{Capacity, DEFAULT_ADDRESS, Drain, Listener, Routes, Server, Signals};
use crate::{builder, web};

const ANY_PORT: &str = "127.0.0.1:0";
const DEFAULT_HTTP_ADDRESS: &str = "127.0.0.1:8080";

/// The arguments of `korsp route`, a line at a time. The pharmacies close at 18:00, which decides the order.
/// The town has no holidays, so every Tuesday gives the same routes.
const ERRAND: [&[&str]; 5] = [
    &["--from", "station", "--round-trip", "--leave", "tue 17:45"],
    &["at:school-357", "groceries", "pharmacy"],
    &["--window", "1:18:00-18:15", "--only", "groceries:brand=Larkspur"],
    &["--duration", "groceries:20m", "--duration", "pharmacy:5m"],
    &["--stop-cost", "2m", "--min-difference", "1", "-k", "2"],
];

#[derive(clap::Args)]
pub struct Args {
    /// Stay up afterwards, serving gRPC and a map page, until Ctrl-C
    #[arg(long)]
    serve: bool,
    /// With --serve: where to serve gRPC [default: 127.0.0.1:50051, or a free port if that is taken]
    #[arg(long, value_name = "ADDR", requires = "serve")]
    listen: Option<String>,
    /// With --serve: where to serve the map page [default: 127.0.0.1:8080, or a free port if that is taken]
    #[arg(long, value_name = "ADDR", requires = "serve")]
    http: Option<String>,
    /// Only write the town's index into this folder
    #[arg(long, value_name = "DIR", conflicts_with = "serve")]
    out: Option<PathBuf>,
    /// How many shards to cut the town into
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=64))]
    shards: u8,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    // As it was invoked, so that the commands to try next work without installing it.
    let korsp = std::env::args_os().next().unwrap_or_else(|| "korsp".into());
    let korsp = korsp.display();
    if let Some(out) = &args.out {
        build_town(out, args.shards)?;
        return say!("Next: {korsp} route --index {} --from station \"get cash\" coffee", out.display());
    }
    let folder = tempfile::tempdir().context("cannot make a temporary folder for the town's index")?;
    let index = build_town(&folder.path().join("index"), args.shards)?;
    let runtime = Runtime::new()?;
    let mut cluster = runtime.block_on(LoopbackCluster::start(&index, args))?;
    let (shards, grpc) = (wording::count(cluster.shards.len(), "shard"), cluster.address);
    say!("Started {shards} and a coordinator on {grpc}. Streaming an errand over gRPC:")?;
    say!("collect a child between 18:00 and 18:15, shop at a Larkspur, and find a pharmacy still open.")?;
    say!()?;
    run_errand(&korsp, grpc)?;
    say!()?;
    say!("Try next:")?;
    if !args.serve {
        say!("  {korsp} demo --serve     keeps the town up, with a map to click on")?;
        return say!("  {korsp} build --help     tells how to index your own city");
    }
    runtime.block_on(async {
        let listener = bind(args.http.as_deref(), DEFAULT_HTTP_ADDRESS).await?;
        let page = listener.address();
        let router = web::router(cluster.routes.clone(), cluster.coordinator.readiness());
        cluster.coordinator.also(listener, router);
        let signals = Signals::new()?;
        say!("  {korsp} route --server {grpc} --from station --round-trip flowers \"post a letter\" bread")?;
        say!("  {korsp} nearest --server {grpc} --from town-hall haircut")?;
        say!()?;
        say!("The map is at http://{page}/ until you press Ctrl-C.")?;
        // There is nothing to reload, so a hangup means what it always did: the terminal is gone.
        let hangup = CancellationToken::new();
        let drain = Drain::default();
        hangup
            .run_until_cancelled(cluster.coordinator.until_stopped(signals, &drain, || hangup.cancel()))
            .await;
        Ok(())
    })
}

fn build_town(path: &Path, shards: u8) -> anyhow::Result<Index> {
    let writer = IndexWriter::create(path)?;
    let options = builder::Options { shards: shards.into(), ..Default::default() };
    let index = builder::build(town(), &options, writer)?.index;
    let (junctions, places) = (index.manifest.contents.vertex_count, index.manifest.contents.place_count);
    say!("Indexed {TOWN_NAME}, a fictional town of {junctions} junctions and {places} places.")?;
    Ok(index)
}

/// Shows the command, and runs it as the user would have.
fn run_errand(korsp: impl Display, server: SocketAddr) -> anyhow::Result<()> {
    #[derive(Parser)]
    struct Errand {
        #[command(flatten)]
        args: route::Args,
    }

    let server = server.to_string();
    let quoted = |word: &&str| if word.contains(' ') { format!("\"{word}\"") } else { (*word).to_owned() };
    say!("  {korsp} route --server {server} \\")?;
    for (number, line) in (1..).zip(ERRAND) {
        let continuation = if number < ERRAND.len() { " \\" } else { "" };
        say!("    {}{continuation}", Vec::from_iter(line.iter().map(quoted)).join(" "))?;
    }
    say!()?;
    let words = ["route", "--server", &server].into_iter().chain(ERRAND.concat());
    route::run(&Errand::try_parse_from(words)?.args)
}

/// Dropping it stops its servers.
struct LoopbackCluster {
    coordinator: Server,
    address: SocketAddr,
    routes: Routes,
    shards: Vec<Server>,
}

impl LoopbackCluster {
    async fn start(index: &Index, args: &Args) -> anyhow::Result<Self> {
        let capacity = Capacity::default();
        let (mut shards, mut addresses) = (Vec::new(), Vec::new());
        for shard in (0..args.shards.into()).map(ShardId) {
            let listener = Listener::bind(ANY_PORT).await?;
            addresses.push(listener.address().to_string());
            shards.push(Server::shard(listener, index, shard, &capacity).await?);
        }
        let cluster = Cluster::join(&index.manifest, Settings::new(addresses))?;
        let routes = Routes::remote(index, Limits::default(), &capacity, cluster)?;
        let listener =
            bind(args.listen.as_deref(), if args.serve { DEFAULT_ADDRESS } else { ANY_PORT }).await?;
        let address = listener.address();
        let coordinator = Server::routes(listener, routes.clone()).await;
        coordinator.ready().await;
        Ok(Self { coordinator, address, routes, shards })
    }
}

/// An address that the user chose must be free. The usual one need not be.
async fn bind(chosen: Option<&str>, usual: &str) -> anyhow::Result<Listener> {
    match Listener::bind(chosen.unwrap_or(usual)).await {
        Err(_) if chosen.is_none() => Listener::bind(ANY_PORT).await,
        bound => bound,
    }
}
