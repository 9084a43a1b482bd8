//! The search's inner loop: the cost of a route with each of many sites put into its best gap.

use super::orders::{Gap, SLOTS};
use crate::network::{Cost, UNREACHABLE};

/// The rows of a route's visits, by slot.
pub struct VisitRows<'a> {
    pub slots: usize,
    /// The cost from the visit, or the origin, to each site.
    pub from: [&'a [Cost]; SLOTS],
    /// The cost from each site to the visit, or the destination.
    pub to: [&'a [Cost]; SLOTS],
    /// Whether `from` and `to` are the same, but for slot 0.
    pub is_symmetric: bool,
}

impl VisitRows<'_> {
    pub fn cost_in(&self, gap: &Gap, site: u32) -> Cost {
        gap.rest + self.from[gap.from as usize][site as usize] + self.to[gap.to as usize][site as usize]
    }

    /// Replaces each site with the cost of its cheapest insertion.
    pub fn price(&self, gaps: &[Gap], sites: &mut [u32]) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.avx2(gaps, sites) };
        }
        self.portable(gaps, sites);
    }

    fn portable(&self, gaps: &[Gap], sites: &mut [u32]) {
        for site in sites {
            *site = gaps.iter().map(|gap| self.cost_in(gap, *site)).fold(UNREACHABLE, Cost::min);
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn avx2(&self, gaps: &[Gap], sites: &mut [u32]) {
        use crate::labels::simd::LANES;
        use crate::labels::simd::avx2::{gather, load};
        use std::arch::x86_64::*;

        let (mut from, mut to) = ([_mm256_setzero_si256(); SLOTS], [_mm256_setzero_si256(); SLOTS]);
        for block in sites.chunks_mut(LANES) {
            let positions = load(block, 0);
            for slot in 0..self.slots {
                from[slot] = gather(self.from[slot], positions);
                to[slot] =
                    if self.is_symmetric && slot > 0 { from[slot] } else { gather(self.to[slot], positions) };
            }
            let mut best = _mm256_set1_epi32(UNREACHABLE as i32);
            for gap in gaps {
                let legs = _mm256_add_epi32(from[gap.from as usize], to[gap.to as usize]);
                best = _mm256_min_epu32(best, _mm256_add_epi32(legs, _mm256_set1_epi32(gap.rest as i32)));
            }
            let best: [Cost; LANES] = zerocopy::transmute!(best);
            block.iter_mut().zip(best).for_each(|(site, cost)| *site = cost);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::network::testing::seeded;

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn the_simd_kernel_agrees_with_the_portable_one(
            rows in vec(vec(prop_oneof![0..=UNREACHABLE, Just(UNREACHABLE), 0..9u32], 20), 2 * SLOTS),
            gaps in vec((0..SLOTS as u8, 0..SLOTS as u8, 0..UNREACHABLE), 0..12),
            sites in vec(0..20u32, 0..30),
            is_symmetric: bool,
        ) {
            let to = std::array::from_fn(|slot| &rows[if is_symmetric && slot > 0 { slot } else { SLOTS + slot }][..]);
            let rows = VisitRows { slots: SLOTS, from: std::array::from_fn(|slot| &rows[slot][..]), to, is_symmetric };
            let gaps: Vec<_> = gaps.into_iter().map(|(from, to, rest)| Gap { from, to, rest, steps: (0, 0) }).collect();
            let (mut widest, mut portable) = (sites.clone(), sites);
            rows.price(&gaps, &mut widest);
            rows.portable(&gaps, &mut portable);
            prop_assert_eq!(widest, portable);
        }
    }
}
