//! KOR-SP and its variants, from Wang et al., "Semantic-Aware Top-k Multirequest Optimal Route" (2019).
//! Numbered algorithms, equations and definitions are that paper's; `docs/algorithms.md` says how we
//! read them.

mod look_ahead;
mod priorities;
mod tables;

pub use tables::{Tables, write};

use crate::network::{KeywordId, PlaceId, VertexId};

/// The published variants. The third, PKOR-SP, is [`Tables::add_priorities`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// OKOR-SP: routes that serve different needs may dominate each other (definition 13).
    pub relaxed_dominance: bool,
    /// RKOR-SP: replace a stop by a place that the route passes anyway (Algorithm 4).
    pub replace_stops: bool,
}

/// What KOR-SP needs to know that the shards do not.
pub trait Atlas {
    fn keywords(&self, place: PlaceId) -> &[KeywordId];

    /// The places on one shortest path, its ends included, in the order passed. Empty if the search for
    /// the path was cut short.
    fn places_along(&self, from: Waypoint, to: Waypoint) -> Vec<(PlaceId, VertexId)>;
}

/// An end of a leg. The query's own ends may lie in mid-street.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Waypoint {
    Origin,
    Vertex(VertexId),
    Destination,
}
