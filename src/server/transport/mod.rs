//! Connections: accepting them, serving HTTP/1.1 and HTTP/2 on them, and ending those that stall.

mod connection;
mod delivery;
mod hosts;
mod listener;
mod socket;
mod watchdog;

use std::time::Duration;

use axum::Router;
use tokio::sync::watch;

use super::pool::Pool;
pub use hosts::HostName;
pub use listener::Listener;

/// What a listener serves, and on what terms.
pub struct Site {
    pub protocol: Protocol,
    pub router: Router,
    pub stage: watch::Receiver<Stage>,
    pub buffers: Pool,
    pub stall_timeout: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Grpc,
    Http,
}

/// The life of a server, in order. It may skip a stage, but never goes back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Starting,
    Ready,
    /// Still ready, for the clients that know of no other server yet, but it asks them to look for one.
    HandingOver,
    /// Not ready, but it still takes calls.
    Draining,
    /// It only finishes its calls.
    Closing,
}

impl Stage {
    pub fn is_ready(self) -> bool {
        matches!(self, Self::Ready | Self::HandingOver)
    }

    /// Waits until the server is at this stage, past it or gone.
    pub async fn reached(self, mut stage: watch::Receiver<Self>) {
        let _ = stage.wait_for(|&stage| stage >= self).await;
    }
}
