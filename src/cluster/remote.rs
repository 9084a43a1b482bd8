//! A call to a shard goes to one replica, and on to another if that fails or is slow.

use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use arc_swap::ArcSwap;
use futures_util::stream::{FuturesUnordered, StreamExt};
use tokio::runtime::Handle;
use tokio::task::JoinSet;
use tokio::time::sleep;
use tonic::{Code, Status};
use tower::retry::budget::{Budget, TpsBudget};
use tracing::{debug, info};

use super::discovery::Discovery;
use super::proto::{AnswerRequest, AnswerResponse, Partition};
use super::roster::{Lease, Roster};
use super::{Address, Size, Tls, root_cause};
use crate::index::Manifest;
use crate::network::ShardId;
use crate::shard::LookupError;
use crate::telemetry::{self, Replicas, Retry};

/// Retries, and hedges, may each add this share to the calls of the last `RETRY_WINDOW`, beyond a few a
/// second that are always allowed. Without a limit they would double the load on a cluster that is slow.
const RETRY_SHARE: f32 = 0.2;
const RETRY_WINDOW: Duration = Duration::from_secs(10);
const FREE_RETRIES_PER_SECOND: u32 = 50;

/// Ends the wait for a replica that answers its probes but not the call.
const ATTEMPT_TIMEOUT: Duration = Duration::from_secs(60);

/// Turns `HOST:PORT` into addresses. May block.
pub type Resolver = Arc<dyn Fn(&str) -> io::Result<Vec<SocketAddr>> + Send + Sync>;

#[derive(Clone)]
pub struct Settings {
    /// Each `HOST:PORT` may stand for any number of replicas, of any shards.
    pub addresses: Vec<String>,
    /// Each new connection uses what this holds at the time.
    pub tls: Option<Arc<ArcSwap<Tls>>>,
    /// How long a small call may take before it is also sent to another replica.
    pub hedge_after: Duration,
    /// How long a replica may take over a probe before it counts as lost.
    pub replica_timeout: Duration,
    pub resolver: Resolver,
}

impl Settings {
    pub const HEDGE_AFTER: Duration = Duration::from_millis(50);
    pub const REPLICA_TIMEOUT: Duration = Duration::from_secs(3);

    pub fn new(addresses: Vec<String>) -> Self {
        Self {
            addresses,
            tls: None,
            hedge_after: Self::HEDGE_AFTER,
            replica_timeout: Self::REPLICA_TIMEOUT,
            resolver: Arc::new(|name| name.to_socket_addrs().map(Iterator::collect)),
        }
    }

    pub(super) fn current_tls(&self) -> Option<Arc<Tls>> {
        self.tls.as_deref().map(ArcSwap::load_full)
    }
}

/// The shards of one build, wherever they turn out to be.
#[derive(Clone)]
pub struct Cluster(Arc<Shared>);

struct Shared {
    discovery: Arc<Discovery>,
    retries: TpsBudget,
    /// Apart from retries, so that a slow spell leaves enough to get round a replica that dies in it.
    hedges: TpsBudget,
    runtime: Handle,
    /// Discovery ends with the last clone of the cluster.
    _tasks: JoinSet<()>,
}

impl Cluster {
    /// Starts to look for the shards, which need not be up yet, on the current runtime.
    pub fn join(manifest: &Manifest, settings: Settings) -> anyhow::Result<Self> {
        let roster = Arc::new(Roster::new(manifest.contents.shard_ends.len()));
        let discovery = Arc::new(Discovery { build_id: manifest.build_id.clone(), settings, roster });
        let mut tasks = JoinSet::new();
        for text in &discovery.settings.addresses {
            let name: Address = text.parse()?;
            // What is wrong with these would be wrong for ever, so it is refused now.
            name.endpoint(&name, discovery.settings.current_tls().as_deref())
                .with_context(|| format!("cannot set up TLS to {name}"))?;
            tasks.spawn(discovery.clone().follow(name));
        }
        let [retries, hedges] =
            [(); 2].map(|()| TpsBudget::new(RETRY_WINDOW, FREE_RETRIES_PER_SECOND, RETRY_SHARE));
        Ok(Self(Arc::new(Shared { discovery, retries, hedges, runtime: Handle::current(), _tasks: tasks })))
    }

    /// Waits until every shard has a replica, and logs now and then which are still missing.
    pub async fn complete(&self) {
        while tokio::time::timeout(Duration::from_secs(5), self.roster().complete()).await.is_err() {
            info!(shards = ?self.roster().missing(), "not ready: waiting for a replica of these shards");
        }
    }

    /// The replicas of each shard, by health.
    pub fn census(&self) -> Vec<Replicas> {
        self.roster().census()
    }

    pub(super) fn partition(&self, shard: ShardId) -> Partition {
        Partition::new(&self.0.discovery.build_id, shard)
    }

    pub(super) fn runtime(&self) -> &Handle {
        &self.0.runtime
    }

    fn roster(&self) -> &Roster {
        &self.0.discovery.roster
    }

    /// Whether the budget allows one more attempt, which is then counted.
    fn spend(&self, retry: Retry, shard: ShardId) -> bool {
        let allowed = match retry {
            Retry::Failure => self.0.retries.withdraw(),
            Retry::Hedge => self.0.hedges.withdraw(),
        };
        if allowed {
            telemetry::count_retry(shard.index(), retry);
        }
        allowed
    }

    pub(super) async fn call(&self, call: Call) -> Result<AnswerResponse, LookupError> {
        let (roster, shard) = (self.roster(), call.shard);
        let mut failure = None;
        let mut patience = self.0.discovery.settings.hedge_after.saturating_mul(match call.size {
            Size::Small => 1,
            Size::Medium => 2,
            Size::Large => 8,
        });
        let mut attempts = FuturesUnordered::new();
        let (mut tried, mut latest, mut retry) = (Vec::new(), None, None);
        self.0.retries.deposit();
        self.0.hedges.deposit();
        loop {
            if let Some(lease) = roster.lease(shard, &tried)
                && retry.is_none_or(|retry| self.spend(retry, shard))
            {
                tried.push(lease.0.address);
                latest = Some(lease.0.clone());
                attempts.push(call.attempt(lease));
            }
            if attempts.is_empty() {
                let cause = "no replica of this build can be reached".to_owned();
                return Err(failure.unwrap_or(LookupError::Unavailable { shard, cause }));
            }
            retry = Some(tokio::select! {
                biased;
                Some(result) = attempts.next() => match result {
                    Err(error @ (LookupError::Unavailable { .. } | LookupError::Overloaded { .. })) => {
                        failure = Some(error);
                        Retry::Failure
                    }
                    settled => return settled,
                },
                () = sleep(patience), if roster.replica_count(shard) > tried.len() => {
                    if let Some(slow) = latest.take() {
                        slow.set_suspect(true);
                    }
                    patience = patience.saturating_mul(2);
                    Retry::Hedge
                }
            });
        }
    }
}

/// A request that is ready to go to any replica of its shard.
pub(super) struct Call {
    pub shard: ShardId,
    /// Cheap to clone, as its arrays are shared.
    pub message: AnswerRequest,
    pub size: Size,
    pub deadline: Option<Instant>,
}

impl Call {
    async fn attempt(&self, lease: Lease) -> Result<AnswerResponse, LookupError> {
        let (replica, shard) = (&lease.0, self.shard);
        let mut request = tonic::Request::new(self.message.clone());
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        request.set_timeout(left.map_or(ATTEMPT_TIMEOUT, |left| left.min(ATTEMPT_TIMEOUT)));
        let status = match replica.lost.run_until_cancelled(replica.client.clone().answer(request)).await {
            Some(Ok(response)) => return Ok(response.into_inner()),
            Some(Err(status)) => status,
            None => Status::unavailable("its replica stopped answering"),
        };
        if has_passed(self.deadline) {
            return Err(LookupError::Interrupted);
        }
        let cause = root_cause(&status);
        debug!(shard = shard.0, address = %replica.address, cause, "a call to a replica failed");
        if status.code() == Code::InvalidArgument {
            return Err(LookupError::Malformed { shard, cause });
        }
        replica.set_suspect(true);
        Err(match status.code() {
            Code::ResourceExhausted => LookupError::Overloaded { shard },
            _ => LookupError::Unavailable { shard, cause },
        })
    }
}

pub fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}
