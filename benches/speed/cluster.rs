//! Real shard and coordinator processes on loopback, from 1 to 16 shards.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use anyhow::Result;
use korsp::internals::import::{Tables, read_tables};

use crate::client::Client;
use crate::data::Recipe;
use crate::errands::errands;
use crate::proxy;
use crate::support::{Launch, Process, start_shards};
use crate::timing::{percentile, spread};

pub fn run(tables: &Tables) -> Result<()> {
    let queries = errands(&read_tables(tables)?.0, 300, 2..=6, 0..=0);
    println!(
        "\n| Shards | Largest / mean | Rounds | Calls | kB | Shard CPU ms | Median / p95 ms | With 1 ms a call |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- |");
    for count in [1, 2, 4, 8, 16] {
        let built = Recipe::tables(tables).build(count)?;
        let sizes: Vec<_> = (0..count).map(|shard| built.megabytes(&format!("shard-{shard}/"))).collect();
        let imbalance = percentile(&sizes, 100) * count as f64 / sizes.iter().sum::<f64>();
        let shards = start_shards(&built.index);
        // Without the cache every query fetches its origin's label, as one from a new place does.
        let coordinator = |addresses: Vec<String>| {
            Launch::coordinator(&built.index.path, addresses).args(["--cache-bytes", "0"]).start()
        };

        let direct = coordinator(shards.iter().map(|shard| shard.address.clone()).collect());
        let cpu_before = cpu_seconds(&shards);
        let plain = Client::of(&direct)?.ask(&queries);
        let cpu = (cpu_seconds(&shards) - cpu_before) / plain.stats.len() as f64;
        drop(direct);

        let bytes = Arc::new(AtomicU64::new(0));
        let relay = |shard: &Process| proxy::start(&shard.address, Duration::from_millis(1), &bytes);
        let relayed = coordinator(shards.iter().map(relay).collect::<Result<_, _>>()?);
        let delayed = Client::of(&relayed)?.ask(&queries);

        let (rounds, calls) = (plain.mean(|stats| stats.shard_rounds), plain.mean(|stats| stats.shard_calls));
        let kilobytes = bytes.load(Relaxed) as f64 / 1e3 / delayed.stats.len() as f64;
        let (cpu, plain, delayed) = (cpu * 1e3, spread(&plain.at_client), spread(&delayed.at_client));
        println!(
            "| {count} | {imbalance:.2} | {rounds:.1} | {calls:.1} | {kilobytes:.0} | {cpu:.2} | {plain} | {delayed} |"
        );
    }
    Ok(())
}

/// Linux counts user and system time in hundredths of a second, in fields 14 and 15.
fn cpu_seconds(processes: &[Process]) -> f64 {
    let ticks = |process: &Process| -> f64 {
        let stat = fs::read_to_string(format!("/proc/{}/stat", process.pid())).unwrap_or_default();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse().unwrap_or(f64::NAN)).sum()
    };
    processes.iter().map(ticks).sum::<f64>() / 100.0
}
