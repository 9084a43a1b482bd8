//! The metrics of events, and the Prometheus endpoint. Each function does nothing unless metrics are collected.

use std::sync::OnceLock;

use axum::routing::get;
use http::StatusCode;
use http::header::CONTENT_TYPE;
use opentelemetry::KeyValue;
use opentelemetry::metrics::{Counter, Gauge, Histogram, Meter};
use prometheus::{Registry, TEXT_FORMAT, TextEncoder};

use crate::api::{Outcome, Summary};

/// The conventional buckets start at 5 ms, by when most queries are long over.
const SECONDS: [f64; 18] = [
    0.00005, 0.0001, 0.00025, 0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0,
    10.0, 30.0,
];
const ROUNDS: [f64; 10] = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 32.0, 64.0];

static INSTRUMENTS: OnceLock<Instruments> = OnceLock::new();

pub(super) struct Instruments {
    pub meter: Meter,
    pub server_calls: Histogram<f64>,
    pub client_calls: Histogram<f64>,
    first_route: Histogram<f64>,
    last_route: Histogram<f64>,
    rounds: Histogram<u64>,
    searches: Counter<u64>,
    retries: Counter<u64>,
    reloads: Counter<u64>,
    refusals: Counter<u64>,
    stalls: Counter<u64>,
    refused_handshakes: Counter<u64>,
    certificate_reloads: Counter<u64>,
    certificate_expiry: Gauge<i64>,
}

pub(super) fn instruments() -> Option<&'static Instruments> {
    INSTRUMENTS.get()
}

pub(super) fn install(meter: Meter) {
    let seconds = |name, description| {
        let histogram = meter.f64_histogram(name).with_description(description);
        histogram.with_unit("s").with_boundaries(SECONDS.into()).build()
    };
    let counter = |name, description| meter.u64_counter(name).with_description(description).build();
    let rounds = meter.u64_histogram("korsp.search.rounds").with_boundaries(ROUNDS.into());
    let expiry = meter.i64_gauge("korsp.tls.certificate.expiry").with_unit("s");
    let instruments = INSTRUMENTS.get_or_init(|| Instruments {
        server_calls: seconds("rpc.server.call.duration", "Calls served, until their last message"),
        client_calls: seconds("rpc.client.call.duration", "Calls to shards"),
        first_route: seconds("korsp.search.first_route", "From receiving a query to its first route"),
        last_route: seconds("korsp.search.last_route", "From receiving a query to the end of its search"),
        rounds: rounds.with_description("How often a search waited for shards").build(),
        searches: counter("korsp.searches", "Searches, by why they ended"),
        retries: counter("korsp.shard.retries", "Shard calls that were sent again"),
        reloads: counter("korsp.index.reloads", "Attempts to load a new index"),
        refusals: counter("korsp.refusals", "Calls refused for load or for their size"),
        stalls: counter("korsp.stalls", "Connections and calls ended because their client had stalled"),
        refused_handshakes: counter("korsp.tls.refused_handshakes", "TLS handshakes that failed"),
        certificate_reloads: counter("korsp.tls.reloads", "Attempts to load changed TLS files"),
        certificate_expiry: expiry.with_description("When the chain in use expires, in Unix time").build(),
        meter: meter.clone(),
    });
    // A counter that first appears at 1 shows no increase, so an alert would miss the first failure.
    instruments.reloads.add(0, &[reload_result(false)]);
    instruments.certificate_reloads.add(0, &[reload_result(false)]);
    for refusal in [Refusal::Queue, Refusal::Buffers, Refusal::Oversized] {
        instruments.refusals.add(0, &[refusal.reason()]);
    }
}

pub(super) fn router(registry: Registry) -> axum::Router {
    let scrape = async move || match TextEncoder::new().encode_to_string(&registry.gather()) {
        Ok(text) => Ok(([(CONTENT_TYPE, TEXT_FORMAT)], text)),
        Err(error) => Err((StatusCode::INTERNAL_SERVER_ERROR, error.to_string())),
    };
    axum::Router::new().route("/metrics", get(scrape))
}

/// Records a search that has ended, from the last message of its stream.
pub fn record_search(summary: &Summary) {
    let (Some(instruments), Some(stats)) = (instruments(), &summary.stats) else { return };
    let outcome = match summary.outcome() {
        Outcome::Complete => "complete",
        Outcome::Exhausted => "exhausted",
        Outcome::LimitReached => "limit_reached",
        Outcome::Unspecified => "unspecified",
    };
    instruments.searches.add(1, &[KeyValue::new("outcome", outcome)]);
    instruments.rounds.record(stats.shard_rounds.into(), &[]);
    let times =
        [(&instruments.first_route, stats.first_route_time), (&instruments.last_route, stats.total_time)];
    for (histogram, time) in times {
        if let Some(time) = time {
            histogram.record(time.seconds as f64 + f64::from(time.nanos) / 1e9, &[]);
        }
    }
}

/// Why a shard call was sent again.
#[derive(Clone, Copy, Debug)]
pub enum Retry {
    /// The earlier attempt failed.
    Failure,
    /// The earlier attempt is slow, and goes on.
    Hedge,
}

pub fn count_retry(shard: usize, retry: Retry) {
    let Some(instruments) = instruments() else { return };
    let reason = match retry {
        Retry::Failure => "failure",
        Retry::Hedge => "hedge",
    };
    instruments.retries.add(1, &[shard_number(shard), KeyValue::new("reason", reason)]);
}

pub fn count_reload(succeeded: bool) {
    if let Some(instruments) = instruments() {
        instruments.reloads.add(1, &[reload_result(succeeded)]);
    }
}

/// Why a call got RESOURCE_EXHAUSTED before it ran.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Queue,
    Buffers,
    Oversized,
}

impl Refusal {
    fn reason(self) -> KeyValue {
        let reason = match self {
            Self::Queue => "queue",
            Self::Buffers => "buffers",
            Self::Oversized => "oversized",
        };
        KeyValue::new("reason", reason)
    }
}

pub fn count_refusal(refusal: Refusal) {
    if let Some(instruments) = instruments() {
        instruments.refusals.add(1, &[refusal.reason()]);
    }
}

/// What a client left unfinished or unread.
#[derive(Clone, Copy, Debug)]
pub enum Stall {
    Connection,
    Request,
    Response,
}

pub fn count_stall(stall: Stall) {
    let Some(instruments) = instruments() else { return };
    let stage = match stall {
        Stall::Connection => "connection",
        Stall::Request => "request",
        Stall::Response => "response",
    };
    instruments.stalls.add(1, &[KeyValue::new("stage", stage)]);
}

pub fn count_refused_handshake(reason: &'static str) {
    if let Some(instruments) = instruments() {
        instruments.refused_handshakes.add(1, &[KeyValue::new("reason", reason)]);
    }
}

pub fn count_certificate_reload(succeeded: bool) {
    if let Some(instruments) = instruments() {
        instruments.certificate_reloads.add(1, &[reload_result(succeeded)]);
    }
}

/// `side` is that of the connections on which this process presents the certificate.
pub fn record_certificate_expiry(side: &'static str, unix_time: i64) {
    if let Some(instruments) = instruments() {
        instruments.certificate_expiry.record(unix_time, &[KeyValue::new("side", side)]);
    }
}

pub(super) fn shard_number(shard: usize) -> KeyValue {
    KeyValue::new("shard", shard as i64)
}

fn reload_result(succeeded: bool) -> KeyValue {
    KeyValue::new("result", if succeeded { "loaded" } else { "refused" })
}
