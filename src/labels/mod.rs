//! Exact 2-hop labels: the cost from `a` to `b` is the cheapest way through a hub that is in both the
//! out-label of `a` and the in-label of `b`.
//!
//! There are three ways to ask, by how often a label is used: [`distance`] for one pair, [`Probe`] for
//! one label against many, and [`Targets`] for many against many. An index stores them packed,
//! by [`block`].

pub mod block;
mod build;
mod cut;
mod intersect;
mod label;
mod probe;
mod scratch;
mod sides;
pub mod simd;
mod targets;
#[cfg(test)]
mod tests;

pub use build::{Graph, Labelling, Link, TooFar, regions};
pub use intersect::distance;
pub use label::{Hub, Label, Labels};
pub use probe::Probe;
pub use scratch::ScratchMap;
pub use sides::{Direction, Sides};
pub use targets::Targets;
