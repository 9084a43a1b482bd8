//! What a search for a path returns.

use crate::network::VertexId;

pub const STEPS_BETWEEN_STOP_CHECKS: usize = 1024;

/// `streets[i]` leads from `vertices[i]` to `vertices[i + 1]`.
pub struct Walk {
    pub vertices: Vec<VertexId>,
    pub streets: Vec<usize>,
}

/// `stop` said so.
pub struct Stopped;
