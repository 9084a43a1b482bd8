//! Bounds the calls that run and wait, so that overload is refused at once instead of slowing everyone.

use std::num::NonZero;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use tokio::runtime::{Handle, RuntimeFlavor};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::task::{block_in_place, spawn_blocking};
use tokio::time::timeout_at;
use tonic::Status;
use tonic::metadata::MetadataMap;
use tracing::Span;

use crate::telemetry::Load;

/// How much a server takes on. Each running call has a thread.
#[derive(Clone, Copy, Debug)]
pub struct Capacity {
    /// Ordinary calls that run at once.
    pub max_calls: usize,
    /// Heavy calls that run at once, in a lane of their own so that they cannot crowd out the others.
    pub max_heavy_calls: usize,
    /// Calls that wait to run, in each lane.
    pub max_queued: usize,
    pub queue_timeout: Duration,
    /// How long a stream may wait for its client to read on.
    pub stall_timeout: Duration,
}

impl Default for Capacity {
    fn default() -> Self {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            // More than the cores, since a coordinator's searches spend most of their time waiting.
            max_calls: 8 * cores,
            max_heavy_calls: 2 * cores,
            max_queued: 128,
            queue_timeout: Duration::from_secs(1),
            stall_timeout: Duration::from_secs(10),
        }
    }
}

impl Capacity {
    /// The most threads that calls can hold: those of both lanes, and those that wait for a reader.
    pub fn threads(&self) -> usize {
        2 * (self.max_calls + self.max_heavy_calls)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    Ordinary,
    Heavy,
}

pub struct Admission {
    capacity: Capacity,
    ordinary: Lane,
    heavy: Lane,
}

impl Admission {
    pub fn new(capacity: &Capacity) -> Self {
        Self {
            capacity: *capacity,
            ordinary: Lane::new("ordinary", capacity.max_calls, capacity.max_queued),
            heavy: Lane::new("heavy", capacity.max_heavy_calls, capacity.max_queued),
        }
    }

    pub fn stall_timeout(&self) -> Duration {
        self.capacity.stall_timeout
    }

    /// Waits for a turn to run, first come first served, if the queue has room.
    pub async fn admit(&self, weight: Weight, deadline: Option<Instant>) -> Result<Turn, Status> {
        let lane = if weight == Weight::Heavy { &self.heavy } else { &self.ordinary };
        let turn = |permit| Turn { permit, running: lane.running.clone(), stalled: lane.stalled.clone() };
        if let Ok(permit) = lane.running.clone().try_acquire_owned() {
            return Ok(turn(permit));
        }
        let overloaded = |why| {
            let message = format!("the server is overloaded with {} calls: {why}; retry later", lane.name);
            Status::resource_exhausted(message)
        };
        let _place = lane.queue.try_acquire().map_err(|_| overloaded("its queue is full"))?;
        let give_up = Instant::now() + self.capacity.queue_timeout;
        let until = deadline.map_or(give_up, |deadline| deadline.min(give_up));
        match timeout_at(until.into(), acquire(&lane.running, 1)).await {
            Ok(permit) => Ok(turn(permit)),
            Err(_) if until < give_up => Err(Status::deadline_exceeded("the deadline passed in the queue")),
            Err(_) => Err(overloaded("this one waited too long")),
        }
    }

    pub fn load(&self) -> Vec<Load> {
        let load = |lane: &Lane| Load {
            lane: lane.name,
            running: lane.width - lane.running.available_permits(),
            queued: self.capacity.max_queued - lane.queue.available_permits(),
        };
        vec![load(&self.ordinary), load(&self.heavy)]
    }
}

struct Lane {
    name: &'static str,
    width: usize,
    running: Arc<Semaphore>,
    /// For calls that wait for their client to read. They keep their memory, so they are bounded too.
    stalled: Arc<Semaphore>,
    queue: Semaphore,
}

impl Lane {
    fn new(name: &'static str, width: usize, queue: usize) -> Self {
        let permits = || Arc::new(Semaphore::new(width));
        Self { name, width, running: permits(), stalled: permits(), queue: Semaphore::new(queue) }
    }
}

/// The right to run, until it is dropped.
pub struct Turn {
    permit: OwnedSemaphorePermit,
    running: Arc<Semaphore>,
    stalled: Arc<Semaphore>,
}

impl Turn {
    /// Lets another call run while this one waits for its client. False if too many already wait.
    pub fn step_aside(&mut self) -> bool {
        self.stalled.clone().try_acquire_owned().map(|permit| self.permit = permit).is_ok()
    }

    /// Undoes [`Self::step_aside`].
    pub async fn resume(&mut self) {
        self.permit = acquire(&self.running, 1).await;
    }
}

pub async fn acquire(semaphore: &Arc<Semaphore>, permits: u32) -> OwnedSemaphorePermit {
    semaphore.clone().acquire_many_owned(permits).await.expect("no semaphore here is ever closed")
}

/// Runs blocking work, in the current span, without holding up the runtime's other tasks.
///
/// It is those tasks that move to another thread, and the work that stays: waking a thread for it would
/// take about as long as a typical search.
pub fn spawn_work(work: impl FnOnce() + Send + 'static) {
    let span = Span::current();
    let work = move || span.in_scope(work);
    match Handle::current().runtime_flavor() {
        RuntimeFlavor::MultiThread => drop(tokio::spawn(async { block_in_place(work) })),
        _ => drop(spawn_blocking(work)),
    }
}

/// When the caller stops waiting, by its `grpc-timeout`. tonic does not enforce that on a stream.
pub fn deadline(metadata: &MetadataMap, received: Instant) -> Result<Option<Instant>, Status> {
    let Some(header) = metadata.get("grpc-timeout") else { return Ok(None) };
    let timeout = header.to_str().ok().and_then(parse_timeout);
    let malformed = || Status::invalid_argument("grpc-timeout is not a whole number and a unit");
    Ok(received.checked_add(timeout.ok_or_else(malformed)?))
}

fn parse_timeout(text: &str) -> Option<Duration> {
    let (digits, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
    let unit = match unit {
        "H" => Duration::from_hours(1),
        "M" => Duration::from_mins(1),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(digits.parse().ok()?)
}

#[cfg(test)]
mod tests {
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

    #[test]
    fn timeouts_are_read_in_every_unit() {
        let second = Some(Duration::from_secs(1));
        assert_eq!(["1S", "1000m", "1000000u", "1000000000n"].map(parse_timeout), [second; 4]);
        assert_eq!(parse_timeout("2H"), parse_timeout("120M"));
        assert_eq!(["", "S", "5", "-1S", "1.5S", "1s", "99999999999H", "1é"].map(parse_timeout), [None; 8]);
    }
}
