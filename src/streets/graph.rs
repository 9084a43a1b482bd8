//! Edges stored once, and walked in either direction through each vertex's list of them.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::labels::Direction;
use crate::network::{Cost, UNREACHABLE, VertexId};

/// An edge in fixed point. A closed direction costs [`UNREACHABLE`].
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Street {
    pub from: VertexId,
    pub to: VertexId,
    pub forward: Cost,
    pub backward: Cost,
}

impl Street {
    pub fn other_end(self, end: VertexId) -> VertexId {
        if end == self.from { self.to } else { self.from }
    }

    /// The cost of leaving (`Out`) or of reaching (`In`) one end by the whole street, if it is open.
    pub fn cost_at(self, end: VertexId, direction: Direction) -> Option<Cost> {
        let is_forward = (end == self.from) == (direction == Direction::Out);
        Some(if is_forward { self.forward } else { self.backward }).filter(|&cost| cost < UNREACHABLE)
    }
}

/// For each vertex the streets that end there. Loops are left out, as no shortest path takes one.
pub fn incidence(vertex_count: usize, streets: &[Street]) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); vertex_count];
    for (number, street) in (0..).zip(streets).filter(|(_, street)| street.from != street.to) {
        lists[street.from.index()].push(number);
        lists[street.to.index()].push(number);
    }
    lists
}
