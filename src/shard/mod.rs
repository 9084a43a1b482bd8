//! The partitions of an index: what each holds, the batches that it answers, and how a query finds the
//! right ones.

mod answer;
mod batch;
mod cache;
mod cells;
mod format_1;
mod lookup;
mod map;
mod meter;
mod need_set;
mod packed;
mod scan;
mod store;
#[cfg(test)]
mod tests;
mod validate;
mod write;

pub use answer::{LocalShards, Unanswered};
pub use batch::{Cursor, LookupError, Offer, PlacePage, PlaceQuery, Reply, Request, Shards, Site};
pub use cache::LabelCache;
pub use lookup::Lookup;
pub use map::ShardMap;
pub use meter::Meter;
pub use need_set::{MAX_NEEDS, NeedSet};
pub use store::Shard;
pub use validate::{InvalidRequest, MAX_PAGE_SITES};
pub use write::{Partition, bytes_by_vertex};
