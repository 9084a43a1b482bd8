use super::*;

#[test]
fn a_flood_of_new_keys_stays_within_the_bound_and_spares_a_popular_one() {
    let cache = Cache::new(10_000);
    cache.insert(0, "popular", 100);
    for number in 1..1000 {
        assert_eq!(cache.get(&0), Some("popular"));
        cache.insert(number, "rare", 100);
        assert!(cache.entries.len() * (OVERHEAD_BYTES + 100) <= 10_000);
    }
}

#[test]
fn one_huge_value_displaces_nothing() {
    let cache = Cache::new(10_000);
    cache.insert(0, "small", 100);
    cache.insert(1, "huge", 20_000);
    assert_eq!([cache.get(&0), cache.get(&1)], [Some("small"), None]);
}
