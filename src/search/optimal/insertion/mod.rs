//! The search's inner loop: the cost of a route with each of many spots put into its best gap.

#[cfg(test)]
mod tests;

use super::orders::Gap;
use crate::network::{Cost, UNREACHABLE};
use crate::search::rows::{Column, RowStarts};

/// The legs between a route's visits and all columns.
pub struct Table<'a> {
    pub costs: &'a [Cost],
    /// By slot.
    pub rows: &'a [RowStarts],
    /// Whether a visit's two rows are the same. Those of the ends never are.
    pub is_symmetric: bool,
}

impl Table<'_> {
    /// Replaces `insertions` with, for each column, the least over the gaps of
    /// `rest + leg(from, column) + leg(column, to)`.
    #[inline]
    pub fn cheapest(&self, gaps: &[Gap], columns: &[Column], insertions: &mut Vec<Cost>) {
        insertions.resize(columns.len(), 0);
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.avx2(gaps, columns, insertions) };
        }
        self.portable(gaps, columns, insertions);
    }

    fn portable(&self, gaps: &[Gap], columns: &[Column], insertions: &mut [Cost]) {
        for (&column, insertion) in columns.iter().zip(insertions) {
            let costs = &self.costs[column as usize..];
            let in_gap = |gap: &Gap| {
                gap.rest + costs[self.rows[gap.from as usize].from] + costs[self.rows[gap.to as usize].to]
            };
            *insertion = gaps.iter().map(in_gap).fold(UNREACHABLE, Cost::min);
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn avx2(&self, gaps: &[Gap], columns: &[Column], insertions: &mut [Cost]) {
        use super::slots::SLOTS;
        use crate::labels::simd::LANES;
        use crate::labels::simd::avx2::{gather, load, store};
        use std::arch::x86_64::*;

        let (mut from, mut to) = ([_mm256_setzero_si256(); SLOTS], [_mm256_setzero_si256(); SLOTS]);
        for (columns, insertions) in columns.chunks(LANES).zip(insertions.chunks_mut(LANES)) {
            let positions = load(columns, 0);
            for (slot, rows) in self.rows.iter().enumerate().take(SLOTS) {
                from[slot] = gather(&self.costs[rows.from..], positions);
                to[slot] = if self.is_symmetric && slot > 0 {
                    from[slot]
                } else {
                    gather(&self.costs[rows.to..], positions)
                };
            }
            let mut best = _mm256_set1_epi32(UNREACHABLE as i32);
            for gap in gaps {
                let legs = _mm256_add_epi32(from[gap.from as usize], to[gap.to as usize]);
                best = _mm256_min_epu32(best, _mm256_add_epi32(legs, _mm256_set1_epi32(gap.rest as i32)));
            }
            store(best, insertions);
        }
    }
}
