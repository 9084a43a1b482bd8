//! The accuracy and speed of each way of matching, as Markdown tables. See `docs/matching.md`.

mod cases;
#[cfg(feature = "model")]
mod encoder;

use std::fs;
use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Parser;
use korsp::internals::catalog::Catalog;
use korsp::internals::index::Index;
use korsp::internals::matching::{DEFAULT_MODEL, Interpreter, Mode};
use korsp::internals::network::normalize_keyword;
use rustc_hash::FxHashSet;

/// A cached match is too quick to time singly.
const REPEATS: u32 = 100;
const EVERYDAY_NEEDS: &str = include_str!("everyday.txt");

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

    let catalog = Catalog::open(&index)?;
    let (before, start) = (resident_megabytes(), Instant::now());
    let interpreter = Interpreter::open(&index, &catalog)?;
    let opening = start.elapsed();
    let mut modes = vec![Mode::Exact, Mode::Topics, Mode::Lexical, interpreter.default_mode()];
    modes.dedup();

    // No text is in both lists, so the cache has none of them the first time.
    let everyday: Vec<_> = EVERYDAY_NEEDS.lines().filter(|line| !line.starts_with('#')).collect();
    let mut seen: FxHashSet<_> = everyday.iter().map(|text| normalize_keyword(text)).collect();
    let hard = sample.iter().map(|case| case.text.as_str());
    let hard: Vec<_> = hard.filter(|text| seen.insert(normalize_keyword(text))).collect();
    println!(
        "| Needs | Mode | New, median | 95th percentile | Cached, median |\n| --- | --- | --- | --- | --- |"
    );
    for (name, texts) in [("everyday", &everyday), ("sample", &hard)] {
        for &mode in &modes {
            let [new, cached] = times(&interpreter, mode, texts)?;
            let (median, p95, cached) = (percentile(&new, 50), percentile(&new, 95), percentile(&cached, 50));
            println!("| {name} | {mode:?} | {median:.1?} | {p95:.1?} | {cached:.1?} |");
        }
    }
    println!("\nCores: {}. Opened in {opening:.0?}.", std::thread::available_parallelism()?);
    if let (Some([heap, mapped]), Some([heap_before, mapped_before])) = (resident_megabytes(), before) {
        println!(
            "Memory grew by {:.0} MB of heap and {:.0} MB of mapped files.",
            heap - heap_before,
            mapped - mapped_before
        );
    }
    #[cfg(feature = "model")]
    encoder::compare(&hard)?;

    if sets.is_empty() {
        sets.push(("sample".to_owned(), sample));
    }
    println!(
        "\n| Cases | Mode | Top-1 | Accepted | Precision | Refused |\n| --- | --- | --- | --- | --- | --- |"
    );
    for (name, cases) in &sets {
        for &mode in &modes {
            let score = cases::accuracy(&interpreter, &catalog, mode, cases)?;
            let cells = [score.top, score.accepted, score.precision, score.refused]
                .map(|share| format!("{:.0}%", 100.0 * share));
            println!("| {name} | {mode:?} | {} |", cells.join(" | "));
        }
    }
    Ok(())
}

/// For each text the first reading and a later one.
fn times(interpreter: &Interpreter, mode: Mode, texts: &[&str]) -> Result<[Vec<Duration>; 2]> {
    let (mut new, mut cached) = (Vec::new(), Vec::new());
    for text in texts {
        for (times, repeats) in [(&mut new, 1), (&mut cached, REPEATS)] {
            let start = Instant::now();
            for _ in 0..repeats {
                black_box(interpreter.read(black_box(text), mode)?);
            }
            times.push(start.elapsed() / repeats);
        }
    }
    Ok([new, cached])
}

fn percentile(times: &[Duration], percent: usize) -> Duration {
    *times.to_vec().select_nth_unstable(times.len() * percent / 100).1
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
