//! A road network with places, as every importer delivers it and the index builder takes it.

mod attributes;
mod cost;
mod ids;
mod point;
mod scenery;
pub mod snap;
#[cfg(test)]
pub mod testing;
mod unit;
mod vocabulary;

pub use attributes::Attributes;
pub use cost::{Cost, CostScale, MAX_HOP, UNREACHABLE};
pub use ids::{KeywordId, PlaceId, ShardId, VertexId};
pub use point::{EARTH_RADIUS_METERS, Point};
pub use scenery::{Address, Feature, FeatureKind, Scenery, Shape};
pub use unit::{seconds_per_cost, walking_cost};
pub use vocabulary::{Vocabulary, normalize_keyword};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Network {
    /// Each vertex's id as the input spelled it. Empty for a vertex that the importer made, such as
    /// where a place meets a road. The copies of a junction with turn restrictions share its id.
    pub vertex_names: Vec<String>,
    /// One for each vertex, or none at all.
    pub points: Vec<Point>,
    pub edges: Vec<Edge>,
    /// One for each edge, or none at all if every edge is an ordinary street.
    pub settings: Vec<snap::Setting>,
    pub places: Vec<Place>,
    /// Whether the input was a list of edges, so that a path can be told as a list of its vertices.
    pub from_edge_list: bool,
    /// Such as "seconds". Empty if unknown.
    pub cost_unit: String,
    /// The credit that the data's licence asks for.
    pub attribution: String,
    /// How the costs are travelled, such as "car". Empty if unknown.
    pub profile: String,
    pub scenery: Scenery,
}

impl Network {
    pub fn vertex_count(&self) -> usize {
        self.vertex_names.len()
    }
}

/// A stretch of road. Costs are in the data's unit and not negative.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub from: VertexId,
    pub to: VertexId,
    /// The cost from `from` to `to`, or [`Edge::CLOSED`].
    pub forward: f64,
    /// The cost from `to` to `from`, or [`Edge::CLOSED`].
    pub backward: f64,
    /// The bends between the two ends, in forward order.
    pub shape: Box<[Point]>,
}

impl Edge {
    /// The cost of a direction that may not be travelled.
    pub const CLOSED: f64 = f64::INFINITY;

    /// The open directions, as (tail, head, cost).
    pub fn arcs(&self) -> impl Iterator<Item = (VertexId, VertexId, f64)> + use<> {
        [(self.from, self.to, self.forward), (self.to, self.from, self.backward)]
            .into_iter()
            .filter(|&(_, _, cost)| cost != Self::CLOSED)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    /// Unique and not empty.
    pub id: String,
    pub name: String,
    pub vertex: VertexId,
    /// Where the place itself is, if that is known apart from its vertex.
    pub point: Option<Point>,
    /// None is blank.
    pub keywords: Vec<String>,
    pub attributes: Attributes,
    /// Empty for a place that was given its vertex. Otherwise they are on distinct vertices, the first
    /// of which is `vertex`.
    pub entrances: Vec<Entrance>,
}

impl Place {
    /// Frees all but where the place is.
    pub fn forget_texts(&mut self) {
        let entrances = std::mem::take(&mut self.entrances);
        *self = Self { vertex: self.vertex, point: self.point, entrances, ..Self::default() };
    }

    /// Every vertex at which the place can be visited.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> {
        std::iter::once(self.vertex).chain(self.entrances.iter().skip(1).map(|entrance| entrance.vertex))
    }
}

/// Where one leaves the road for a place. A visit goes back by the entrance that it came in by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entrance {
    pub vertex: VertexId,
    /// What the stretch between the road and the door costs one way, in the data's unit.
    pub cost: f64,
    /// The length of that stretch.
    pub meters: f32,
}
