use futures_util::{StreamExt, TryStreamExt};
use tokio::sync::oneshot;
use tonic::Code;

use super::*;
use crate::server::Capacity;
use crate::server::admission::{Admission, Weight};

const LONG: Duration = Duration::from_secs(60);

fn one_at_a_time() -> Admission {
    Admission::new(&Capacity { max_calls: 1, queue_timeout: LONG, ..Capacity::default() })
}

/// For a call that is past the time in which messages are held.
async fn terms(admission: &Admission, stall_timeout: Duration) -> Terms {
    let turn = admission.admit(Weight::Ordinary, None).await.unwrap();
    Terms { turn, received: Instant::now() - HOLD, deadline: None, stall_timeout, buffers: Pool::unlimited() }
}

/// Sends up to 100 messages of a tenth of the buffer each, and reports how many were taken.
async fn flood(terms: Terms) -> (Events<Vec<u8>>, oneshot::Receiver<usize>) {
    let (report, sent) = oneshot::channel();
    let events = run(terms, |outbox| {
        let taken = (0..100).take_while(|&n| outbox.send(vec![n; BUFFER_BYTES as usize / 10]).is_continue());
        let _ = report.send(taken.count());
        Ok(())
    });
    (events.await.unwrap(), sent)
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn a_held_message_leaves_while_the_work_goes_on_and_dropping_the_stream_stops_the_work() {
    let terms = Terms { received: Instant::now(), ..terms(&one_at_a_time(), LONG).await };
    let (report, stopped) = oneshot::channel();
    let events = run(terms, |outbox| {
        let _ = outbox.send(7u32);
        while !outbox.is_closed() {
            std::thread::yield_now();
        }
        let _ = report.send(());
        Ok(())
    });
    assert_eq!(events.await.unwrap().next().await.unwrap().unwrap(), 7);
    stopped.await.unwrap();
}

#[tokio::test]
async fn a_paused_reader_lets_others_run_and_then_gets_everything_in_order() {
    let admission = one_at_a_time();
    let (events, _) = flood(terms(&admission, LONG).await).await;
    drop(admission.admit(Weight::Ordinary, None).await.unwrap());
    let received: Vec<u8> = events.map_ok(|message| message[0]).try_collect().await.unwrap();
    assert_eq!(received, Vec::from_iter(0..100));
}

#[tokio::test]
async fn a_reader_that_stalls_too_long_or_past_its_deadline_is_told_so() {
    let stalled = terms(&one_at_a_time(), Duration::from_millis(10)).await;
    let late = Terms { deadline: Some(Instant::now()), ..terms(&one_at_a_time(), LONG).await };
    for (terms, code) in [(stalled, Code::ResourceExhausted), (late, Code::DeadlineExceeded)] {
        let (events, sent) = flood(terms).await;
        assert!(sent.await.unwrap() <= 10);
        assert_eq!(events.try_collect::<Vec<_>>().await.unwrap_err().code(), code);
    }
}

#[tokio::test]
async fn while_the_buffers_are_short_a_call_holds_next_to_nothing() {
    let buffers = Pool::new(1, 1);
    let terms =
        Terms { buffers: buffers.clone(), ..terms(&one_at_a_time(), Duration::from_millis(10)).await };
    let (events, sent) = flood(terms).await;
    assert_eq!(sent.await.unwrap(), 1);
    assert!(buffers.used() >= BUFFER_BYTES as usize / 10);
    assert_eq!(events.try_collect::<Vec<_>>().await.unwrap_err().code(), Code::ResourceExhausted);
    assert_eq!(buffers.used(), 0);
}

#[tokio::test]
async fn an_early_failure_or_a_panic_is_the_only_message_and_frees_the_turn() {
    let admission = one_at_a_time();
    let young = Terms { received: Instant::now() + LONG, ..terms(&admission, LONG).await };
    let failed = run(young, |outbox| {
        let _ = outbox.send(1u32);
        Err(Status::unavailable("gone"))
    });
    assert_eq!(failed.await.err().unwrap().code(), Code::Unavailable);
    let panicked = run::<u32>(terms(&admission, LONG).await, |_| panic!("on purpose"));
    assert_eq!(panicked.await.err().unwrap().code(), Code::Internal);
    assert!(admission.admit(Weight::Ordinary, None).await.is_ok());
}
