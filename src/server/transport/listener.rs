//! Accepts connections, with or without TLS.

use std::fmt::Display;
use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use futures_util::TryFutureExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, timeout_at};
use tracing::{debug, warn};

use super::connection::{FAREWELL, Port};
use super::hosts::{HostName, Hosts};
use super::socket::Socket;
use super::{Site, Stage};
use crate::server::tls::{Acceptor, Trust};
use crate::telemetry::{self, Stall};

/// How long a new connection may stay silent, or take over its TLS handshake. hyper's timeouts follow.
const GREETING_TIMEOUT: Duration = Duration::from_secs(10);

/// A bound socket that does not accept yet.
pub struct Listener {
    socket: TcpListener,
    address: SocketAddr,
    tls: Option<Acceptor>,
    hosts: Hosts,
    max_age: Option<Duration>,
}

impl Listener {
    pub async fn bind(address: impl Display) -> Result<Self> {
        let name = address.to_string();
        let socket = TcpListener::bind(&name).await.with_context(|| format!("cannot listen on {name}"))?;
        let address = socket.local_addr()?;
        Ok(Self { socket, address, tls: None, hosts: Hosts::of(&name, address), max_age: None })
    }

    pub fn with_tls(self, tls: Option<Acceptor>) -> Self {
        Self { tls, ..self }
    }

    /// Answers browsers under these names too. If there are any, it answers under no others.
    pub fn with_hosts(self, names: &[HostName]) -> Self {
        Self { hosts: self.hosts.and(names), ..self }
    }

    /// Asks the client of each connection to reconnect once it is about this old.
    pub fn with_max_age(self, max_age: Option<Duration>) -> Self {
        Self { max_age, ..self }
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until the server closes, and then until its connections have finished their calls.
    pub(in crate::server) async fn serve(self, site: Site) {
        let Self { socket, tls, hosts, max_age, .. } = self;
        let mut closing = pin!(Stage::Closing.reached(site.stage.clone()));
        let port = Arc::new(Port { site, hosts, max_age });
        let mut connections = JoinSet::new();
        loop {
            let accepted = tokio::select! {
                accepted = socket.accept() => accepted,
                () = &mut closing => break,
            };
            while connections.try_join_next().is_some() {}
            match accepted {
                Ok((stream, peer)) => {
                    let log = move |cause: io::Error| debug!(%peer, %cause, "a connection failed");
                    connections.spawn(greet(stream, tls.clone(), port.clone()).unwrap_or_else(log));
                }
                Err(cause) => {
                    // Most likely out of file descriptors, which trying again at once would not cure.
                    warn!(%cause, "cannot accept a connection");
                    sleep(Duration::from_millis(100)).await;
                }
            }
        }
        drop(socket);
        while connections.join_next().await.is_some() {}
    }
}

async fn greet(stream: TcpStream, tls: Option<Acceptor>, port: Arc<Port>) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let (due, stall_timeout) = (Instant::now() + GREETING_TIMEOUT, port.site.stall_timeout);
    let stalled = |_: &_| telemetry::count_stall(Stall::Connection);
    let farewell = async {
        Stage::Closing.reached(port.site.stage.clone()).await;
        sleep(FAREWELL).await;
    };
    let mut first_byte = [0];
    let has_spoken = tokio::select! {
        peeked = timeout_at(due, stream.peek(&mut first_byte)) => peeked.inspect_err(stalled)?? > 0,
        () = farewell => false,
    };
    match tls {
        // Such as a load balancer's check that the port is open, which is no refused handshake.
        _ if !has_spoken => Ok(()),
        Some(tls) => {
            let (stream, trust) = timeout_at(due, tls.accept(stream)).await.inspect_err(stalled)??;
            port.converse(Socket::new(stream, stall_timeout), trust).await
        }
        None => port.converse(Socket::new(stream, stall_timeout), Trust::Client).await,
    }
}
