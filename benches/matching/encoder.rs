//! The encoder that an index runs against the one with float weights, which an index of format 1 runs.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Error, Result};
use korsp::internals::matching::{DEFAULT_MODEL, float_and_quantized};

use crate::percentile;

/// The needs of one request.
const BATCH: usize = 4;

pub fn compare(texts: &[&str]) -> Result<()> {
    let [float, quantized] = float_and_quantized(DEFAULT_MODEL).map_err(Error::msg)?;
    let ways = [
        ("Float weights", &float, 1),
        ("8-bit weights", &quantized, 1),
        ("8-bit, four at once", &quantized, BATCH),
    ];
    let mut times: [Vec<Duration>; 3] = Default::default();
    let mut least_cosine = 1f32;
    // The ways take turns, so that the machine's drift cancels.
    for batch in texts.chunks_exact(BATCH) {
        let mut vectors: [Vec<Vec<f32>>; 3] = Default::default();
        for ((&(_, encoder, at_once), times), vectors) in ways.iter().zip(&mut times).zip(&mut vectors) {
            for texts in batch.chunks(at_once) {
                let start = Instant::now();
                vectors.extend(encoder.encode(black_box(texts)).map_err(Error::msg)?);
                times.push(start.elapsed() / at_once as u32);
            }
        }
        for (exact, rounded) in vectors[0].iter().zip(&vectors[1]) {
            least_cosine = least_cosine.min(exact.iter().zip(rounded).map(|(a, b)| a * b).sum());
        }
    }

    println!("\n| Encoder | A phrase, median | 95th percentile | Share of the float median |");
    println!("| --- | --- | --- | --- |");
    for ((name, ..), own) in ways.iter().zip(&times) {
        let (median, p95) = (percentile(own, 50), percentile(own, 95));
        let share = 100.0 * median.div_duration_f64(percentile(&times[0], 50));
        println!("| {name} | {median:.1?} | {p95:.1?} | {share:.0}% |");
    }
    println!("\nThe least cosine of a phrase's 8-bit vector with its float one is {least_cosine:.4}.");
    Ok(())
}
