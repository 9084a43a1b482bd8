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

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,popcnt")]
fn avx2(label: Label, below: Cost, words: &mut Vec<u32>) {
    use std::arch::x86_64::*;

    use super::simd::LANES;
    use super::simd::avx2::{load, to_front};

    words.reserve(2 * label.len() + LANES);
    for values in [label.hubs(), label.costs()] {
        for (values, costs) in values.chunks(LANES).zip(label.costs().chunks(LANES)) {
            let is_kept = _mm256_cmpgt_epi32(_mm256_set1_epi32(below as i32), load(costs, below));
            let kept = _mm256_movemask_ps(_mm256_castsi256_ps(is_kept)) as u8;
            let packed = to_front(load(values, 0), kept);
            // SAFETY: room was reserved for every entry and one register more, and the length grows
            // only over lanes that were just written.
            unsafe {
                _mm256_storeu_si256(words.as_mut_ptr().add(words.len()).cast(), packed);
                words.set_len(words.len() + kept.count_ones() as usize);
            }
        }
    }
}
