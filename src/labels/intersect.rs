//! The cost between two labels, by merging their hubs.

use super::Label;
use crate::network::{Cost, UNREACHABLE};

/// The cost from the owner of an out-label to the owner of an in-label, or [`UNREACHABLE`].
#[inline]
pub fn distance(out: Label, inward: Label) -> Cost {
    out.prefetch();
    inward.prefetch();
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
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

/// Merges blocks of eight, comparing all 64 pairs of two blocks by rotating one of them.
///
/// It maximises `UNREACHABLE - cost`, so that masking a lane to 0 rules it out.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn avx2(a: Label, b: Label) -> Cost {
    use super::simd::LANES;
    use super::simd::avx2::{greatest, load};
    use std::arch::x86_64::*;

    const ROTATE: i32 = 0b00_11_10_01;
    let (mut i, mut j, mut best) = (0, 0, _mm256_setzero_si256());
    while i < a.len() && j < b.len() {
        let left = load(&a.hubs()[i..], 0);
        let room =
            _mm256_sub_epi32(_mm256_set1_epi32(UNREACHABLE as i32), load(&a.costs()[i..], UNREACHABLE));
        let (mut right, mut costs) = (load(&b.hubs()[j..], 0), load(&b.costs()[j..], UNREACHABLE));
        for _half in 0..2 {
            for _turn in 0..4 {
                let shared = _mm256_cmpeq_epi32(left, right);
                best = _mm256_max_epi32(best, _mm256_and_si256(shared, _mm256_sub_epi32(room, costs)));
                (right, costs) =
                    (_mm256_shuffle_epi32::<ROTATE>(right), _mm256_shuffle_epi32::<ROTATE>(costs));
            }
            right = _mm256_permute2x128_si256::<1>(right, right);
            costs = _mm256_permute2x128_si256::<1>(costs, costs);
        }
        let last = |label: Label, at: usize| label.hubs()[(at + LANES).min(label.len()) - 1];
        let (left_last, right_last) = (last(a, i), last(b, j));
        i += LANES * usize::from(left_last <= right_last);
        j += LANES * usize::from(right_last <= left_last);
    }
    UNREACHABLE - greatest(best) as Cost
}
