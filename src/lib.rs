//! The k cheapest routes through places that serve a list of needs.

pub mod api;

mod builder;
mod catalog;
mod cli;
mod cluster;
mod coordinator;
mod demo;
mod import;
mod index;
mod labels;
mod matching;
mod network;
mod progress;
mod search;
mod server;
mod shard;
mod streets;
mod telemetry;
mod web;

pub use coordinator::public::*;

/// What the binary, the benchmarks and the tests reach for. Not part of the API: any release may
/// change it.
#[doc(hidden)]
#[allow(unused_imports)]
pub mod internals {
    pub mod builder {
        pub use crate::builder::*;
    }
    pub mod catalog {
        pub use crate::catalog::*;
    }
    pub mod cli {
        pub use crate::cli::*;
    }
    pub mod cluster {
        pub use crate::cluster::*;
    }
    pub mod coordinator {
        pub use crate::coordinator::*;
    }
    pub mod demo {
        pub use crate::demo::*;
    }
    pub mod import {
        pub use crate::import::*;
    }
    pub mod index {
        pub use crate::index::*;
    }
    pub mod labels {
        pub use crate::labels::*;
    }
    pub mod matching {
        pub use crate::matching::*;
    }
    pub mod network {
        pub use crate::network::*;
    }
    pub mod search {
        pub use crate::search::*;
    }
    pub mod server {
        pub use crate::server::*;
    }
    pub mod shard {
        pub use crate::shard::*;
    }
    pub mod streets {
        pub use crate::streets::*;
    }
    pub mod telemetry {
        pub use crate::telemetry::*;
    }
    pub mod web {
        pub use crate::web::*;
    }
}
