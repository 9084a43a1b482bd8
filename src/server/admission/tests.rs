use std::time::Duration;

use futures_util::{FutureExt, poll};
use tonic::Code;

use super::*;

fn admission(max_queued: usize, queue_timeout: Duration) -> Admission {
    Admission::new(&Capacity {
        max_calls: 1,
        max_heavy_calls: 1,
        max_queued,
        queue_timeout,
        ..Capacity::default()
    })
}

fn refusal(result: Result<Turn, Status>) -> Option<Code> {
    result.err().map(|status| status.code())
}

#[tokio::test]
async fn a_full_queue_refuses_at_once_and_spares_the_other_lane() {
    let admission = admission(1, Duration::from_secs(60));
    let running = admission.admit(Weight::Heavy, None).await.unwrap();
    let mut queued = Box::pin(admission.admit(Weight::Heavy, None));
    assert!(poll!(&mut queued).is_pending());
    let load: Vec<_> = admission.load().iter().map(|lane| (lane.running, lane.queued)).collect();
    assert_eq!(load, [(0, 0), (1, 1)]);

    let at_once = |weight| refusal(admission.admit(weight, None).now_or_never().unwrap());
    assert_eq!(at_once(Weight::Heavy), Some(Code::ResourceExhausted));
    assert_eq!(at_once(Weight::Ordinary), None);
    drop(running);
    assert_eq!(refusal(queued.await), None);
}

#[tokio::test]
async fn the_wait_ends_at_the_queue_timeout_or_the_deadline_whichever_is_first() {
    let admission = admission(1, Duration::from_millis(20));
    let _running = admission.admit(Weight::Ordinary, None).await.unwrap();
    let wait =
        |seconds| admission.admit(Weight::Ordinary, Some(Instant::now() + Duration::from_secs(seconds)));
    assert_eq!(refusal(wait(60).await), Some(Code::ResourceExhausted));
    assert_eq!(refusal(wait(0).await), Some(Code::DeadlineExceeded));
}

#[tokio::test]
async fn a_call_that_steps_aside_frees_its_turn_but_only_so_many_may() {
    let admission = admission(0, Duration::ZERO);
    let mut first = admission.admit(Weight::Ordinary, None).await.unwrap();
    assert!(first.step_aside());
    let mut second = admission.admit(Weight::Ordinary, None).await.unwrap();
    assert!(!second.step_aside());
    assert!(first.resume().now_or_never().is_none());
    drop(second);
    first.resume().await;
    assert_eq!(refusal(admission.admit(Weight::Ordinary, None).await), Some(Code::ResourceExhausted));
}

#[tokio::test]
async fn only_a_full_ordinary_lane_refuses_on_the_headers() {
    let admission = admission(0, Duration::ZERO);
    let _heavy = admission.admit(Weight::Heavy, None).await.unwrap();
    assert!(admission.shed().is_ok());
    let _ordinary = admission.admit(Weight::Ordinary, None).await.unwrap();
    assert_eq!(admission.shed().unwrap_err().code(), Code::ResourceExhausted);
}
