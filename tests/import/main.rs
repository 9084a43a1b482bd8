//! What `korsp build` makes of users' files. Each test writes its own.

mod command;
mod ends;
mod entrances;
mod extract;
mod fuzz;
#[cfg(feature = "parquet")]
mod geoparquet;
mod network_tools;
mod osm_files;
mod osm_places;
mod own_places;
mod pbf;
mod place_tools;
mod restrictions;
mod roads;
mod squares;
mod stops;
mod tables;
mod through;
mod tools;
mod trips;
mod workbooks;

use std::fs;
use std::path::PathBuf;

use korsp::internals::import::{ImportError, Summary, Tables, read_tables};
use korsp::internals::network::{Edge, Network, Place};
use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        fs::write(&path, content).unwrap();
        path
    }
}

/// Reads edges, nodes and places. An empty one of the last two is not passed.
fn read(files: [&[u8]; 3], adjust: impl FnOnce(&mut Tables)) -> Result<Network, ImportError> {
    read_with_summary(files, adjust).map(|(network, _)| network)
}

fn read_with_summary(
    files: [&[u8]; 3],
    adjust: impl FnOnce(&mut Tables),
) -> Result<(Network, Summary), ImportError> {
    let folder = Folder::new();
    let optional = |name, content: &[u8]| (!content.is_empty()).then(|| folder.file(name, content));
    let mut tables = Tables {
        edges: folder.file("edges", files[0]),
        nodes: optional("nodes", files[1]),
        places: optional("places", files[2]),
        ..Tables::default()
    };
    adjust(&mut tables);
    read_tables(&tables)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, ImportError>, location: &str, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(&format!("{location}: ")) && message.contains(cause), "{message}");
}

fn place<'a>(network: &'a Network, id: &str) -> &'a Place {
    network.places.iter().find(|place| place.id == id).unwrap()
}

/// The least cost between two vertices or places, given by id.
fn cost(network: &Network, from: &str, to: &str) -> Option<f64> {
    let is = |id: &str, vertex: usize| {
        network.vertex_names[vertex] == id
            || network.places.iter().any(|place| place.id == id && place.vertex.index() == vertex)
    };
    let vertices = 0..network.vertex_count();
    let mut costs: Vec<f64> =
        vertices.clone().map(|vertex| if is(from, vertex) { 0.0 } else { f64::INFINITY }).collect();
    for _ in vertices.clone() {
        for (tail, head, cost) in network.edges.iter().flat_map(Edge::arcs) {
            costs[head.index()] = costs[head.index()].min(costs[tail.index()] + cost);
        }
    }
    let least =
        vertices.filter(|&vertex| is(to, vertex)).map(|vertex| costs[vertex]).fold(f64::INFINITY, f64::min);
    least.is_finite().then(|| (least * 1e6).round() / 1e6)
}
