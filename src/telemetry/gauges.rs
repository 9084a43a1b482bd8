//! The metrics that are read from their source at each collection.

use opentelemetry::KeyValue;

use super::metrics::{Instruments, instruments, shard_number};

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

pub fn watch_buffers(read: impl Fn() -> usize + Send + Sync + 'static) {
    gauge("korsp.buffered_bytes", "Requests and replies held for all clients", move || {
        vec![(read(), Vec::new())]
    });
}

pub fn watch_search_memory(read: impl Fn() -> usize + Send + Sync + 'static) {
    gauge("korsp.search.memory_bytes", "The memory of all running searches", move || {
        vec![(read(), Vec::new())]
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

fn state(name: &'static str) -> KeyValue {
    KeyValue::new("state", name)
}
