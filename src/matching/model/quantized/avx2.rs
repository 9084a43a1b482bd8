//! [`multiply`](super::matrix::multiply) for x86 processors since 2013.

use std::arch::x86_64::*;

use super::matrix::{Block, PANEL, Sums};

/// Each takes two of the 16 registers, and the weights and products need the rest.
const MAX_ROWS: usize = 5;

#[target_feature(enable = "avx2")]
pub fn multiply(panel: &[Block], rows: &[[i16; 2]], sums: &mut [Sums]) {
    // Groups of like size, since a last group of one row would widen all the weights for that row alone.
    let group = sums.len().div_ceil(sums.len().div_ceil(MAX_ROWS).max(1)).max(1);
    for (rows, sums) in rows.chunks(group * panel.len()).zip(sums.chunks_mut(group)) {
        match sums.len() {
            1 => multiply_group::<1>(panel, rows, sums),
            2 => multiply_group::<2>(panel, rows, sums),
            3 => multiply_group::<3>(panel, rows, sums),
            4 => multiply_group::<4>(panel, rows, sums),
            _ => multiply_group::<MAX_ROWS>(panel, rows, sums),
        }
    }
}

/// The sums of all the rows stay in registers while the panel goes by once.
#[target_feature(enable = "avx2")]
fn multiply_group<const ROWS: usize>(panel: &[Block], rows: &[[i16; 2]], sums: &mut [Sums]) {
    let rows: [&[[i16; 2]]; ROWS] = std::array::from_fn(|row| &rows[row * panel.len()..][..panel.len()]);
    let mut totals = [[_mm256_setzero_si256(); 2]; ROWS];
    for (at, block) in panel.iter().enumerate() {
        // SAFETY: each load is of one half of the block, and needs no alignment.
        let (low, high) = unsafe {
            (_mm_loadu_si128(block.as_ptr().cast()), _mm_loadu_si128(block[PANEL..].as_ptr().cast()))
        };
        let (low, high) = (_mm256_cvtepi8_epi16(low), _mm256_cvtepi8_epi16(high));
        for (total, row) in totals.iter_mut().zip(rows) {
            let pair = _mm256_set1_epi32(zerocopy::transmute!(row[at]));
            total[0] = _mm256_add_epi32(total[0], _mm256_madd_epi16(low, pair));
            total[1] = _mm256_add_epi32(total[1], _mm256_madd_epi16(high, pair));
        }
    }
    for (sums, total) in sums.iter_mut().zip(totals) {
        // SAFETY: both are 16 lanes of 32 bits, for which any bits are valid.
        *sums = unsafe { std::mem::transmute::<[__m256i; 2], Sums>(total) };
    }
}
