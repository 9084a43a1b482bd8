//! The messages, client and server of `korsp.v1`, generated from `proto/`.
//!
//! Messages implement serde's traits with the protocol's standard JSON mapping. Later releases add
//! fields, so build messages with `..Default::default()`.

#![allow(missing_docs, clippy::all)]

pub(crate) mod limits;

include!(concat!(env!("OUT_DIR"), "/korsp.v1.rs"));
include!(concat!(env!("OUT_DIR"), "/korsp.v1.serde.rs"));

/// The encoded descriptors that server reflection hands out.
pub(crate) const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/korsp.v1.bin"));
