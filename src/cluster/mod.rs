//! Shards in other processes: the protocol that they speak, and how a coordinator finds, watches and
//! calls their replicas.

mod channel;
mod discovery;
mod remote;
mod roster;
mod size;
pub mod wire;

pub use channel::{Address, Tls, root_cause};
pub use remote::{Cluster, Settings};
pub use size::BatchSize;

/// The messages, client and server of `korsp.shard.v1`, generated from `proto/`.
#[allow(clippy::all)]
pub mod proto {
    include!(concat!(env!("OUT_DIR"), "/korsp.shard.v1.rs"));

    /// The encoded descriptors that server reflection hands out.
    pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/korsp.shard.v1.bin"));
}
