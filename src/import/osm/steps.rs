//! Moving through a network an edge at a time.

use crate::network::{Edge, Network, VertexId};

/// An edge in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    edge: u32,
    pub is_backward: bool,
}

impl Step {
    pub fn forward(edge: usize) -> Self {
        Self { edge: u32::try_from(edge).expect("a network has fewer than 2^32 edges"), is_backward: false }
    }

    pub fn both(edge: usize) -> [Self; 2] {
        [Self::forward(edge), Self::forward(edge).opposite()]
    }

    pub fn all_open(network: &Network) -> impl Iterator<Item = Self> {
        (0..network.edges.len()).flat_map(Self::both).filter(|step| step.is_open(network))
    }

    pub fn edge(self) -> usize {
        self.edge as usize
    }

    pub fn opposite(self) -> Self {
        Self { is_backward: !self.is_backward, ..self }
    }

    pub fn tail(self, network: &Network) -> VertexId {
        self.opposite().head(network)
    }

    pub fn head(self, network: &Network) -> VertexId {
        let edge = &network.edges[self.edge()];
        if self.is_backward { edge.from } else { edge.to }
    }

    pub fn is_open(self, network: &Network) -> bool {
        self.cost(network) != Edge::CLOSED
    }

    pub fn cost(self, network: &Network) -> f64 {
        let edge = &network.edges[self.edge()];
        if self.is_backward { edge.backward } else { edge.forward }
    }
}

/// The open steps out of each vertex.
pub struct Exits {
    /// In order of tail.
    steps: Vec<Step>,
    /// For each vertex and one more, where its steps begin.
    starts: Vec<usize>,
}

impl Exits {
    pub fn of(network: &Network) -> Self {
        let mut steps: Vec<Step> = Step::all_open(network).collect();
        steps.sort_by_cached_key(|step| step.tail(network));
        let mut starts = vec![0; network.vertex_count() + 1];
        steps.iter().for_each(|step| starts[step.tail(network).index() + 1] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        Self { steps, starts }
    }

    pub fn from(&self, vertex: VertexId) -> &[Step] {
        &self.steps[self.starts[vertex.index()]..self.starts[vertex.index() + 1]]
    }
}
