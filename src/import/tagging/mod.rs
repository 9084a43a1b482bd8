//! What OpenStreetMap's tags say, whether they come from an extract or from the columns of an export.

mod pattern;
mod places;
mod tags;
#[cfg(test)]
mod tests;
pub mod units;

pub use pattern::Pattern;
#[allow(unused_imports)]
pub use places::{describe, enrich, is_kind_key};
pub use tags::{TagTable, Tags, parts};
