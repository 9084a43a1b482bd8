use proptest::prelude::*;

use super::*;

proptest! {
    #[test]
    fn dot_is_the_plain_sum_of_products(pairs in prop::collection::vec((-1.0..1f32, -1.0..1f32), 0..40)) {
        let plain: f32 = pairs.iter().map(|(a, b)| a * b).sum();
        let (a, b): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        prop_assert!((dot(&a, &b) - plain).abs() < 1e-4);
    }
}
