//! Writing and mapping the file of streets.

use super::graph::{Street, incidence};
use super::hierarchy::Hierarchy;
use super::importance::importance;
use crate::index::{Array, Index, IndexError, IndexWriter, Lists};
use crate::network::snap::{Layout, Line, Roads, Setting, Standing, Tree};
use crate::network::{CostScale, Edge, Network, Point, VertexId};

const FILE: &str = "coordinator/streets.bin";

pub fn write(index: &IndexWriter, network: &Network, scale: CostScale) -> Result<(), IndexError> {
    let markers = markers(network);
    let as_given: Vec<&Edge> = network.edges.iter().chain(&markers).collect();
    let layout = Layout::of(&network.points, &as_given, &network.settings);
    let edges: Vec<&Edge> = layout.order.into_iter().map(move |edge| as_given[edge]).collect();
    let street = |edge: &&Edge| Street {
        from: edge.from,
        to: edge.to,
        forward: scale.to_fixed(edge.forward),
        backward: scale.to_fixed(edge.backward),
    };
    let streets: Vec<Street> = edges.iter().map(street).collect();
    let incident = incidence(network.vertex_count(), &streets);
    let drawn = if network.points.is_empty() { &[] } else { &edges[..] };
    let meters: Vec<f64> = drawn.iter().map(|edge| Line::of(edge, &network.points).meters()).collect();
    let importance = importance(&streets, &meters, &incident);
    let shaped = if edges.iter().all(|edge| edge.shape.is_empty()) { &[] } else { &edges[..] };
    let name = |vertex: &VertexId| &network.vertex_names[vertex.index()];
    let mut by_name: Vec<_> =
        (0..network.vertex_count()).map(VertexId::at).filter(|vertex| !name(vertex).is_empty()).collect();
    by_name.sort_by_key(name);

    index.file(FILE, |file| {
        file.array("streets", &streets)?;
        file.lists("incident", &incident)?;
        file.array("points", &network.points)?;
        file.lists("shapes", shaped.iter().map(|edge| &edge.shape))?;
        file.array("standings", &layout.standings)?;
        file.array("settings", &layout.settings)?;
        file.array("importance", &importance)?;
        file.array("tree", &layout.tree)?;
        file.lists("names", network.vertex_names.iter().map(String::as_bytes))?;
        file.array("by_name", &by_name)?;
        file.json("from_edge_list", &network.from_edge_list)
    })
}

/// A closed loop on each vertex that has no edge, by which its coordinates find it.
fn markers(network: &Network) -> Vec<Edge> {
    let mut has_edge = vec![false; network.vertex_count()];
    for end in network.edges.iter().flat_map(|edge| [edge.from, edge.to]) {
        has_edge[end.index()] = true;
    }
    let marker =
        |at| Edge { from: at, to: at, forward: Edge::CLOSED, backward: Edge::CLOSED, shape: Box::default() };
    (0..network.points.len()).filter(|&vertex| !has_edge[vertex]).map(VertexId::at).map(marker).collect()
}

pub struct Streets {
    pub(super) streets: Array<Street>,
    pub(super) incident: Lists<u32>,
    /// By vertex; empty without coordinates, as `standings` and `importance` then are.
    pub(super) points: Array<Point>,
    /// By street; empty if none has a bend.
    shapes: Lists<Point>,
    standings: Array<Standing>,
    /// By street; empty if all are ordinary, and `None` in format 1, where all count as that.
    settings: Option<Array<Setting>>,
    pub(super) importance: Array<u8>,
    tree: Array<u8>,
    pub(super) names: Lists<u8>,
    /// The vertices that have a name, in the order of their names.
    pub(super) by_name: Array<VertexId>,
    pub(super) from_edge_list: bool,
    /// An index of format 1 has none.
    pub(super) hierarchy: Option<Hierarchy>,
}

impl Streets {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let file = index.file(FILE)?;
        let streets = Self {
            streets: file.array("streets")?,
            incident: file.lists("incident")?,
            points: file.array("points")?,
            shapes: file.lists("shapes")?,
            standings: file.array("standings")?,
            settings: (index.manifest.format_version > 1).then(|| file.array("settings")).transpose()?,
            importance: file.array("importance")?,
            tree: file.array("tree")?,
            names: file.lists("names")?,
            by_name: file.array("by_name")?,
            from_edge_list: file.json("from_edge_list")?,
            hierarchy: Hierarchy::open(index)?,
        };
        Tree::new(&streets.tree, streets.streets.len()).ok_or_else(|| file.bad("tree"))?;
        Ok(streets)
    }

    /// `None` if the network has no coordinates.
    pub fn point(&self, vertex: VertexId) -> Option<Point> {
        self.points.get(vertex.index()).copied()
    }
}

impl Roads for Streets {
    fn tree(&self) -> Tree<'_> {
        Tree::new(&self.tree, self.streets.len()).expect("checked when the file was opened")
    }

    #[inline]
    fn line(&self, edge: usize) -> Line<'_> {
        let Street { from, to, .. } = self.streets[edge];
        let shape = if edge < self.shapes.len() { self.shapes.get(edge) } else { &[] };
        Line { from: self.points[from.index()], shape, to: self.points[to.index()] }
    }

    fn standing(&self, edge: usize) -> Standing {
        self.standings[edge]
    }

    #[inline]
    fn setting(&self, edge: usize) -> Setting {
        self.settings.as_ref().and_then(|settings| settings.get(edge)).copied().unwrap_or_default()
    }

    fn vertices_are_addresses(&self) -> bool {
        self.from_edge_list
    }
}
