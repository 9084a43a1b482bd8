//! The searches. They are synchronous, and reach the labels only through [`crate::shard::Lookup`].

pub mod kor_sp;
#[cfg(test)]
pub mod naive;
mod nearby;
mod nearest;
mod optimal;
mod precedences;
pub mod priorities;
mod query;

pub use nearby::{Nearby, Offer};
pub use nearest::nearest;
pub use optimal::optimal;
pub use precedences::{Precedences, members};
pub use query::{Budget, Ending, Need, Outcome, Query, Route, Stop};

pub use crate::shard::MAX_NEEDS;

/// Bit `n` stands for need `n`.
pub type NeedSet = u16;
