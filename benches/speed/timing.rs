//! Stopwatches and percentiles.

use std::time::Instant;

/// How often korsp and its peers each get to do the same work.
pub const TRIES: usize = 3;

/// The result, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The seconds of the quickest of some runs, which is the one least disturbed.
pub fn best_of(runs: usize, mut work: impl FnMut()) -> f64 {
    (0..runs).map(|_| timed(&mut work).1).fold(f64::INFINITY, f64::min)
}

/// Each item's best time of several passes over all, so that no run finds the caches warmed by its own item.
pub fn each<T>(items: &[T], mut work: impl FnMut(&T)) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; items.len()];
    for _pass in 0..TRIES {
        for (item, best) in items.iter().zip(&mut best) {
            *best = best.min(timed(|| work(item)).1);
        }
    }
    best
}

pub fn percentile(values: &[f64], percent: usize) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() * percent / 100).min(sorted.len() - 1)]
}

/// "median / p95", in milliseconds.
pub fn spread(seconds: &[f64]) -> String {
    format!("{:.3} / {:.3}", percentile(seconds, 50) * 1e3, percentile(seconds, 95) * 1e3)
}
