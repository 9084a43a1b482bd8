//! What it costs to ask for routes that differ.

use anyhow::Result;
use korsp::Engine;
use korsp::api::FindRoutesRequest;
use korsp::internals::import::{Tables, read_tables};

use crate::data::Built;
use crate::errands::{errands, summary_of};
use crate::timing::{each, percentile, spread};

pub fn run(city: &Built, tables: &Tables) -> Result<()> {
    let engine = Engine::open(&city.index.path)?;
    let errands = errands(&read_tables(tables)?.0, 200, 2..=6, 0..=0);
    println!("\n| `min_difference` at k = 5 | Median / p95 ms | Times the plain median | Median rounds |");
    println!("| --- | --- | --- | --- |");
    let mut plain_median = None;
    for min_difference in [0.0, 0.5, 1.0] {
        let varied =
            |errand: &FindRoutesRequest| FindRoutesRequest { k: 5, min_difference, ..errand.clone() };
        let queries: Vec<_> = errands.iter().map(varied).collect();
        let rounds_of = |query| f64::from(summary_of(&engine, query).stats.unwrap_or_default().shard_rounds);
        let rounds = percentile(&queries.iter().map(rounds_of).collect::<Vec<_>>(), 50);
        let seconds = each(&queries, |query| drop(summary_of(&engine, query)));
        let median = percentile(&seconds, 50);
        let ratio = median / *plain_median.get_or_insert(median);
        println!("| {min_difference} | {} | {ratio:.1} | {rounds} |", spread(&seconds));
    }
    Ok(())
}
