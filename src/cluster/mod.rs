//! Shards in other processes: the protocol that they speak, and how a coordinator finds, watches and
//! calls their replicas.

mod channel;
mod discovery;
mod remote;
mod roster;
mod round;
pub mod wire;
mod work;

pub use channel::{Address, Tls, root_cause};
pub use remote::{Cluster, Settings, has_passed};
pub use round::RemoteShards;
pub use work::{Size, Work};

/// The messages, client and server of `korsp.shard.v1`, generated from `proto/`.
#[allow(clippy::all)]
pub mod proto {
    include!(concat!(env!("OUT_DIR"), "/korsp.shard.v1.rs"));

    /// The encoded descriptors that server reflection hands out.
    pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/korsp.shard.v1.bin"));

    impl Partition {
        /// As this release serves it.
        pub fn new(build_id: &str, shard: crate::network::ShardId) -> Self {
            Self {
                build_id: build_id.to_owned(),
                shard: shard.0,
                release: env!("CARGO_PKG_VERSION").to_owned(),
            }
        }
    }
}
