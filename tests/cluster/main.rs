//! Real shard, coordinator and `serve` processes on loopback, under faults, load and change.

#[path = "../support/mod.rs"]
mod support;

mod browsers;
mod city;
mod discovery;
mod faults;
mod lifecycle;
mod load;
mod new_data;
mod raw;
mod requests;
mod shard_input;
mod stalls;
mod tls;
