use super::*;

#[test]
fn large_holders_leave_a_quarter_for_small_ones() {
    let pool = Pool::new(100, 10);
    let mut large = pool.hold(0);
    assert!(large.grow_to(75) && !large.grow_to(76) && !pool.is_roomy());
    let mut small = [(); 3].map(|()| pool.hold(0));
    assert_eq!(small.each_mut().map(|hold| hold.grow_to(10)), [true, true, false]);
    assert_eq!(pool.used(), 95);

    drop(large);
    assert!(pool.is_roomy() && small[2].grow_to(55));
    drop(small);
    assert_eq!(pool.used(), 0);
}

#[test]
fn what_is_held_already_is_never_refused() {
    let pool = Pool::new(100, 10);
    let mut first = pool.hold(0);
    assert!(first.grow_to(50));
    let _beyond_the_limit = pool.hold(500);
    assert!(first.grow_to(0) && first.grow_to(50) && !first.grow_to(usize::MAX));
    assert_eq!(pool.used(), 550);
}
