//! Copies the cheap entries of a label.

use super::Label;
use crate::network::Cost;

/// Appends the hubs of the entries that cost less than `below`, and then their costs.
#[inline]
pub fn append(label: Label, below: Cost, words: &mut Vec<u32>) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt") {
        // SAFETY: the processor has both.
        return unsafe { avx2(label, below, words) };
    }
    portable(label, below, words);
}

pub(super) fn portable(label: Label, below: Cost, words: &mut Vec<u32>) {
    let kept = label.entries().filter(|&(_, cost)| cost < below);
    words.extend(kept.clone().map(|(hub, _)| hub));
    words.extend(kept.map(|(_, cost)| cost));
}

/// For each set of lanes, as a bit mask, those lanes in order.
#[cfg(target_arch = "x86_64")]
static PACKED: [[u8; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        let (set, lane) = (at / 8, at % 8);
        let position = (set & ((1usize << lane) - 1)).count_ones() as usize;
        table[set][position] = lane as u8;
        at += 1;
    }
    table
};

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt")]
fn avx2(label: Label, below: Cost, words: &mut Vec<u32>) {
    use std::arch::x86_64::*;

    use super::simd::LANES;
    use super::simd::avx2::load;

    words.reserve(2 * label.len() + LANES);
    for values in [label.hubs(), label.costs()] {
        for (values, costs) in values.chunks(LANES).zip(label.costs().chunks(LANES)) {
            let is_kept = _mm256_cmpgt_epi32(_mm256_set1_epi32(below as i32), load(costs, below));
            let kept = _mm256_movemask_ps(_mm256_castsi256_ps(is_kept)) as u8;
            let lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(i64::from_le_bytes(PACKED[kept as usize])));
            let packed = _mm256_permutevar8x32_epi32(load(values, 0), lanes);
            // SAFETY: room was reserved for every entry and one register more, and the length grows
            // only over lanes that were just written.
            unsafe {
                _mm256_storeu_si256(words.as_mut_ptr().add(words.len()).cast(), packed);
                words.set_len(words.len() + kept.count_ones() as usize);
            }
        }
    }
}
