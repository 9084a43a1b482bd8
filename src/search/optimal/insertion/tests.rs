use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::network::testing::seeded;
use crate::search::optimal::slots::SLOTS;

const WIDTH: usize = 20;

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_simd_kernel_agrees_with_the_portable_one(
        costs in vec(prop_oneof![0..=UNREACHABLE, Just(UNREACHABLE), 0..9u32], 2 * SLOTS * WIDTH),
        gaps in vec((0..SLOTS as u8, 0..SLOTS as u8, 0..UNREACHABLE), 0..12),
        columns in vec(0..WIDTH as u32, 0..30),
        is_symmetric: bool,
    ) {
        let starts = |slot| RowStarts {
            from: WIDTH * slot,
            to: WIDTH * if is_symmetric && slot > 0 { slot } else { SLOTS + slot },
        };
        let rows: Vec<_> = (0..SLOTS).map(starts).collect();
        let table = Table { costs: &costs, rows: &rows, is_symmetric };
        let gaps: Vec<_> = gaps.into_iter().map(|(from, to, rest)| Gap { from, to, rest, steps: (0, 0) }).collect();
        let (mut widest, mut portable) = (Vec::new(), vec![0; columns.len()]);
        table.cheapest(&gaps, &columns, &mut widest);
        table.portable(&gaps, &columns, &mut portable);
        prop_assert_eq!(widest, portable);
    }
}
