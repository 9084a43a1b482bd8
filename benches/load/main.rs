//! How the servers behave under half, once and four times the load that they can take.
//!
//!     cargo bench --bench load -- --duration 5m
//!
//! It starts its own servers on loopback, and works in rounds. Each finds their peak with clients that wait
//! for each answer, and then sends at multiples of it whatever comes back, as a crowd of users would. So
//! every load is set against a peak of a few seconds earlier, and a drift in the machine's speed cancels.

mod generator;
mod report;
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

use generator::Generator;
use report::Row;
use support::{Launch, Process};

/// The overload of one round, at most. Its peak and each lighter load take a fifth as long.
const ROUND: Duration = Duration::from_secs(10);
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
    /// How long to send at four times the peak, in all; the whole run takes 1.6 times as long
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
    ensure!((1..=3600).contains(&args.duration.as_secs()), "--duration is from a second to an hour");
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

    let rounds = args.duration.div_duration_f64(ROUND).ceil() as u32;
    let (long, short) = (args.duration / rounds, args.duration / rounds / 5);
    let trials =
        [2, 4, 8, 16].map(|clients| (clients, generator.closed_loop(clients, short / 2).answered.len()));
    let (clients, _) = trials.into_iter().max_by_key(|&(_, answered)| answered).expect("there are trials");

    let mut peak = Row::new(format!("Peak, with {clients} clients"));
    let mut loads =
        [(0.5, short), (1.0, short), (4.0, long)].map(|load| (load, Row::new(format!("{}×", load.0))));
    for _ in 0..rounds {
        let tally = peak.usage.during(&pids, || generator.closed_loop(clients, short));
        let capacity = tally.answered_per_second();
        ensure!(capacity > 0.0, "no query was answered");
        peak.add(tally, capacity);
        for ((factor, duration), row) in &mut loads {
            let tally = row.usage.during(&pids, || generator.open_loop(*factor * capacity, *duration));
            row.add(tally, capacity);
        }
    }
    let rows: Vec<_> = [peak].into_iter().chain(loads.map(|(_, row)| row)).collect();
    println!("{} needs, k = {}, {} shards, {rounds} rounds\n", args.needs, args.k, args.shards);
    report::print(&rows);
    let faults: Vec<_> = rows.iter().flat_map(|row| &row.tally.faults).collect();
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
