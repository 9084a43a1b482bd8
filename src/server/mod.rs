//! Serving over the network: listeners, admission of calls, and the life of a server process.

mod admission;
mod lifecycle;
mod listener;
mod outbox;
mod routes;
mod shard;
mod tls;

pub use admission::Capacity;
pub use lifecycle::{Drain, LIVENESS, MAX_REQUEST_BYTES, Server, Signals};
pub use listener::Listener;
pub use routes::Routes;
pub use tls::{ClientTls, ServerTls, connect};

/// Where a server listens, and a client looks for it, unless told otherwise.
pub const DEFAULT_ADDRESS: &str = "127.0.0.1:50051";
