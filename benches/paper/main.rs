//! Reruns section 5 of Wang et al., "Semantic-Aware Top-k Multirequest Optimal Route" (2019).
//!
//!     cargo bench --bench paper -- [--out docs] DATA/austin DATA/singapore

mod baselines;
mod city;
mod contestants;
mod experiments;
mod plots;
mod tables;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;

use city::City;
use experiments::Results;

/// What comes before this line in the page is kept.
const MARKER: &str = "<!-- The benchmark writes all that follows. -->";

#[derive(Parser)]
struct Args {
    /// Folders with edges.csv (undirected), nodes.csv and places.csv.
    folders: Vec<PathBuf>,
    /// Where to write evaluation.md and images/.
    #[arg(long, default_value = "target/paper")]
    out: PathBuf,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    if args.folders.is_empty() {
        eprintln!("skipped: name the data folders, as in `cargo bench --bench paper -- austin singapore`");
        return Ok(());
    }
    let measure = |folder: &PathBuf| {
        let results = City::build(folder).and_then(|city| Results::measure(&city));
        results.with_context(|| format!("on {}", folder.display()))
    };
    let results = args.folders.iter().map(measure).collect::<Result<Vec<_>>>()?;

    let images = args.out.join("images");
    fs::create_dir_all(&images).with_context(|| images.display().to_string())?;
    plots::draw_all(&results, &images)?;
    let tables = tables::markdown(&results);
    println!("{tables}");
    let page = args.out.join("evaluation.md");
    rewrite(&page, &tables).with_context(|| page.display().to_string())
}

fn rewrite(page: &Path, tables: &str) -> std::io::Result<()> {
    let old = match fs::read_to_string(page) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => String::new(),
        read => read?,
    };
    let kept = old.split_once(MARKER).map_or(&*old, |(kept, _)| kept);
    fs::write(page, format!("{kept}{MARKER}\n\n{tables}"))
}
