//! A network from files of edges, nodes and places.

use std::path::PathBuf;

use super::places::{self, DEFAULT_MAX_PLACE_METERS};
use super::table::{Column, Dialect, Row, Table};
use super::text::Text;
use super::vertices::{Vertices, parse_point};
use super::{ImportError, Summary, attach, dimacs};
use crate::network::{Edge, Network};

#[derive(Clone, Debug)]
pub struct Tables {
    /// CSV or DIMACS.
    pub edges: PathBuf,
    /// CSV or DIMACS. With it, edges may mention no other vertex.
    pub nodes: Option<PathBuf>,
    /// CSV or GeoJSON.
    pub places: Option<PathBuf>,
    /// Whether a row of a CSV file leads one way only. DIMACS arcs always do.
    pub directed: bool,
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
            max_place_meters: DEFAULT_MAX_PLACE_METERS,
            dialect: Dialect::default(),
        }
    }
}

pub fn read_tables(tables: &Tables) -> Result<(Network, Summary), ImportError> {
    let _progress = crate::progress::spinner("Reading tables");
    let (mut summary, mut vertices, dialect) = (Summary::default(), Vertices::default(), &tables.dialect);
    if let Some(path) = &tables.nodes {
        read_nodes(Text::read(path, dialect.encoding, &mut summary)?, dialect, &mut vertices, &mut summary)?;
        vertices.declared_by = Some(path.display().to_string());
    }
    let text = Text::read(&tables.edges, dialect.encoding, &mut summary)?;
    let edges = read_edges(text, tables, &mut vertices, &mut summary)?;
    if vertices.names.is_empty() {
        return Err(ImportError::in_file(
            &tables.edges,
            "there are no edges below the header; export it again",
        ));
    }
    let own = tables.places.as_ref().map(|path| places::read(path, Some(&vertices), dialect, &mut summary));
    let Vertices { names: vertex_names, points, .. } = vertices;
    let mut network = Network { vertex_names, points, edges, from_edge_list: true, ..Network::default() };
    if let Some(own) = own.transpose()? {
        attach::to_edge_list(&mut network, own, tables.max_place_meters, &mut summary)?;
    }
    Ok((network, summary))
}

fn read_nodes(
    text: Text,
    dialect: &Dialect,
    vertices: &mut Vertices,
    summary: &mut Summary,
) -> Result<(), ImportError> {
    if dimacs::is_dimacs(&text) {
        return dimacs::read_coordinates(&text, vertices);
    }
    let table = Table::new(text, &[Column::NodeId, Column::Lat, Column::Lon], dialect)?;
    let id = table.required(Column::NodeId)?;
    let coordinates = match table.optional(Column::Lat).or(table.optional(Column::Lon)) {
        Some(_) => Some((table.required(Column::Lat)?, table.required(Column::Lon)?)),
        None => None,
    };
    table.note_unused_columns(summary);
    table.for_each_row(|row| {
        vertices.declare(&row.filled(id)?)?;
        if let Some((lat, lon)) = coordinates {
            vertices.points.push(parse_point(&row.filled(lat)?, &row.filled(lon)?)?);
        }
        Ok(())
    })
}

fn read_edges(
    text: Text,
    tables: &Tables,
    vertices: &mut Vertices,
    summary: &mut Summary,
) -> Result<Vec<Edge>, ImportError> {
    if dimacs::is_dimacs(&text) {
        return dimacs::read_arcs(&text, vertices);
    }
    let expected = [Column::From, Column::To, Column::Cost, Column::ReverseCost, Column::Oneway];
    let table = Table::new(text, &expected, &tables.dialect)?;
    let (from, to, cost) =
        (table.required(Column::From)?, table.required(Column::To)?, table.required(Column::Cost)?);
    let (reverse_cost, oneway) = (table.optional(Column::ReverseCost), table.optional(Column::Oneway));
    table.note_unused_columns(summary);
    let mut edges = Vec::new();
    table.for_each_row(|row| {
        let (from, to) = (vertices.mention(&row.filled(from)?)?, vertices.mention(&row.filled(to)?)?);
        let forward = row.number(cost)?;
        if forward < 0.0 {
            return Err(row.complaint(cost, "is negative; a cost must be 0 or more"));
        }
        let backward = match (reverse_cost, oneway) {
            // As in pgRouting, a negative cost closes the way back.
            (Some(column), _) => Some(row.number(column)?).filter(|&cost| cost >= 0.0),
            _ if tables.directed => None,
            (None, Some(column)) => (!is_yes(row, column)?).then_some(forward),
            (None, None) => Some(forward),
        };
        edges.push(Edge {
            from,
            to,
            forward,
            backward: backward.unwrap_or(Edge::CLOSED),
            shape: Box::default(),
        });
        Ok(())
    })?;
    if edges.is_empty() && vertices.names.len() > 1 {
        summary.notes.push(format!("{} has no edges", table.text.path.display()));
    }
    edges.shrink_to_fit();
    Ok(edges)
}

fn is_yes(row: &Row, column: usize) -> Result<bool, String> {
    match row.text(column).to_lowercase().as_str() {
        "yes" | "y" | "true" | "t" | "1" => Ok(true),
        "no" | "n" | "false" | "f" | "0" | "" => Ok(false),
        _ => Err(row.complaint(column, "is neither yes nor no; write one of those")),
    }
}
