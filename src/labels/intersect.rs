//! The cost between two labels, by merging their hubs.

use super::Label;
use crate::network::{Cost, UNREACHABLE};

/// The cost from the owner of an out-label to the owner of an in-label, or [`UNREACHABLE`].
#[inline]
pub fn distance(out: Label, inward: Label) -> Cost {
    out.prefetch();
    inward.prefetch();
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && out.len().min(inward.len()) >= super::simd::LANES {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2(out, inward) };
    }
    portable(out, inward)
}

pub(super) fn portable(a: Label, b: Label) -> Cost {
    let (mut i, mut j, mut best) = (0, 0, UNREACHABLE);
    while i < a.len() && j < b.len() {
        let (left, right) = (a.hubs()[i], b.hubs()[j]);
        best = best.min(if left == right { a.costs()[i] + b.costs()[j] } else { UNREACHABLE });
        i += usize::from(left <= right);
        j += usize::from(right <= left);
    }
    best
}

/// Merges blocks of eight entries, comparing all 64 pairs of two blocks. Each label must fill a block. Its
/// last block overlaps the one before, which a minimum does not mind.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn avx2(a: Label, b: Label) -> Cost {
    use std::arch::x86_64::*;

    use super::simd::LANES;
    use super::simd::avx2::{greatest, load};

    fn block(words: &[u32], at: usize) -> &[u32; LANES] {
        words[at..].first_chunk().expect("the label fills a block")
    }
    let unreachable = _mm256_set1_epi32(UNREACHABLE as i32);
    let (mut i, mut j, mut best) = (0, 0, _mm256_setzero_si256());
    while i < a.len() && j < b.len() {
        let (at_a, at_b) = (i.min(a.len() - LANES), j.min(b.len() - LANES));
        let (hubs_a, hubs_b) = (block(a.hubs(), at_a), block(b.hubs(), at_b));
        // For each hub of `a`, its cost in `b`.
        let mut found = unreachable;
        for (&hub, &cost) in hubs_b.iter().zip(block(b.costs(), at_b)) {
            let is_shared = _mm256_cmpeq_epi32(load(hubs_a, 0), _mm256_set1_epi32(hub as i32));
            found = _mm256_blendv_epi8(found, _mm256_set1_epi32(cost as i32), is_shared);
        }
        let room = _mm256_sub_epi32(unreachable, load(block(a.costs(), at_a), 0));
        best = _mm256_max_epi32(best, _mm256_sub_epi32(room, found));
        i += LANES * usize::from(hubs_a[LANES - 1] <= hubs_b[LANES - 1]);
        j += LANES * usize::from(hubs_b[LANES - 1] <= hubs_a[LANES - 1]);
    }
    UNREACHABLE - greatest(best) as Cost
}
