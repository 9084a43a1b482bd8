//! A 500 × 500 matrix against OSRM's `table`.

use std::hint::black_box;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use korsp::Engine;
use korsp::api::{ComputeDistancesRequest, Location};
use korsp::internals::catalog::Catalog;
use korsp::internals::network::{PlaceId, Point, VertexId};
use korsp::internals::streets::Streets;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::data::Recipe;
use crate::timing::best_of;

const SIDE: usize = 500;
/// For either side. One matrix is over so soon that it takes more than the usual tries to find a quiet one.
const TRIES: usize = 20;

pub fn run(extract: &Path, python: Option<&Path>) -> Result<()> {
    let built = Recipe::by_car(extract).build(1)?;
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

    let time = |sources: Vec<Location>| {
        let request = ComputeDistancesRequest { targets: sources.clone(), sources };
        let keep = |row| {
            black_box(row);
            ControlFlow::Continue(())
        };
        best_of(TRIES, || engine.compute_distances(&request, keep).expect("the locations are on the network"))
    };
    let catalog = Catalog::open(&built.index)?;
    let place = |_| PlaceId::at(random.random_range(0..built.index.manifest.contents.place_count));
    let places: Vec<_> = (0..SIDE).map(place).collect();
    let on_the_road: Vec<_> =
        places.iter().filter_map(|&place| streets.point(catalog.vertex(place))).collect();

    println!("\n| {SIDE} × {SIDE} matrix by car | korsp | OSRM | Ratio |\n| --- | --- | --- | --- |");
    let by_id = places.iter().map(|&place| Location::place(catalog.id(place))).collect();
    let by_point = points.iter().map(|point| Location::point(point.lat(), point.lon())).collect();
    // korsp need not snap a place, so there OSRM is given the hints of an earlier snap.
    for (ends, locations, points, flag) in [
        ("places", by_id, on_the_road, Some("--hints")),
        ("points, snapping included", by_point, points, None),
    ] {
        let (ours, peer) =
            (time(locations), python.map(|python| osrm(python, extract, &points, flag)).transpose()?);
        let peer = peer.map_or("not run | ".to_owned(), |peer| {
            format!("{:.0} ms | {:.0}× faster", peer * 1e3, peer / ours)
        });
        println!("| Between {ends} | {:.2} ms | {peer} |", ours * 1e3);
    }
    Ok(())
}

fn osrm(python: &Path, extract: &Path, points: &[Point], flag: Option<&str>) -> Result<f64> {
    let mut file = tempfile::NamedTempFile::new()?;
    points.iter().try_for_each(|point| writeln!(file, "{} {}", point.lon(), point.lat()))?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/osrm_table.py");
    let mut command = Command::new(python);
    command.arg(script).args([extract, file.path()]).args(["--tries", &TRIES.to_string()]).args(flag);
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{script} failed");
    Ok(String::from_utf8(output.stdout)?.lines().last().context("OSRM's time is missing")?.parse()?)
}
