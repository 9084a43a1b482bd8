//! Serving over the network.
//!
//! A call passes through `transport`, which owns its connection; `intake`, which reads its request within
//! limits; `admission`, which gives it a turn; a service, `routes` or `shard`; and `outbox`, which carries
//! its replies back. At each stage its bytes count against one `pool`, and its client against a timeout.
//! A small search skips the outbox and its thread if it passes a `trial`.

mod admission;
mod capacity;
mod deadline;
mod health;
mod intake;
mod lifecycle;
mod outbox;
mod pool;
mod refusal;
mod routes;
mod shard;
mod signals;
mod tls;
mod transport;
mod trial;

pub use capacity::Capacity;
pub use health::LIVENESS;
pub use intake::{Field, Intake, Kind, Shape, Unread};
pub use lifecycle::{Drain, Server};
pub use routes::Routes;
pub use signals::Signals;
pub use tls::{Acceptor, ClientTls, ServerTls, connect, connect_to_self};
pub use transport::{HostName, Listener};

/// Where a server listens, and a client looks for it, unless told otherwise.
pub const DEFAULT_ADDRESS: &str = "127.0.0.1:50051";
