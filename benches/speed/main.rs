//! Measures korsp beside its peers, and as the network and the cluster grow. Prints Markdown tables.
//!
//!     cargo bench --bench speed -- --large DATA/new-york --city DATA/aachen-car --extract aachen.osm.pbf

mod cluster;
mod data;
mod errands;
mod growth;
mod labels;
mod matrix;
mod plot;
mod proxy;
mod search;
#[path = "../../tests/support/mod.rs"]
mod support;
mod timing;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use data::Built;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[derive(Parser)]
struct Args {
    /// A folder with a large road network and its places, as CSV or DIMACS.
    #[arg(long)]
    large: Option<PathBuf>,
    /// A folder with a city's roads and places.
    #[arg(long)]
    city: Option<PathBuf>,
    /// Whether the rows of the city's edges lead both ways.
    #[arg(long)]
    undirected: bool,
    /// Lines of `{"query": FindRoutesRequest}` to time on the city.
    #[arg(long)]
    queries: Vec<PathBuf>,
    /// Where to draw the city's query times, as SVG.
    #[arg(long)]
    plot: Option<PathBuf>,
    /// An OpenStreetMap extract, for the matrix.
    #[arg(long)]
    extract: Option<PathBuf>,
    /// A Python that has `osrm-bindings`, to time OSRM on the same matrix.
    #[arg(long)]
    python: Option<PathBuf>,
    /// Run only these parts.
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Labels,
    Growth,
    Cluster,
    Queries,
    Ordered,
    Matrix,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let runs = |part| args.only.is_empty() || args.only.contains(&part);
    if args.large.is_none() && args.city.is_none() && args.extract.is_none() {
        eprintln!("skipped: name some data; `cargo bench --bench speed -- --help` says how");
    }
    if let Some(folder) = &args.large {
        let tables = data::tables_in(folder, true)?;
        if runs(Part::Labels) {
            labels::run(&tables)?;
        }
        if runs(Part::Growth) {
            growth::run(&tables)?;
        }
        if runs(Part::Cluster) {
            cluster::run(&tables)?;
        }
    }
    if let Some(folder) = &args.city {
        let tables = data::tables_in(folder, !args.undirected)?;
        let city = Built::from_tables(&tables, 4)?;
        if runs(Part::Queries) {
            search::queries(&city, &args.queries)?;
        }
        if runs(Part::Ordered) {
            search::ordered(&city, &tables)?;
        }
        if let Some(file) = &args.plot {
            plot::draw(&city, &tables, file)?;
        }
    }
    match &args.extract {
        Some(extract) if runs(Part::Matrix) => matrix::run(extract, args.python.as_deref()),
        _ => Ok(()),
    }
}
