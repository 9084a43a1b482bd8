//! One connection, from its first call until it has been asked to end and has finished its last.

use std::convert::Infallible;
use std::future::pending;
use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::response::Response;
use http::{Request, Version};
use hyper::body::Incoming;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::time::{sleep, timeout};
use tonic::Status;
use tower::ServiceExt;

use super::delivery::{Delivery, Terms};
use super::hosts::{self, Hosts};
use super::watchdog::{WatchedTasks, watched};
use super::{Protocol, Site, Stage};
use crate::server::deadline;
use crate::server::pool::Pool;
use crate::server::tls::Trust;

/// An idle client may never acknowledge that the server is closing. This long is enough for any call
/// that was already on its way.
pub const FAREWELL: Duration = Duration::from_secs(1);
/// Finds clients that vanished without closing their connection.
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(30);
/// The age of connections during a handover. A client that came back was given this server's address
/// again, by its own cache or that of DNS, and has to be asked until those have run out.
const HANDOVER_AGE: Duration = Duration::from_secs(5);

/// For the headers of HTTP/1.1 or the preface of HTTP/2, and so also for an idle HTTP/1.1 connection.
const HEADERS_TIMEOUT: Duration = Duration::from_secs(30);
/// Also the most that the headers of a request may take.
const HTTP1_BUFFER_BYTES: usize = 64 << 10;
const STREAM_WINDOW: u32 = 4 << 20;
const CONNECTION_WINDOW: u32 = 4 << 20;
/// Above what admission lets run and wait, so that excess calls are refused and not queued in the client.
const MAX_STREAMS: u32 = 4096;

const HEALTH_PATHS: &str = "/grpc.health.v1.Health/";

/// What the connections of one listener share.
pub struct Port {
    pub site: Site,
    pub hosts: Hosts,
    pub max_age: Option<Duration>,
}

impl Port {
    pub async fn converse(
        self: Arc<Self>,
        socket: impl AsyncRead + AsyncWrite + Unpin + Send + 'static,
        trust: Trust,
    ) -> io::Result<()> {
        // Every call holds a clone of this until its response has been handed over in full.
        let calls = Arc::new(());
        let unsent = Pool::unlimited();
        let service = service_fn({
            let (port, calls, unsent) = (self.clone(), Arc::downgrade(&calls), unsent.clone());
            move |request: Request<Incoming>| {
                // A watcher of health never finishes, and would keep its connection for ever.
                let is_health = request.uri().path().starts_with(HEALTH_PATHS);
                let terms = Terms {
                    _call: calls.upgrade().filter(|_| !is_health),
                    is_multiplexed: request.version() == Version::HTTP_2,
                    deadline: deadline::of(request.headers()).ok().flatten(),
                    stall_timeout: port.site.stall_timeout,
                    buffers: port.site.buffers.clone(),
                    unsent: unsent.clone(),
                };
                let (refusal, router) = (port.refusal(&request, trust, is_health), port.site.router.clone());
                async move {
                    let response = match refusal {
                        Some(refusal) => refusal,
                        None => router.oneshot(request).await?,
                    };
                    Ok::<_, Infallible>(response.map(|body| Delivery::new(body, terms)))
                }
            }
        });

        let builder = builder();
        let mut connection = pin!(builder.serve_connection(TokioIo::new(socket), service));
        let until_done = async {
            tokio::select! {
                ended = connection.as_mut() => return ended,
                () = self.retirement() => connection.as_mut().graceful_shutdown(),
            }
            let gives_up = Instant::now() + self.site.stall_timeout;
            let is_idle =
                || Arc::strong_count(&calls) == 1 && (unsent.used() == 0 || Instant::now() >= gives_up);
            loop {
                let was_idle = is_idle();
                match timeout(FAREWELL, connection.as_mut()).await {
                    Ok(ended) => return ended,
                    Err(_) if was_idle && is_idle() => return Ok(()),
                    Err(_) => {}
                }
            }
        };
        // With HTTP/1.1 a call has no task of its own, and can only be ended with its connection.
        watched(until_done).await.ok_or(io::ErrorKind::TimedOut)?.map_err(io::Error::other)
    }

    fn refusal(&self, request: &Request<Incoming>, trust: Trust, is_health: bool) -> Option<Response> {
        let is_grpc = self.site.protocol == Protocol::Grpc && request.version() == Version::HTTP_2;
        if trust == Trust::Probe && !is_health {
            let why = "the server's own certificate admits only to its health check";
            return Some(if is_grpc {
                Status::permission_denied(why).into_http()
            } else {
                hosts::forbidden(why)
            });
        }
        // gRPC clients name any authority that they like. A browser cannot pose as one, since it speaks
        // HTTP/2 only to a server whose certificate has the name that it asked for.
        if is_grpc { None } else { self.hosts.refusal(request) }
    }

    /// Waits until it is time to ask the client of a new connection to make another.
    async fn retirement(&self) {
        let stage = || self.site.stage.clone();
        let old_age = async {
            match self.max_age {
                // Spread out, so that connections which began together do not all end together.
                Some(age) => sleep(age.mul_f64(rand::random_range(0.9..1.1))).await,
                None => pending().await,
            }
        };
        let handover = async {
            let mut stage = stage();
            if *stage.borrow() == Stage::HandingOver {
                sleep(HANDOVER_AGE).await;
            } else if stage.wait_for(|&stage| stage == Stage::HandingOver).await.is_err() {
                pending().await
            }
        };
        tokio::select! {
            () = Stage::Closing.reached(stage()) => {}
            () = old_age => {}
            () = handover, if self.site.protocol == Protocol::Grpc => {}
        }
    }
}

fn builder() -> Builder<WatchedTasks> {
    let mut builder = Builder::new(WatchedTasks);
    builder
        .http1()
        .timer(TokioTimer::new())
        .header_read_timeout(HEADERS_TIMEOUT)
        .max_buf_size(HTTP1_BUFFER_BYTES);
    builder
        .http2()
        .timer(TokioTimer::new())
        .keep_alive_interval(KEEPALIVE_INTERVAL)
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(CONNECTION_WINDOW)
        .max_concurrent_streams(MAX_STREAMS)
        // After a pause, a server finds many calls that their clients have hedged or given up on.
        .max_pending_accept_reset_streams(MAX_STREAMS as usize)
        // The body of a call that was refused on its headers counts as the client's error if it comes late.
        .max_local_error_reset_streams(None);
    builder
}
