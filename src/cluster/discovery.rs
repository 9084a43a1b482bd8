//! Keeps the roster true: resolves each name again and again, and probes every address behind it.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use tokio::task::{AbortHandle, JoinSet, spawn_blocking};
use tokio::time::{sleep, timeout};
use tower::Layer;
use tracing::{info, warn};

use super::proto::{DescribeRequest, Partition};
use super::roster::{Membership, Roster, ShardClient};
use super::{Address, Settings, root_cause};
use crate::network::ShardId;
use crate::telemetry::RpcLayer;

const RESOLVE_INTERVAL: Duration = Duration::from_secs(1);
const PROBE_INTERVAL: Duration = Duration::from_millis(250);

pub struct Discovery {
    pub build_id: String,
    pub settings: Settings,
    pub roster: Arc<Roster>,
}

impl Discovery {
    /// Watches whatever addresses `name` stands for, for ever.
    pub async fn follow(self: Arc<Self>, name: Address) {
        let mut tasks = JoinSet::new();
        let mut watched = HashMap::<SocketAddr, AbortHandle>::new();
        let mut complaint = Complaint::default();
        loop {
            match self.resolve(&name).await {
                Ok(addresses) => {
                    complaint = Complaint::default();
                    for (address, task) in watched.extract_if(|address, _| !addresses.contains(address)) {
                        info!(%name, %address, "the name no longer resolves to this address");
                        task.abort();
                    }
                    for address in addresses {
                        let watch = || tasks.spawn(self.clone().watch(name.clone(), address));
                        watched.entry(address).or_insert_with(watch);
                    }
                }
                // An outage of DNS must not become one of ours: the addresses known are kept, and their
                // probes tell whether they are still good.
                Err(error) => {
                    if let Some(cause) = complaint.unless_repeated(&error) {
                        warn!(%name, cause, "cannot resolve a shard address; will keep trying");
                    }
                }
            }
            while tasks.try_join_next().is_some() {}
            sleep(RESOLVE_INTERVAL).await;
        }
    }

    async fn resolve(&self, name: &Address) -> Result<Vec<SocketAddr>> {
        let (resolver, name) = (self.settings.resolver.clone(), name.to_string());
        Ok(spawn_blocking(move || resolver(&name)).await??)
    }

    /// Has the address on the roster whenever it answers as a shard of our build.
    async fn watch(self: Arc<Self>, name: Address, address: SocketAddr) {
        // A lost replica stays on the roster until another takes its address, so that metrics count it.
        let mut membership = None;
        let mut complaint = Complaint::default();
        loop {
            match self.connect(&name, address).await {
                Ok((shard, client)) => {
                    info!(shard = shard.0, %address, "found a replica");
                    let member = membership.insert(self.roster.enrol(shard, address, client));
                    let error = self.probe_until_failure(member).await;
                    member.replica.lost.cancel();
                    complaint = Complaint::default();
                    warn!(shard = shard.0, %address, cause = complaint.unless_repeated(&error), "lost a replica");
                }
                Err(error) => {
                    if let Some(cause) = complaint.unless_repeated(&error) {
                        warn!(%address, cause, "cannot use a shard address; will keep trying");
                    }
                    sleep(PROBE_INTERVAL).await;
                }
            }
        }
    }

    async fn connect(&self, name: &Address, address: SocketAddr) -> Result<(ShardId, ShardClient)> {
        let endpoint = name.endpoint(address, self.settings.current_tls().as_deref())?;
        let channel = self.promptly(endpoint.connect()).await?;
        let traced = RpcLayer::client(&address.ip().to_string(), address.port()).layer(channel);
        // A shard bounds its own replies, and a page may be far over gRPC's usual 4 MiB.
        let client = ShardClient::new(traced).max_decoding_message_size(usize::MAX);
        Ok((self.describe(&client).await?.0, client))
    }

    async fn probe_until_failure(&self, member: &Membership) -> anyhow::Error {
        loop {
            sleep(PROBE_INTERVAL).await;
            match self.describe(&member.replica.client).await {
                Ok((shard, draining)) if shard == member.shard => member.replica.set_suspect(draining),
                Ok((shard, _)) => return anyhow!("it now holds shard {}", shard.0),
                Err(error) => return error,
            }
        }
    }

    /// The shard that the process holds and whether it is draining, if it is of our build and release.
    async fn describe(&self, client: &ShardClient) -> Result<(ShardId, bool)> {
        let reply = self.promptly(client.clone().describe(DescribeRequest {})).await?.into_inner();
        let held = reply.partition.context("it does not say what it holds")?;
        let shard = ShardId(held.shard);
        let Partition { build_id, release, .. } = Partition::new(&self.build_id, shard);
        ensure!(held.build_id == build_id, "it holds build {:?}, not {build_id:?}", held.build_id);
        ensure!(held.release == release, "it runs korsp {:?}, not {release:?}", held.release);
        ensure!(shard.index() < self.roster.shard_count(), "the index has no shard {}", shard.0);
        Ok((shard, reply.draining))
    }

    async fn promptly<T, E>(&self, step: impl Future<Output = Result<T, E>>) -> Result<T>
    where
        E: std::error::Error + 'static,
    {
        let limit = self.settings.replica_timeout;
        let result = timeout(limit, step).await.map_err(|_| anyhow!("no answer within {limit:?}"))?;
        result.map_err(|error| anyhow!(root_cause(&error)))
    }
}

/// The last error logged, so that a lasting fault takes one line of the log and not four a second.
#[derive(Default)]
struct Complaint(String);

impl Complaint {
    fn unless_repeated(&mut self, error: &anyhow::Error) -> Option<&str> {
        let previous = std::mem::replace(&mut self.0, error.to_string());
        (previous != self.0).then_some(&self.0)
    }
}
