//! The same work on a network and on ten copies of it, joined by a few highways.

use std::path::Path;

use anyhow::Result;
use korsp::Engine;
use korsp::internals::import::{Tables, read_tables};
use korsp::internals::network::{Edge, Network, Place, Point, VertexId};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

use crate::data::Recipe;
use crate::errands::{errands, summary_of};
use crate::timing::{each, percentile, spread};
use crate::trips::Trips;

const HIGHWAYS_PER_BORDER: usize = 4;

pub fn run(tables: &Tables) -> Result<()> {
    let tile = read_tables(tables)?.0;
    anyhow::ensure!(!tile.points.is_empty(), "tiling needs coordinates");
    println!(
        "\n| Vertices | Places | Build s | Peak MB | Index MB | Open or round trip, median / p95 ms | To a destination in town | Across it all | With geometry |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (columns, lines) in [(1, 1), (5, 2)] {
        let (network, folder) = (tiled(&tile, columns, lines), tempfile::tempdir()?);
        let built = Recipe::tables(&write(&network, folder.path())?).build(4)?;
        let (engine, trips) = (Engine::open(&built.index.path)?, Trips::new(&built.index, 100)?);
        let drawn = trips.across_with_geometry();
        let times = [errands(&network, 1_000, 2..=6, 0..=0), trips.in_a_town, trips.across, drawn]
            .map(|queries| each(&queries, |query| drop(summary_of(&engine, query))));

        let (vertices, places) = (network.vertex_count(), network.places.len());
        let (build, peak, size) = (built.seconds, built.peak_megabytes, built.megabytes(""));
        let spreads = times.each_ref().map(|seconds| spread(seconds)).join(" | ");
        println!("| {vertices} | {places} | {build:.1} | {peak:.0} | {size:.0} | {spreads} |");
        let medians = times.each_ref().map(|seconds| percentile(seconds, 50));
        rows.push([vertices as f64, places as f64, build, peak, size].into_iter().chain(medians).collect());
    }
    let ratios: Vec<_> =
        rows[0].iter().zip(&rows[1]).map(|(one, ten)| format!("{:.1}×", ten / one)).collect();
    println!("| {} |", ratios.join(" | "));
    Ok(())
}

fn tiled(tile: &Network, columns: usize, rows: usize) -> Network {
    let axes: [fn(&Point) -> i32; 2] = [|point| point.lon_e7, |point| point.lat_e7];
    let by_axis = axes.map(|axis| {
        let mut vertices: Vec<_> = (0..tile.vertex_count()).collect();
        vertices.sort_by_key(|&vertex| axis(&tile.points[vertex]));
        vertices
    });
    let span = |axis: usize| {
        let ends =
            [by_axis[axis][0], by_axis[axis][tile.vertex_count() - 1]].map(|at| axes[axis](&tile.points[at]));
        ends[1] - ends[0]
    };
    let highway = tile.edges.iter().map(|edge| edge.forward).fold(0.0, f64::max);
    let (mut network, mut random) = (Network::default(), Xoshiro256PlusPlus::seed_from_u64(1));
    for (number, (row, column)) in
        (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))).enumerate()
    {
        let vertex = |copy: usize, vertex: usize| VertexId::at(copy * tile.vertex_count() + vertex);
        let moved = |at: VertexId| vertex(number, at.index());
        network.vertex_names.extend((0..tile.vertex_count()).map(|at| vertex(number, at).0.to_string()));
        network.points.extend(tile.points.iter().map(|point| Point {
            lon_e7: point.lon_e7 + column as i32 * span(0),
            lat_e7: point.lat_e7 + row as i32 * span(1),
        }));
        let edges = tile.edges.iter().cloned();
        network.edges.extend(edges.map(|edge| Edge { from: moved(edge.from), to: moved(edge.to), ..edge }));
        let places = tile.places.iter().cloned();
        network.places.extend(places.map(|old| Place {
            id: format!("{number}-{}", old.id),
            vertex: moved(old.vertex),
            ..old
        }));

        let neighbors = [(column > 0).then(|| number - 1), (row > 0).then(|| number - columns)];
        for (neighbor, sorted) in
            neighbors.into_iter().zip(&by_axis).filter_map(|(copy, sorted)| Some((copy?, sorted)))
        {
            let border = sorted.len().div_ceil(100);
            for _ in 0..HIGHWAYS_PER_BORDER {
                let mut pick = |side: &[usize]| *side.choose(&mut random).expect("a border has vertices");
                let (from, to) = (
                    vertex(number, pick(&sorted[..border])),
                    vertex(neighbor, pick(&sorted[sorted.len() - border..])),
                );
                network.edges.push(Edge {
                    from,
                    to,
                    forward: highway,
                    backward: highway,
                    shape: Box::default(),
                });
            }
        }
    }
    network
}

fn write(network: &Network, folder: &Path) -> Result<Tables> {
    let [edges, nodes, places] = ["edges.csv", "nodes.csv", "places.csv"].map(|name| folder.join(name));
    let create = |path: &Path, header: [&str; 3]| -> Result<_> {
        let mut table = csv::Writer::from_path(path)?;
        table.write_record(header)?;
        Ok(table)
    };
    let mut table = create(&edges, ["from", "to", "cost"])?;
    network
        .edges
        .iter()
        .flat_map(Edge::arcs)
        .try_for_each(|(tail, head, cost)| table.serialize((tail.0, head.0, cost)))?;
    table.flush()?;
    table = create(&nodes, ["id", "lat", "lon"])?;
    network
        .points
        .iter()
        .enumerate()
        .try_for_each(|(id, point)| table.serialize((id, point.lat(), point.lon())))?;
    table.flush()?;
    table = create(&places, ["id", "vertex", "keywords"])?;
    network
        .places
        .iter()
        .try_for_each(|place| table.serialize((&place.id, place.vertex.0, place.keywords.join(";"))))?;
    table.flush()?;
    Ok(Tables { edges, nodes: Some(nodes), places: Some(places), directed: true, ..Tables::default() })
}
