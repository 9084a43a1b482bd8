//! The replicas that a coordinator knows of, and which of them a call should go to.

use std::net::SocketAddr;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tonic::transport::Channel;

use super::proto::shard_service_client::ShardServiceClient;
use crate::network::ShardId;
use crate::telemetry::{Replicas, Traced};

pub type ShardClient = ShardServiceClient<Traced<Channel>>;

/// A process that was found to hold a shard of our build.
pub struct Replica {
    pub address: SocketAddr,
    pub client: ShardClient,
    /// Cancelled once it fails a probe. If it comes back, it does so as a new `Replica`.
    pub lost: CancellationToken,
    /// It is draining, or a call to it has failed or been slow since its last probe.
    suspect: AtomicBool,
    in_flight: AtomicUsize,
}

impl Replica {
    /// A suspect gets only the calls that no other replica can take.
    pub fn set_suspect(&self, suspect: bool) {
        self.suspect.store(suspect, Relaxed);
    }

    fn is_healthy(&self) -> bool {
        !self.lost.is_cancelled() && !self.suspect.load(Relaxed)
    }
}

/// Counts as a call in flight to the replica until it is dropped.
pub struct Lease(pub Arc<Replica>);

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.in_flight.fetch_sub(1, Relaxed);
    }
}

pub struct Roster {
    by_shard: watch::Sender<Vec<Vec<Arc<Replica>>>>,
    /// For each shard, where among equally good replicas the next call goes.
    turns: Vec<AtomicUsize>,
}

impl Roster {
    pub fn new(shard_count: usize) -> Self {
        Self {
            by_shard: watch::Sender::new(vec![Vec::new(); shard_count]),
            turns: (0..shard_count).map(|_| AtomicUsize::new(0)).collect(),
        }
    }

    pub fn shard_count(&self) -> usize {
        self.turns.len()
    }

    pub fn enrol(self: &Arc<Self>, shard: ShardId, address: SocketAddr, client: ShardClient) -> Membership {
        let replica = Arc::new(Replica {
            address,
            client,
            lost: CancellationToken::new(),
            suspect: AtomicBool::new(false),
            in_flight: AtomicUsize::new(0),
        });
        self.by_shard.send_modify(|shards| shards[shard.index()].push(replica.clone()));
        Membership { roster: self.clone(), shard, replica }
    }

    /// The least busy replica not yet `tried`, and a suspect only if there is no other.
    pub fn lease(&self, shard: ShardId, tried: &[SocketAddr]) -> Option<Lease> {
        let replicas = &self.by_shard.borrow()[shard.index()];
        let turn = self.turns[shard.index()].fetch_add(1, Relaxed).checked_rem(replicas.len())?;
        let best = (replicas[turn..].iter().chain(&replicas[..turn]))
            .filter(|replica| !replica.lost.is_cancelled() && !tried.contains(&replica.address))
            .min_by_key(|replica| (replica.suspect.load(Relaxed), replica.in_flight.load(Relaxed)))?;
        best.in_flight.fetch_add(1, Relaxed);
        Some(Lease(best.clone()))
    }

    /// How many replicas the shard has, in whatever state.
    pub fn replica_count(&self, shard: ShardId) -> usize {
        self.by_shard.borrow()[shard.index()].len()
    }

    pub fn census(&self) -> Vec<Replicas> {
        let count = |replicas: &Vec<Arc<Replica>>| {
            let healthy = replicas.iter().filter(|replica| replica.is_healthy()).count();
            Replicas { healthy, unhealthy: replicas.len() - healthy }
        };
        self.by_shard.borrow().iter().map(count).collect()
    }

    /// The shards that have no replica to call.
    pub fn missing(&self) -> Vec<usize> {
        let shards = self.by_shard.borrow();
        let is_missing = |&shard: &usize| shards[shard].iter().all(|replica| replica.lost.is_cancelled());
        (0..shards.len()).filter(is_missing).collect()
    }

    /// Waits until every shard has a replica.
    pub async fn complete(&self) {
        let mut changes = self.by_shard.subscribe();
        while !self.missing().is_empty() {
            changes.changed().await.expect("the roster holds the sender");
        }
    }
}

/// Keeps a replica on the roster until it is dropped.
pub struct Membership {
    roster: Arc<Roster>,
    pub shard: ShardId,
    pub replica: Arc<Replica>,
}

impl Drop for Membership {
    fn drop(&mut self) {
        self.replica.lost.cancel();
        self.roster.by_shard.send_modify(|shards| {
            shards[self.shard.index()].retain(|replica| !Arc::ptr_eq(replica, &self.replica));
        });
    }
}
