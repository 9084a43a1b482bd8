//! Real shard, coordinator and `serve` processes on loopback, under faults, load and change.

#[path = "../support/mod.rs"]
mod support;

mod city;
mod discovery;
mod faults;
mod lifecycle;
mod load;
mod new_data;
mod shard_input;
mod tls;
