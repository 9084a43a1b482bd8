use super::*;

#[test]
fn stays_within_its_capacity_and_keeps_what_is_used() {
    let (cache, words) = (LabelCache::new(10_000), [7; 16]);
    let key = |vertex| (VertexId(vertex), Direction::Out);
    cache.insert(key(0), Label::from_words(&words));
    for vertex in 1..1_000 {
        assert!(cache.copy_to(key(0), &mut Labels::default()), "the busy entry was evicted");
        cache.insert(key(vertex), Label::from_words(&words));
        assert!(cache.entries.iter().map(|entry| entry.bytes()).sum::<usize>() <= 10_000);
    }
    assert!(cache.entries.len() > 50);
    assert_eq!((cache.hits(), cache.misses()), (999, 0));
}
