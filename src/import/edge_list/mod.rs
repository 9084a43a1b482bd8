//! A network from files of edges, nodes and places.

mod closures;
mod cost_columns;
mod direction;
mod edges;
mod nodes;
mod shapes;

use std::path::{Path, PathBuf};

use super::error::ImportError;
use super::places::{self, Area, DEFAULT_MAX_PLACE_METERS};
use super::summary::Summary;
use super::table::{Dialect, Input, Table};
use super::unpacked::Unpacked;
use super::vertices::Vertices;
use super::{attach, dimacs};
use crate::network::{Edge, Network};

#[derive(Clone, Debug)]
pub struct Tables {
    /// A table, or DIMACS arcs.
    pub edges: PathBuf,
    /// A table, or DIMACS coordinates. With it, edges may mention no other vertex.
    pub nodes: Option<PathBuf>,
    /// A table, GeoJSON or GeoParquet.
    pub places: Option<PathBuf>,
    /// Whether a row of a table leads one way only. DIMACS arcs always do.
    pub directed: bool,
    /// The cost from which on a direction is closed. If it is negative, every negative cost closes one.
    pub closed_cost: Option<f64>,
    /// Such as "minutes". Empty if unknown.
    pub cost_unit: String,
    /// A place further than this from every edge is dropped.
    pub max_place_meters: f64,
    pub dialect: Dialect,
}

impl Default for Tables {
    fn default() -> Self {
        Self {
            edges: PathBuf::new(),
            nodes: None,
            places: None,
            directed: false,
            closed_cost: None,
            cost_unit: String::new(),
            max_place_meters: DEFAULT_MAX_PLACE_METERS,
            dialect: Dialect::default(),
        }
    }
}

pub fn read_tables(tables: &Tables) -> Result<(Network, Summary), ImportError> {
    let _progress = crate::progress::spinner("Reading tables");
    let (mut summary, mut vertices, dialect) = (Summary::default(), Vertices::default(), &tables.dialect);
    // A misspelt name should not wait for the network.
    let own = tables.places.as_deref().map(places::Source::open).transpose()?;
    if let Some(path) = &tables.nodes {
        read_nodes(path, dialect, &mut vertices, &mut summary)?;
        vertices.declared_by = Some(path.display().to_string());
    }
    let edges = read_edges(tables, &mut vertices, &mut summary)?;
    if vertices.names.is_empty() {
        let problem = "there are no edges below the header; export it again";
        return Err(ImportError::in_file(&tables.edges, problem));
    }
    closures::ensure_costs_survive(&edges, &vertices.names)
        .map_err(|problem| ImportError::in_file(&tables.edges, problem))?;
    let own = own.map(|source| {
        let area = Area::around(&edges, &vertices.points, tables.max_place_meters);
        source.read(&area, Some(&vertices), dialect, &mut summary)
    });
    let Vertices { names: vertex_names, points, .. } = vertices;
    let cost_unit = tables.cost_unit.clone();
    let mut network =
        Network { vertex_names, points, edges, cost_unit, from_edge_list: true, ..Network::default() };
    if let Some(own) = own.transpose()? {
        attach::to_edge_list(&mut network, own, tables.max_place_meters, &mut summary)?;
    }
    Ok((network, summary))
}

fn read_nodes(
    path: &Path,
    dialect: &Dialect,
    vertices: &mut Vertices,
    summary: &mut Summary,
) -> Result<(), ImportError> {
    match Input::new(Unpacked::open(path)?, dialect)? {
        Input::Text(text) if dimacs::is_dimacs(&text) => dimacs::read_coordinates(*text, vertices),
        input => nodes::read(Table::new(input, "nodes", &nodes::COLUMNS, dialect)?, vertices, summary),
    }
}

fn read_edges(
    tables: &Tables,
    vertices: &mut Vertices,
    summary: &mut Summary,
) -> Result<Vec<Edge>, ImportError> {
    let mut edges = match Input::new(Unpacked::open(&tables.edges)?, &tables.dialect)? {
        Input::Text(text) if dimacs::is_dimacs(&text) => {
            let mut arcs = dimacs::read_arcs(*text, vertices)?;
            closures::apply(&mut arcs, tables.closed_cost, summary);
            arcs
        }
        input => {
            let table = Table::new(input, "edges", &edges::COLUMNS, &tables.dialect)?;
            let options = edges::Options {
                directed: tables.directed,
                closed_cost: tables.closed_cost,
                cost_unit: &tables.cost_unit,
                dialect: &tables.dialect,
            };
            edges::read(table, &options, vertices, summary)?
        }
    };
    let listed = edges.len();
    edges.retain(|edge| edge.arcs().next().is_some());
    summary.leave_out_many("edges", "closed both ways", listed - edges.len());
    edges.shrink_to_fit();
    Ok(edges)
}
