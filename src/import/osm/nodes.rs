//! Where the nodes of roads and outlines are.

use super::element::NodeId;
use crate::network::Point;

pub struct Nodes {
    /// Ascending.
    ids: Vec<NodeId>,
    /// `None` where the extract was clipped.
    points: Vec<Option<Point>>,
}

impl Nodes {
    /// The nodes that are wanted, as yet without their points.
    pub fn new(wanted: impl Iterator<Item = NodeId>) -> Self {
        let mut ids: Vec<NodeId> = wanted.collect();
        ids.sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        Self { ids, points: Vec::new() }
    }

    pub fn with_points(self, points: Vec<Option<Point>>) -> Self {
        Self { points, ..self }
    }

    pub fn count(&self) -> usize {
        self.ids.len()
    }

    /// A dense number for a node that is wanted.
    pub fn index(&self, id: NodeId) -> Option<usize> {
        self.ids.binary_search(&id).ok()
    }

    /// The number and the point of a node that the extract has.
    pub fn get(&self, id: NodeId) -> Option<(usize, Point)> {
        let index = self.index(id)?;
        Some((index, self.points[index]?))
    }
}
