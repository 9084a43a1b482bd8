//! The searches. They are synchronous, and reach the labels only through [`crate::shard::Lookup`].
//!
//! [`optimal`], [`timed`], [`kor_sp`] and [`nearest`] each answer a [`Query`]. The other modules are what
//! they share, and know of none of them.

mod answer;
mod atlas;
mod budget;
pub mod kor_sp;
mod listed;
#[cfg(test)]
pub mod naive;
mod nearby;
mod nearest;
mod need;
mod optimal;
mod pager;
mod place_set;
mod precedences;
pub mod priorities;
mod query;
mod rows;
mod sharing;
pub mod timed;
mod variety;

pub use answer::{Ending, Outcome, Route, Stop};
pub use atlas::{Atlas, End, Station, Waypoint, labels_of};
pub use budget::Budget;
pub use nearby::{LabelCut, Nearby, Spot};
pub use nearest::nearest;
pub use need::Need;
pub use optimal::optimal;
pub use pager::Reading;
pub use precedences::Precedences;
pub use query::Query;

pub use crate::shard::{MAX_NEEDS, NeedSet};
