//! The JSON API and the Explorer's files, from real servers on loopback.

#[path = "../support/mod.rs"]
mod support;

mod calls;
mod client;
mod errors;
mod page;
