//! Recent rankings, so that a phrase is scored once however often it is asked for.

use std::sync::Arc;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use dashmap::DashMap;

use super::{MatchError, Mode};
use crate::network::KeywordId;

type Ranking = Arc<[(KeywordId, f64)]>;

/// Roughly what the map and the allocator add to each entry.
const OVERHEAD_BYTES: usize = 128;

struct Entry {
    ranking: Ranking,
    /// Whether it has been read since the last sweep.
    reused: AtomicBool,
}

pub struct RankingCache {
    // The keys are users' text, so the hasher is the randomised default.
    entries: DashMap<(Mode, String), Entry>,
    bytes: AtomicUsize,
    capacity: usize,
    sweeping: Mutex<()>,
}

impl RankingCache {
    pub fn new(capacity: usize) -> Self {
        Self { entries: DashMap::new(), bytes: AtomicUsize::new(0), capacity, sweeping: Mutex::new(()) }
    }

    pub fn get_or_rank(
        &self,
        mode: Mode,
        text: String,
        rank: impl FnOnce(&str) -> Result<Vec<(KeywordId, f64)>, MatchError>,
    ) -> Result<Ranking, MatchError> {
        let key = (mode, text);
        if let Some(entry) = self.entries.get(&key) {
            entry.reused.store(true, Relaxed);
            return Ok(entry.ranking.clone());
        }
        // No lock is held meanwhile: two threads may rank one text, but none waits for another's.
        let ranking = Ranking::from(rank(&key.1)?);
        let size = size(&key.1, &ranking);
        self.entries.entry(key).or_insert_with(|| {
            self.bytes.fetch_add(size, Relaxed);
            Entry { ranking: ranking.clone(), reused: AtomicBool::new(false) }
        });
        if self.bytes.load(Relaxed) > self.capacity {
            self.sweep();
        }
        Ok(ranking)
    }

    /// Frees a quarter of the space, taking first what has not been asked for again.
    fn sweep(&self) {
        let Ok(_only_sweeper) = self.sweeping.try_lock() else { return };
        let is_crowded = || self.bytes.load(Relaxed) > self.capacity / 4 * 3;
        while is_crowded() {
            self.entries.retain(|(_, text), entry| {
                let keep = entry.reused.swap(false, Relaxed) || !is_crowded();
                if !keep {
                    self.bytes.fetch_sub(size(text, &entry.ranking), Relaxed);
                }
                keep
            });
        }
    }
}

fn size(text: &str, ranking: &Ranking) -> usize {
    OVERHEAD_BYTES + text.len() + size_of_val(&**ranking)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the text had to be ranked.
    fn misses(cache: &RankingCache, mode: Mode, text: &str) -> bool {
        let mut missed = false;
        let rank = |_: &str| {
            missed = true;
            Ok(vec![(KeywordId(0), 0.5); 8])
        };
        cache.get_or_rank(mode, text.to_owned(), rank).unwrap();
        missed
    }

    #[test]
    fn a_flood_of_new_texts_stays_within_the_bound_and_spares_a_popular_one() {
        let cache = RankingCache::new(10_000);
        assert!(misses(&cache, Mode::Model, "coffee"));
        for number in 0..1000 {
            assert!(!misses(&cache, Mode::Model, "coffee"));
            assert!(misses(&cache, Mode::Model, &number.to_string()));
            let held: usize = cache.entries.iter().map(|entry| size(&entry.key().1, &entry.ranking)).sum();
            assert!(held <= 10_000);
        }
        assert!(misses(&cache, Mode::Lexical, "coffee"));
    }
}
