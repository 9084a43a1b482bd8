//! Exact 2-hop labels: the cost from `a` to `b` is the cheapest way through a hub that is in both the
//! out-label of `a` and the in-label of `b`.

mod label;

pub use label::{Direction, Hub, Label, Labels};
