//! The accuracy and speed of each way of matching, as Markdown tables. See `docs/matching.md`.

mod cases;

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use cases::Case;
use clap::Parser;
use korsp::internals::catalog::Catalog;
use korsp::internals::index::Index;
use korsp::internals::matching::{DEFAULT_MODEL, Matchers, Mode};
use korsp::internals::network::normalize_keyword;
use rustc_hash::FxHashSet;

/// A cached match is too quick to time singly.
const REPEATS: u32 = 100;

#[derive(Parser)]
struct Args {
    /// Without it, a sample index is built with the default model.
    index: Option<PathBuf>,
    /// Lines of {"text": "get cash", "keywords": ["atm", "bank"]}. Without any, the sample needs.
    cases: Vec<PathBuf>,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let scratch = tempfile::tempdir()?;
    let index = match &args.index {
        Some(path) => Index::open(path)?,
        None => cases::sample_index(&scratch.path().join("index"), DEFAULT_MODEL)?,
    };
    let sample = cases::parse(cases::SAMPLE_NEEDS)?;
    let mut sets = Vec::new();
    for path in &args.cases {
        let read = || cases::parse(&fs::read_to_string(path)?);
        let name = path.file_stem().unwrap_or_default().display().to_string();
        sets.push((name, read().with_context(|| path.display().to_string())?));
    }

    let (before, start) = (resident_megabytes(), Instant::now());
    let (matchers, catalog) = (Matchers::open(&index)?, Catalog::open(&index)?);
    let opening = start.elapsed();
    let mut modes = vec![Mode::Exact, Mode::Topics, Mode::Lexical, matchers.default_mode()];
    modes.dedup();

    println!("| Mode | New phrase, median | 95th percentile | Cached, median |\n| --- | --- | --- | --- |");
    for &mode in &modes {
        let [new, cached] = times(&matchers, mode, &sample)?;
        let [median, p95, cached] =
            [(&new, 50), (&new, 95), (&cached, 50)].map(|(all, at)| all[all.len() * at / 100]);
        println!("| {mode:?} | {median:.1?} | {p95:.1?} | {cached:.1?} |");
    }
    println!("\nCores: {}. Opened in {opening:.0?}.", std::thread::available_parallelism()?);
    if let (Some([heap, mapped]), Some([heap_before, mapped_before])) = (resident_megabytes(), before) {
        println!(
            "Memory grew by {:.0} MB of heap and {:.0} MB of mapped files.",
            heap - heap_before,
            mapped - mapped_before
        );
    }

    if sets.is_empty() {
        sets.push(("sample".to_owned(), sample));
    }
    println!(
        "\n| Cases | Mode | Top-1 | Accepted | Precision | Refused |\n| --- | --- | --- | --- | --- | --- |"
    );
    for (name, cases) in &sets {
        for &mode in &modes {
            let score = cases::accuracy(&matchers, &catalog, mode, cases)?;
            let cells = [score.top, score.accepted, score.precision, score.refused]
                .map(|share| format!("{:.0}%", 100.0 * share));
            println!("| {name} | {mode:?} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}

/// For each distinct phrase the first match and a later one, both sorted.
fn times(matchers: &Matchers, mode: Mode, cases: &[Case]) -> Result<[Vec<Duration>; 2]> {
    let (mut new, mut cached, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for case in cases.iter().filter(|case| seen.insert(normalize_keyword(&case.text))) {
        for (times, repeats) in [(&mut new, 1), (&mut cached, REPEATS)] {
            let start = Instant::now();
            for _ in 0..repeats {
                black_box(matchers.matches(black_box(&case.text), mode, 0.5)?);
            }
            times.push(start.elapsed() / repeats);
        }
    }
    new.sort_unstable();
    cached.sort_unstable();
    Ok([new, cached])
}

/// Of heap and of mapped files. Only Linux tells.
fn resident_megabytes() -> Option<[f64; 2]> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let megabytes = |field| {
        let kibibytes: f64 = status.split_once(field)?.1.split_whitespace().next()?.parse().ok()?;
        Some(kibibytes * 1024.0 / 1e6)
    };
    Some([megabytes("RssAnon:")?, megabytes("RssFile:")?])
}
