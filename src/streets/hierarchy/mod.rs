//! A contraction hierarchy, by which a path across a country takes a few hundred steps to find.
//!
//! It has the order of the labels' hubs, and comes out of their build. Between any two vertices, some
//! shortest path only rises in that order and then only falls. So [`search`] climbs from both ends, and
//! [`unpack`] turns the shortcuts of the best meeting back into streets.

mod search;
#[cfg(test)]
mod tests;
mod unpack;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::walk::{Stopped, Walk};
use super::{Position, Streets};
use crate::index::{Index, IndexError, IndexWriter, Lists};
use crate::labels::{Direction, Labelling, Link};
use crate::network::{Cost, VertexId};

const FILE: &str = "coordinator/hierarchy.bin";

/// A street or a shortcut, as its less important end has it.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Step {
    /// The more important end, whichever way the step runs.
    upper: VertexId,
    cost: Cost,
    /// For a shortcut, the vertex that has both of its halves. Otherwise [`Link::DIRECT`].
    via: u32,
}

pub fn write(index: &IndexWriter, labelling: &Labelling) -> Result<(), IndexError> {
    let steps = |vertex, direction| {
        let step = |link: &Link| Step { upper: VertexId(link.to), cost: link.cost, via: link.via };
        labelling.upward_links(vertex, direction).map(step).collect::<Vec<_>>()
    };
    let directions = Direction::distinct(labelling.is_symmetric());
    let vertices = (0..labelling.vertex_count()).map(VertexId::at);
    let lists = vertices.flat_map(|vertex| directions.iter().map(move |&direction| steps(vertex, direction)));
    index.file(FILE, |file| file.lists("steps", lists))
}

pub struct Hierarchy {
    /// For each vertex the steps up from it and then, unless the graph is symmetric, those down to it.
    steps: Lists<Step>,
    is_symmetric: bool,
    vertex_count: usize,
}

impl Hierarchy {
    /// `None` for an index of format 1.
    pub fn open(index: &Index) -> Result<Option<Self>, IndexError> {
        if !index.has(FILE) {
            return Ok(None);
        }
        let (steps, contents) = (index.file(FILE)?.lists("steps")?, &index.manifest.contents);
        Ok(Some(Self { steps, is_symmetric: contents.symmetric, vertex_count: contents.vertex_count }))
    }

    /// The cheapest way from an anchor of `from` to one of `to`, if it costs less than `below` in all.
    pub fn cheapest_walk(
        &self,
        streets: &Streets,
        (from, to): (&Position, &Position),
        below: Cost,
        stop: &dyn Fn() -> bool,
    ) -> Result<Option<Walk>, Stopped> {
        let over_the_top = search::cheapest(self, (from, to), below, stop)?;
        over_the_top.map(|(start, hops)| unpack::walk(self, streets, start, hops, stop)).transpose()
    }

    #[inline]
    fn steps(&self, vertex: VertexId, direction: Direction) -> &[Step] {
        self.steps.get(if self.is_symmetric {
            vertex.index()
        } else {
            2 * vertex.index() + direction as usize
        })
    }

    /// The step between two vertices that are known to have one, as travelled.
    #[inline]
    fn hop(&self, lower: VertexId, upper: VertexId, direction: Direction) -> Hop {
        let step = self.steps(lower, direction).iter().find(|step| step.upper == upper);
        let via = step.expect("a path consists of steps").via;
        Hop { head: if direction == Direction::Out { upper } else { lower }, via }
    }
}

/// A step of a path, which starts where the one before it ends.
#[derive(Clone, Copy)]
struct Hop {
    head: VertexId,
    via: u32,
}
