//! Ends a task that waits too long for its client.
//!
//! While a client takes no more, hyper does not poll the response's body, so the body cannot time out by
//! itself. Instead it leaves word here of when its task is to be dropped, which resets an HTTP/2 stream
//! or closes an HTTP/1.1 connection.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;
use std::time::Instant;

use tokio::time::{Sleep, sleep_until};

tokio::task_local! {
    static EXPIRY: Cell<Option<Instant>>;
}

/// Sets when the current task is dropped, in place of any earlier setting.
pub fn expire_at(expiry: Option<Instant>) {
    let _ = EXPIRY.try_with(|cell| cell.set(expiry));
}

/// `None` if the work expired. It is polled once more after that moment, and so may end in its own way.
pub async fn watched<T>(work: impl Future<Output = T>) -> Option<T> {
    let (mut work, mut alarm) = (pin!(work), pin!(None::<Sleep>));
    let watch = poll_fn(|context| {
        let polled = Instant::now();
        if let Poll::Ready(output) = work.as_mut().poll(context) {
            return Poll::Ready(Some(output));
        }
        match EXPIRY.with(Cell::get) {
            Some(expiry) if expiry <= polled => return Poll::Ready(None),
            expiry => alarm.set(expiry.map(|expiry| sleep_until(expiry.into()))),
        }
        if alarm.as_mut().as_pin_mut().is_some_and(|alarm| alarm.poll(context).is_ready()) {
            context.waker().wake_by_ref();
        }
        Poll::Pending
    });
    EXPIRY.scope(Cell::new(None), watch).await
}

/// Gives each HTTP/2 stream a watched task.
#[derive(Clone, Copy)]
pub struct WatchedTasks;

impl<F: Future<Output: Send> + Send + 'static> hyper::rt::Executor<F> for WatchedTasks {
    fn execute(&self, stream: F) {
        tokio::spawn(watched(stream));
    }
}
