//! A 500 × 500 matrix between points, snapping included, against OSRM's `table`.

use std::ffi::OsStr;
use std::hint::black_box;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use korsp::Engine;
use korsp::api::{ComputeDistancesRequest, Location};
use korsp::internals::network::{Point, VertexId};
use korsp::internals::streets::Streets;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::data::Built;
use crate::timing::best_of;

const SIDE: usize = 500;

pub fn run(extract: &Path, python: Option<&Path>) -> Result<()> {
    let built = Built::new(
        [OsStr::new("--osm"), extract.as_os_str(), OsStr::new("--profile"), OsStr::new("car")],
        1,
    )?;
    let (engine, streets) = (Engine::open(&built.index.path)?, Streets::open(&built.index)?);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    // Up to about 50 m from a random vertex, so that most lie in mid-street.
    let near_a_road = |_| {
        let vertex = VertexId::at(random.random_range(0..built.index.manifest.contents.vertex_count));
        let Point { lat_e7, lon_e7 } = streets.point(vertex).expect("an extract has coordinates");
        let mut stray = || random.random_range(-4_000..4_000);
        Point { lat_e7: lat_e7 + stray(), lon_e7: lon_e7 + stray() }
    };
    let points: Vec<_> = (0..SIDE).map(near_a_road).collect();

    let sources: Vec<_> = points.iter().map(|point| Location::point(point.lat(), point.lon())).collect();
    let request = ComputeDistancesRequest { targets: sources.clone(), sources };
    let ours = best_of(20, || {
        let keep = |row| {
            black_box(row);
            ControlFlow::Continue(())
        };
        engine.compute_distances(&request, keep).expect("the points are near roads");
    });
    let peer = python.map(|python| osrm(python, extract, &points)).transpose()?;
    let peer = peer
        .map_or("not run | ".to_owned(), |peer| format!("{:.0} ms | {:.0}× faster", peer * 1e3, peer / ours));
    println!("\n| Matrix | korsp | OSRM | Ratio |\n| --- | --- | --- | --- |");
    println!("| {SIDE} × {SIDE} points by car | {:.2} ms | {peer} |", ours * 1e3);
    Ok(())
}

fn osrm(python: &Path, extract: &Path, points: &[Point]) -> Result<f64> {
    let mut file = tempfile::NamedTempFile::new()?;
    points.iter().try_for_each(|point| writeln!(file, "{} {}", point.lon(), point.lat()))?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/osrm_table.py");
    let output =
        Command::new(python).arg(script).args([extract, file.path()]).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{script} failed");
    Ok(String::from_utf8(output.stdout)?.lines().last().context("OSRM's time is missing")?.parse()?)
}
