//! One partition of an index, and the batches that it answers.

mod batch;

pub use batch::{Cursor, LookupError, Offer, PlacePage, PlaceQuery, Reply, Request, Shards, Site};
