//! A whole country: its build, and trips in one process and through real shard processes.

use std::path::Path;

use anyhow::Result;

use crate::client::Client;
use crate::data::Recipe;
use crate::support::{Launch, start_shards};
use crate::timing::{percentile, spread};
use crate::trips::Trips;

const SHARDS: usize = 8;
const TRIPS: usize = 100;

pub fn run(extract: &Path) -> Result<()> {
    let built = Recipe::by_car(extract).build(SHARDS)?;
    let contents = &built.index.manifest.contents;
    let largest_shard =
        (0..SHARDS).map(|shard| built.megabytes(&format!("shard-{shard}/"))).fold(0.0, f64::max);
    let labels = contents.vertex_count * if contents.symmetric { 1 } else { 2 };
    println!(
        "\n| Vertices | Places | Entries a label | Build s | Peak MB | Index MB | Coordinator MB | Largest of {SHARDS} shards MB |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    println!(
        "| {} | {} | {:.0} | {:.0} | {:.0} | {:.0} | {:.0} | {largest_shard:.0} |",
        contents.vertex_count,
        contents.place_count,
        contents.label_entries as f64 / labels as f64,
        built.seconds,
        built.peak_megabytes,
        built.megabytes(""),
        built.megabytes("coordinator/"),
    );

    let trips = Trips::new(&built.index, TRIPS)?;
    let (single, shards) = (Launch::serve(&built.index.path).start(), start_shards(&built.index));
    let coordinator = Launch::coordinator(&built.index.path, shards.iter().map(|shard| &shard.address));
    // Without the cache every query fetches the labels of its ends, as one between new places does.
    let coordinator = coordinator.args(["--cache-bytes", "0"]).start();
    let (mut single, mut cluster) = (Client::of(&single)?, Client::of(&coordinator)?);

    println!(
        "\n| Ten routes for three needs | `korsp serve`, median / p95 ms | Against a town | {SHARDS} shard processes | Rounds | Calls |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    let mut in_a_town = None;
    for (kind, queries) in [
        ("In a town", &trips.in_a_town),
        ("Across the country", &trips.across),
        ("The same with geometry", &trips.across_with_geometry()),
    ] {
        let (alone, spread_out) = (single.ask(queries), cluster.ask(queries));
        let median = percentile(&alone.in_server, 50);
        println!(
            "| {kind} | {} | {:.1}× | {} | {:.1} | {:.1} |",
            spread(&alone.in_server),
            median / *in_a_town.get_or_insert(median),
            spread(&spread_out.in_server),
            spread_out.mean(|stats| stats.shard_rounds),
            spread_out.mean(|stats| stats.shard_calls),
        );
    }
    Ok(())
}
