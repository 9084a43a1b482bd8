//! The search's inner loop: the cost of a route with each of many sites put into its best gap.

use super::orders::{Gap, SLOTS};
use crate::network::{Cost, UNREACHABLE};

/// Where the rows of a route's visits begin in a table of costs, by slot.
pub struct VisitRows {
    /// The cost from the visit, or the origin, to each site.
    pub from: [usize; SLOTS],
    /// The cost from each site to the visit, or the destination.
    pub to: [usize; SLOTS],
    /// Whether `from` and `to` are the same, but for slot 0.
    pub is_symmetric: bool,
}

impl VisitRows {
    /// Replaces each site with the cost of its cheapest insertion. The gaps lie among the first `slots`.
    pub fn price(&self, costs: &[Cost], slots: usize, gaps: &[Gap], sites: &mut [u32]) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.avx2(costs, slots, gaps, sites) };
        }
        debug_assert!(gaps.iter().all(|gap| usize::from(gap.from.max(gap.to)) < slots));
        self.portable(costs, gaps, sites);
    }

    fn portable(&self, costs: &[Cost], gaps: &[Gap], sites: &mut [u32]) {
        for site in sites {
            let costs = &costs[*site as usize..];
            let in_gap =
                |gap: &Gap| gap.rest + costs[self.from[gap.from as usize]] + costs[self.to[gap.to as usize]];
            *site = gaps.iter().map(in_gap).fold(UNREACHABLE, Cost::min);
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn avx2(&self, costs: &[Cost], slots: usize, gaps: &[Gap], sites: &mut [u32]) {
        use crate::labels::simd::LANES;
        use crate::labels::simd::avx2::{gather, load, store};
        use std::arch::x86_64::*;

        let (mut from, mut to) = ([_mm256_setzero_si256(); SLOTS], [_mm256_setzero_si256(); SLOTS]);
        for block in sites.chunks_mut(LANES) {
            let positions = load(block, 0);
            for slot in 0..slots {
                from[slot] = gather(&costs[self.from[slot]..], positions);
                to[slot] = if self.is_symmetric && slot > 0 {
                    from[slot]
                } else {
                    gather(&costs[self.to[slot]..], positions)
                };
            }
            let mut best = _mm256_set1_epi32(UNREACHABLE as i32);
            for gap in gaps {
                let legs = _mm256_add_epi32(from[gap.from as usize], to[gap.to as usize]);
                best = _mm256_min_epu32(best, _mm256_add_epi32(legs, _mm256_set1_epi32(gap.rest as i32)));
            }
            store(best, block);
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
            let to = std::array::from_fn(|slot| 20 * if is_symmetric && slot > 0 { slot } else { SLOTS + slot });
            let (costs, rows) = (rows.concat(), VisitRows { from: std::array::from_fn(|slot| 20 * slot), to, is_symmetric });
            let gaps: Vec<_> = gaps.into_iter().map(|(from, to, rest)| Gap { from, to, rest, steps: (0, 0) }).collect();
            let (mut widest, mut portable) = (sites.clone(), sites);
            rows.price(&costs, SLOTS, &gaps, &mut widest);
            rows.portable(&costs, &gaps, &mut portable);
            prop_assert_eq!(widest, portable);
        }
    }
}
