//! TLS for listeners and for clients, from PEM files that may change.

mod client;
mod own;
mod pem;
mod reload;
mod server;

pub use client::{ClientTls, connect, connect_to_self};
pub use server::{Acceptor, ServerTls, Trust};
