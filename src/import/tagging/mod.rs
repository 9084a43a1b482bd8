//! What OpenStreetMap's tags say, whether they come from an extract or from the columns of an export.

mod areas;
mod levels;
mod pattern;
mod places;
mod tags;
#[cfg(test)]
mod tests;
pub mod units;

pub use areas::{DoorKind, Form, PartRule};
pub use levels::setting;
pub use pattern::{Condition, Pattern};
pub use places::{describe, enrich, is_kind_key};
pub use tags::{TagTable, Tags, parts};
