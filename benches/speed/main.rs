//! Measures korsp beside its peers, and as the network and the cluster grow. Prints Markdown tables.
//!
//!     cargo bench --bench speed -- --large DATA/new-york --city DATA/aachen-car --extract aachen.osm.pbf

mod client;
mod cluster;
mod country;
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
mod trips;
mod variety;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use data::Recipe;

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
    /// An OpenStreetMap extract of a whole country, to build by car and serve from shard processes.
    #[arg(long)]
    country: Option<PathBuf>,
    /// A Python that has `osrm-bindings` and `pyvrp`, to time those peers on the same work.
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
    Variety,
    Matrix,
    Country,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let runs = |part| args.only.is_empty() || args.only.contains(&part);
    if [&args.large, &args.city, &args.extract, &args.country].into_iter().all(Option::is_none) {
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
        let city = Recipe::tables(&tables).build(4)?;
        if runs(Part::Queries) {
            search::queries(&city, &args.queries)?;
        }
        if runs(Part::Ordered) {
            search::ordered(&city, &tables)?;
        }
        if runs(Part::Variety) {
            variety::run(&city, &tables)?;
        }
        if let Some(file) = &args.plot {
            plot::draw(&city, &tables, file)?;
        }
    }
    if let Some(extract) = args.country.as_ref().filter(|_| runs(Part::Country)) {
        country::run(extract)?;
    }
    match &args.extract {
        Some(extract) if runs(Part::Matrix) => matrix::run(extract, args.python.as_deref()),
        _ => Ok(()),
    }
}
