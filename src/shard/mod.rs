//! The partitions of an index: what each holds, the batches that it answers, and how a query finds the
//! right ones.

mod batch;
mod cache;
mod lookup;
mod map;
mod need_set;
mod partition;
mod scan;
mod store;
#[cfg(test)]
mod tests;
mod validate;

pub use batch::{Cursor, LookupError, Offer, PlacePage, PlaceQuery, Reply, Request, Shards, Site};
pub use cache::LabelCache;
pub use lookup::Lookup;
pub use map::ShardMap;
pub use need_set::{MAX_NEEDS, NeedSet};
pub use partition::{Partition, bytes_by_vertex};
pub use store::{LocalShards, Shard};
pub use validate::{InvalidRequest, MAX_PAGE_SITES};
