use super::*;

#[test]
fn a_reported_cost_used_as_a_cap_admits_itself_and_nothing_dearer() {
    for decimals in -3..=6 {
        let scale = CostScale { decimals };
        for cost in [0, 1, 3, 29, 1_005, 123_456_789] {
            assert_eq!(scale.to_fixed(scale.to_real(cost)), cost);
            assert_eq!(scale.just_above(scale.to_real(cost)), cost + 1);
        }
        assert_eq!(scale.just_above(f64::INFINITY), UNREACHABLE);
    }
    assert_eq!(CostScale { decimals: 0 }.just_above(2.6), 3);
}
