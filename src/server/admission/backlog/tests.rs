use std::collections::VecDeque;

use super::*;

const TARGET: Duration = Duration::from_millis(10);

struct Run {
    /// How many milliseconds each answered call waited.
    waits: Vec<u64>,
    refused: usize,
}

/// One thread that takes a millisecond over each call, given the arrivals in each millisecond.
fn simulate(milliseconds: u64, arrivals: impl Fn(u64) -> usize) -> Run {
    let (mut backlog, start) = (Backlog::new(1, TARGET), Instant::now());
    let (mut queue, mut run) = (VecDeque::new(), Run { waits: Vec::new(), refused: 0 });
    for now in 0..milliseconds {
        for _ in 0..arrivals(now) {
            match backlog.judge(queue.len(), start + Duration::from_millis(now)) {
                Verdict::Wait => queue.push_back(now),
                Verdict::Refuse => run.refused += 1,
                Verdict::RefuseAndEvict => run.refused += 1 + usize::from(queue.pop_front().is_some()),
            }
        }
        if let Some(arrived) = queue.pop_front() {
            run.waits.push(now - arrived);
            backlog.record_turn(Duration::from_millis(1));
        }
    }
    run
}

#[test]
fn lasting_overload_keeps_the_thread_busy_and_the_wait_at_the_target() {
    let run = simulate(5_000, |_| 4);
    assert_eq!(run.waits.len(), 5_000);
    assert!(run.waits[300..].iter().all(|&wait| wait <= 11), "{:?}", &run.waits[300..400]);
}

#[test]
fn bursts_are_answered_in_full() {
    let run = simulate(5_000, |now| if now % 500 == 0 { 300 } else { 0 });
    assert_eq!((run.waits.len(), run.refused), (3_000, 0));
}

#[test]
fn after_an_overload_bursts_are_welcome_again() {
    let overload = |now| if now < 1_000 { 4 } else { 0 };
    let then_a_burst = simulate(3_000, |now| if now == 2_500 { 300 } else { overload(now) });
    assert_eq!(then_a_burst.refused, simulate(3_000, overload).refused);
}

#[test]
fn calls_slower_than_the_target_may_still_queue_one_deep() {
    let (mut backlog, start) = (Backlog::new(4, TARGET), Instant::now());
    backlog.record_turn(Duration::from_secs(5));
    assert_eq!(backlog.judge(4, start), Verdict::Wait);
    assert_eq!(backlog.judge(4, start + BURST), Verdict::Refuse);
    assert_eq!(backlog.judge(3, start + BURST), Verdict::Wait);
}
