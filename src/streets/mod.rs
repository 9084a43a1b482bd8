//! The road graph as a coordinator holds it: to find where a query starts and ends, and to draw paths.
//!
//! Costs between positions come from the labels. This graph is searched only for geometry.

mod dijkstra;
mod graph;
pub mod hierarchy;
mod importance;
mod path;
mod position;
mod store;
#[cfg(test)]
mod tests;
mod view;
mod walk;

pub use path::Path;
pub use position::{Position, SnapError};
pub use store::{Streets, write};
pub use view::Bounds;
