//! How the servers behave under half, once and four times the load that they can take.
//!
//!     cargo bench --bench load -- --duration 5m
//!
//! It starts its own servers on loopback, finds their capacity with clients that wait for each answer,
//! and then sends at fixed rates whatever comes back, as a crowd of users would.

mod generator;
mod resources;
#[path = "../../tests/support/mod.rs"]
mod support;

use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Parser;
use korsp::api::{FindRoutesRequest, Location, Need, location};
use korsp::internals::demo;
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::seq::IndexedRandom;

use generator::{Generator, Tally};
use resources::Usage;
use support::{Launch, Process};

/// Enough for a steady rate, where no drift is being looked for.
const SHORT_RUN: Duration = Duration::from_secs(20);
const QUERIES: usize = 500;
const KEYWORDS: [&str; 16] = [
    "atm",
    "bakery",
    "bar",
    "books",
    "butcher",
    "cafe",
    "clothes",
    "convenience",
    "fast_food",
    "florist",
    "hairdresser",
    "pharmacy",
    "post_box",
    "pub",
    "restaurant",
    "supermarket",
];

#[derive(Parser)]
struct Args {
    /// How long to keep up four times the capacity
    #[arg(long, default_value = "20s", value_parser = humantime::parse_duration)]
    duration: Duration,
    /// How many shard processes to put behind a coordinator; 0 runs `korsp serve` alone
    #[arg(long, default_value_t = 2)]
    shards: usize,
    /// Needs in each query
    #[arg(long, default_value_t = 6, value_parser = clap::value_parser!(u8).range(1..=16))]
    needs: u8,
    /// Routes to ask for
    #[arg(short, default_value_t = 10)]
    k: u32,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    ensure!(args.duration <= Duration::from_secs(3600), "--duration is at most an hour");
    let index = support::town(args.shards.max(1));
    let servers = resources::on_cores_apart(|| {
        if args.shards == 0 {
            return vec![Launch::serve(&index.path).start()];
        }
        let support::Cluster { coordinator, shards } = support::Cluster::start(&index, &[]);
        [coordinator].into_iter().chain(shards).collect()
    })?;
    let pids: Vec<u32> = servers.iter().map(Process::pid).collect();
    let generator = Generator::new(&servers[0], queries(&args))?;

    let short = args.duration.min(SHORT_RUN);
    let closed = [2, 4, 8, 16].map(|clients| generator.closed_loop(clients, short / 4).answered_per_second());
    let capacity = closed.into_iter().fold(0.0, f64::max);
    ensure!(capacity > 0.0, "no query was answered");
    println!("{} needs, k = {}, {} shards: {capacity:.0} queries/s\n", args.needs, args.k, args.shards);

    let runs = [(0.5, short), (1.0, short), (4.0, args.duration)].map(|(factor, duration)| {
        let (tally, usage) =
            Usage::during(&pids, duration, || generator.open_loop(factor * capacity, duration));
        (factor, tally, usage)
    });
    report(capacity, &runs);
    let faults: Vec<_> = runs.iter().flat_map(|(_, tally, _)| &tally.faults).collect();
    ensure!(faults.is_empty(), "some queries were neither answered rightly nor refused: {faults:?}");
    Ok(())
}

/// Trips between places of the demo town.
fn queries(args: &Args) -> Vec<FindRoutesRequest> {
    let (places, mut random) = (demo::town().places, Random::seed_from_u64(1));
    let query = |_| {
        let mut ends = places.sample(&mut random, 2);
        let mut end =
            || ends.next().map(|place| Location { kind: Some(location::Kind::Place(place.id.clone())) });
        let need = |keyword: &&str| Need { keywords: vec![keyword.to_string()], ..Default::default() };
        FindRoutesRequest {
            origin: end(),
            destination: end(),
            needs: KEYWORDS.sample(&mut random, args.needs.into()).map(need).collect(),
            k: args.k,
            ..Default::default()
        }
    };
    (0..QUERIES).map(query).collect()
}

fn report(capacity: f64, runs: &[(f64, Tally, Usage)]) {
    let peak = runs.iter().map(|(_, tally, _)| tally.answered_per_second()).fold(capacity, f64::max);
    println!(
        "| Load | Sent/s | Answered/s | Of the peak | p50 ms | p99 ms | Refused | p99 ms to refuse | Failed \
         | Generator's CPU | Servers' memory over time, MB |\n|{}",
        " --- |".repeat(11)
    );
    for (factor, tally, usage) in runs {
        let memory: Vec<_> = usage.megabytes.iter().map(|megabytes| format!("{megabytes:.0}")).collect();
        println!(
            "| {factor}× for {:.0} s | {:.0} | {:.0} | {:.0}% | {} | {} | {:.1}% | {} | {} | {:.2} cores | {} |",
            tally.seconds,
            tally.sent() as f64 / tally.seconds,
            tally.answered_per_second(),
            100.0 * tally.answered_per_second() / peak,
            percentile(&tally.answered, 50),
            percentile(&tally.answered, 99),
            100.0 * tally.refused.len() as f64 / tally.sent() as f64,
            percentile(&tally.refused, 99),
            tally.faults.values().sum::<usize>(),
            usage.own_cores,
            memory.join(", "),
        );
    }
}

fn percentile(milliseconds: &[f32], percent: usize) -> String {
    if milliseconds.is_empty() {
        return "–".to_owned();
    }
    let rank = (milliseconds.len() * percent).div_ceil(100) - 1;
    format!("{:.1}", milliseconds.to_vec().select_nth_unstable_by(rank, f32::total_cmp).1)
}
