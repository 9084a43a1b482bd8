//! The searches. They are synchronous, and reach the labels only through [`crate::shard::Shards`].

pub mod kor_sp;
mod query;

pub use query::{Budget, Ending, MAX_NEEDS, Need, NeedSet, Outcome, Query, Route, Stop};
