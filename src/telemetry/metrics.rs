//! Every metric, and the Prometheus endpoint. Each function does nothing unless metrics are collected.

use std::sync::OnceLock;

use axum::routing::get;
use http::StatusCode;
use http::header::CONTENT_TYPE;
use opentelemetry::KeyValue;
use opentelemetry::metrics::{Counter, Histogram, Meter};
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
    meter: Meter,
    pub server_calls: Histogram<f64>,
    pub client_calls: Histogram<f64>,
    first_route: Histogram<f64>,
    last_route: Histogram<f64>,
    rounds: Histogram<u64>,
    searches: Counter<u64>,
    retries: Counter<u64>,
    reloads: Counter<u64>,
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
    let instruments = INSTRUMENTS.get_or_init(|| Instruments {
        server_calls: seconds("rpc.server.call.duration", "Calls served, until their last message"),
        client_calls: seconds("rpc.client.call.duration", "Calls to shards"),
        first_route: seconds("korsp.search.first_route", "From receiving a query to its first route"),
        last_route: seconds("korsp.search.last_route", "From receiving a query to the end of its search"),
        rounds: rounds.with_description("How often a search waited for shards").build(),
        searches: counter("korsp.searches", "Searches, by why they ended"),
        retries: counter("korsp.shard.retries", "Shard calls that were sent again"),
        reloads: counter("korsp.index.reloads", "Attempts to load a new index"),
        meter: meter.clone(),
    });
    // A counter that first appears at 1 shows no increase, so an alert would miss the first failure.
    instruments.reloads.add(0, &[reload_result(false)]);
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

/// The calls in one lane of admission control.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub lane: &'static str,
    pub running: usize,
    pub queued: usize,
}

/// Like each `watch_` function, this is called once, and `read` then runs at every collection.
pub fn watch_load(read: impl Fn() -> Vec<Load> + Send + Sync + 'static) {
    gauge("korsp.calls", "Calls that are running or waiting to", move || {
        let by_state = |Load { lane, running, queued }| {
            [(running, "running"), (queued, "queued")]
                .map(|(count, name)| (count, vec![KeyValue::new("lane", lane), state(name)]))
        };
        read().into_iter().flat_map(by_state).collect()
    });
}

/// The replicas of one shard that a coordinator knows of.
#[derive(Clone, Copy, Debug, Default)]
pub struct Replicas {
    pub healthy: usize,
    pub unhealthy: usize,
}

/// `read` gives an entry for every shard of the index, in order.
pub fn watch_replicas(read: impl Fn() -> Vec<Replicas> + Send + Sync + 'static) {
    gauge("korsp.shard.replicas", "Replicas of each shard, as this coordinator sees them", move || {
        let by_state = |(shard, Replicas { healthy, unhealthy })| {
            [(healthy, "healthy"), (unhealthy, "unhealthy")]
                .map(|(count, name)| (count, vec![shard_number(shard), state(name)]))
        };
        read().into_iter().enumerate().flat_map(by_state).collect()
    });
}

/// `read` gives the build id of the index being served.
pub fn watch_build(read: impl Fn() -> String + Send + Sync + 'static) {
    gauge("korsp.index.info", "Always 1; names the index being served", move || {
        vec![(1, vec![KeyValue::new("build_id", read())])]
    });
}

/// `read` gives the label cache's hits and misses so far.
pub fn watch_cache(read: impl Fn() -> (u64, u64) + Send + Sync + 'static) {
    let Some(Instruments { meter, .. }) = instruments() else { return };
    let counter = meter.u64_observable_counter("korsp.cache.lookups");
    counter
        .with_description("Look-ups in the label cache")
        .with_callback(move |observer| {
            let (hits, misses) = read();
            observer.observe(hits, &[KeyValue::new("result", "hit")]);
            observer.observe(misses, &[KeyValue::new("result", "miss")]);
        })
        .build();
}

fn gauge(
    name: &'static str,
    description: &'static str,
    read: impl Fn() -> Vec<(usize, Vec<KeyValue>)> + Send + Sync + 'static,
) {
    let Some(Instruments { meter, .. }) = instruments() else { return };
    let gauge = meter.u64_observable_gauge(name).with_description(description);
    gauge
        .with_callback(move |observer| {
            for (value, attributes) in read() {
                observer.observe(value as u64, &attributes);
            }
        })
        .build();
}

fn shard_number(shard: usize) -> KeyValue {
    KeyValue::new("shard", shard as i64)
}

fn state(name: &'static str) -> KeyValue {
    KeyValue::new("state", name)
}

fn reload_result(succeeded: bool) -> KeyValue {
    KeyValue::new("result", if succeeded { "loaded" } else { "refused" })
}
