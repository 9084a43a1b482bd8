//! The k cheapest routes through places that serve a list of needs, proven optimal.
//!
//! - [`Client`] calls a running korsp server over gRPC.
//! - [`Engine`] answers the same calls from an index on disk, within your process.
//! - [`api`] holds the messages that both take and return.
//!
//! An index is made by the `korsp build` command.

pub mod api;
#[doc(hidden)]
pub mod internals;

mod builder;
mod cache;
mod catalog;
mod cli;
mod cluster;
mod coordinator;
mod demo;
mod hours;
mod import;
mod index;
mod labels;
mod matching;
mod names;
mod network;
mod progress;
mod scenery;
mod search;
mod server;
mod shard;
mod streets;
mod telemetry;
mod web;

pub use coordinator::public::{Client, Engine, Error};
