//! Accepts connections, with or without TLS, and serves HTTP/1.1 and HTTP/2 on them.

use std::fmt::Display;
use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use axum::Router;
use futures_util::TryFutureExt;
use http_body_util::BodyExt;
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_util::sync::CancellationToken;
use tower::ServiceExt;
use tracing::{debug, warn};

/// How long a new connection may stay silent, or take over its TLS handshake.
const GREETING_TIMEOUT: Duration = Duration::from_secs(10);
/// Finds clients that vanished without closing their connection.
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(30);
/// An idle client may never acknowledge that the server is closing. This long is enough for any call
/// that was already on its way.
const FAREWELL: Duration = Duration::from_secs(1);

const STREAM_WINDOW: u32 = 4 << 20;
const CONNECTION_WINDOW: u32 = 16 << 20;
/// Above what admission lets run and wait, so that excess calls are refused and not queued in the client.
const MAX_STREAMS: u32 = 4096;

/// A bound socket that does not accept yet.
pub struct Listener {
    socket: TcpListener,
    address: SocketAddr,
    tls: Option<TlsAcceptor>,
}

impl Listener {
    pub async fn bind(address: impl Display) -> Result<Self> {
        let socket = TcpListener::bind(address.to_string()).await;
        let socket = socket.with_context(|| format!("cannot listen on {address}"))?;
        Ok(Self { address: socket.local_addr()?, socket, tls: None })
    }

    pub fn with_tls(self, tls: Option<TlsAcceptor>) -> Self {
        Self { tls, ..self }
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until `closing`, and then until its connections have finished their calls.
    pub(super) async fn serve(self, router: Router, closing: CancellationToken) {
        let mut connections = JoinSet::new();
        while let Some(accepted) = closing.run_until_cancelled(self.socket.accept()).await {
            while connections.try_join_next().is_some() {}
            match accepted {
                Ok((stream, peer)) => {
                    let served = greet(stream, self.tls.clone(), router.clone(), closing.child_token());
                    connections.spawn(
                        served.unwrap_or_else(move |cause| debug!(%peer, %cause, "a connection failed")),
                    );
                }
                Err(cause) => {
                    // Most likely out of file descriptors, which trying again at once would not cure.
                    warn!(%cause, "cannot accept a connection");
                    sleep(Duration::from_millis(100)).await;
                }
            }
        }
        drop(self.socket);
        while connections.join_next().await.is_some() {}
    }
}

async fn greet(
    stream: TcpStream,
    tls: Option<TlsAcceptor>,
    router: Router,
    closing: CancellationToken,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let farewell = async {
        closing.cancelled().await;
        sleep(FAREWELL).await;
    };
    tokio::select! {
        spoke = timeout(GREETING_TIMEOUT, stream.readable()) => spoke??,
        () = farewell => return Ok(()),
    }
    match tls {
        Some(tls) => converse(timeout(GREETING_TIMEOUT, tls.accept(stream)).await??, router, closing).await,
        None => converse(stream, router, closing).await,
    }
}

async fn converse(
    stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
    router: Router,
    closing: CancellationToken,
) -> io::Result<()> {
    // Every call holds a clone of this until its response has been handed over in full.
    let calls = Arc::new(());
    let counter = Arc::downgrade(&calls);
    let service = service_fn(move |request| {
        let call = counter.upgrade();
        let hold = move |error| (&call, error).1;
        router.clone().oneshot(request).map_ok(|response| response.map(|body| body.map_err(hold)))
    });

    let mut builder = Builder::new(TokioExecutor::new());
    builder.http1().timer(TokioTimer::new());
    builder
        .http2()
        .timer(TokioTimer::new())
        .keep_alive_interval(KEEPALIVE_INTERVAL)
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .max_concurrent_streams(MAX_STREAMS)
        // After a pause, a server finds many calls that their clients have hedged or given up on.
        .max_pending_accept_reset_streams(MAX_STREAMS as usize);
    let mut connection = pin!(builder.serve_connection(TokioIo::new(stream), service));
    if let Some(ended) = closing.run_until_cancelled(connection.as_mut()).await {
        return ended.map_err(io::Error::other);
    }

    connection.as_mut().graceful_shutdown();
    let mut was_idle = Arc::strong_count(&calls) == 1;
    loop {
        if let Ok(ended) = timeout(FAREWELL, connection.as_mut()).await {
            return ended.map_err(io::Error::other);
        }
        let is_idle = Arc::strong_count(&calls) == 1;
        if was_idle && is_idle {
            return Ok(());
        }
        was_idle = is_idle;
    }
}
