//! Whole queries in process, from the request to the last reply.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use korsp::Engine;
use korsp::api::{FindRoutesRequest, Outcome};
use korsp::internals::import::{Tables, read_tables};
use serde::Deserialize;

use crate::data::Built;
use crate::errands::{errands, summary_of};
use crate::timing::{each, percentile, spread, timed};

#[derive(Deserialize)]
struct Case {
    query: FindRoutesRequest,
}

pub fn queries(city: &Built, files: &[PathBuf]) -> Result<()> {
    let engine = Engine::open(&city.index.path)?;
    println!("\n| Queries | Count | Median / p95 ms | Slowest ms |\n| --- | --- | --- | --- |");
    for file in files {
        let parse = |line| serde_json::from_str(line).map(|case: Case| case.query);
        let all: Vec<_> = fs::read_to_string(file)?.lines().map(parse).collect::<Result<_, _>>()?;
        // The kind that a vehicle routing solver is compared on.
        let is_plain = |query: &&FindRoutesRequest| query.needs.len() >= 3 && query.precedences.is_empty();
        let plain: Vec<_> = all.iter().filter(is_plain).cloned().collect();
        for (kind, queries) in [("all", all), ("3 or more needs, no precedences", plain)] {
            let seconds = each(&queries, |query| drop(summary_of(&engine, query)));
            if !seconds.is_empty() {
                let (name, slowest) =
                    (file.file_stem().unwrap_or_default().display(), percentile(&seconds, 100) * 1e3);
                println!("| {name}, {kind} | {} | {} | {slowest:.1} |", seconds.len(), spread(&seconds));
            }
        }
    }
    Ok(())
}

/// The hardest queries that the API admits.
pub fn ordered(city: &Built, tables: &Tables) -> Result<()> {
    let engine = Engine::open(&city.index.path)?;
    let (mut seconds, mut proven_in_time) = (Vec::new(), 0);
    for query in errands(&read_tables(tables)?.0, 100, 16..=16, 1..=3) {
        let (summary, took) = timed(|| summary_of(&engine, &query));
        proven_in_time += usize::from(summary.outcome() != Outcome::LimitReached && took <= 1.0);
        seconds.push(took);
    }
    let [median, p90] = [50, 90].map(|percent| percentile(&seconds, percent) * 1e3);
    println!(
        "\n| 16 needs, 1 to 3 precedences, k = 10 | Median ms | p90 ms | Proven within 1 s |\n| --- | --- | --- | --- |"
    );
    println!("| {} queries | {median:.1} | {p90:.0} | {proven_in_time} |", seconds.len());
    Ok(())
}
