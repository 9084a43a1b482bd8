//! Bounds the calls that run and wait, so that overload is refused at once instead of slowing everyone.

mod backlog;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tokio::runtime::{Handle, RuntimeFlavor};
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore};
use tokio::task::{block_in_place, spawn_blocking};
use tokio::time::sleep_until;
use tonic::Status;
use tracing::Span;

use super::{Capacity, deadline, refusal};
use crate::telemetry::{Load, Refusal};
use backlog::{Backlog, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    Ordinary,
    Heavy,
}

pub struct Admission {
    ordinary: Arc<Lane>,
    heavy: Arc<Lane>,
}

impl Admission {
    pub fn new(capacity: &Capacity) -> Self {
        Self {
            ordinary: Lane::new("ordinary", capacity.max_calls, capacity),
            heavy: Lane::new("heavy", capacity.max_heavy_calls, capacity),
        }
    }

    /// Refuses a call of which only the headers are known, if an ordinary one would be refused. A heavy
    /// call then has no better claim, whereas a full heavy lane must not cost anyone else their turn.
    pub fn shed(&self) -> Result<(), Status> {
        if self.ordinary.running.available_permits() > 0 { Ok(()) } else { self.ordinary.judge_arrival() }
    }

    /// Waits for a turn to run, first come first served, if the queue has room.
    pub async fn admit(&self, weight: Weight, deadline: Option<Instant>) -> Result<Turn, Status> {
        let lane = if weight == Weight::Heavy { &self.heavy } else { &self.ordinary };
        let permit = match lane.running.clone().try_acquire_owned() {
            Ok(permit) => permit,
            Err(_) => lane.wait(deadline).await?,
        };
        Ok(Turn { permit, lane: lane.clone(), began: Some(Instant::now()) })
    }

    pub fn load(&self) -> Vec<Load> {
        let load = |lane: &Lane| Load {
            lane: lane.name,
            running: lane.width - lane.running.available_permits(),
            queued: lane.queued(),
        };
        vec![load(&self.ordinary), load(&self.heavy)]
    }
}

struct Lane {
    name: &'static str,
    width: usize,
    capacity: Capacity,
    running: Arc<Semaphore>,
    /// For calls that wait for their client to read. They keep their memory, so they are bounded too.
    stalled: Arc<Semaphore>,
    queue: Semaphore,
    backlog: Mutex<Backlog>,
    /// Each notification sends away the call that has waited longest.
    evictions: Notify,
}

impl Lane {
    fn new(name: &'static str, width: usize, capacity: &Capacity) -> Arc<Self> {
        Arc::new(Self {
            name,
            width,
            capacity: *capacity,
            running: Arc::new(Semaphore::new(width)),
            stalled: Arc::new(Semaphore::new(width)),
            queue: Semaphore::new(capacity.max_queued),
            backlog: Mutex::new(Backlog::new(width, capacity.queue_target)),
            evictions: Notify::new(),
        })
    }

    fn queued(&self) -> usize {
        self.capacity.max_queued - self.queue.available_permits()
    }

    fn backlog(&self) -> MutexGuard<'_, Backlog> {
        self.backlog.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a call that finds no free turn may queue for one.
    fn judge_arrival(&self) -> Result<(), Status> {
        let queued = self.queued();
        let verdict = self.backlog().judge(queued, Instant::now());
        if verdict == Verdict::RefuseAndEvict {
            self.evictions.notify_one();
        }
        match verdict {
            Verdict::Wait if queued < self.capacity.max_queued => Ok(()),
            _ => Err(self.overloaded("its queue is full")),
        }
    }

    async fn wait(&self, deadline: Option<Instant>) -> Result<OwnedSemaphorePermit, Status> {
        self.judge_arrival()?;
        let _place = self.queue.try_acquire().map_err(|_| self.overloaded("its queue is full"))?;
        let give_up = Instant::now() + self.capacity.queue_timeout;
        let until = deadline::or_sooner(deadline, give_up);
        tokio::select! {
            biased;
            permit = acquire(&self.running, 1) => return Ok(permit),
            () = self.evictions.notified() => {}
            () = sleep_until(until.into()) => if until < give_up {
                return Err(Status::deadline_exceeded("the deadline passed in the queue"));
            },
        }
        Err(self.overloaded("this one waited too long"))
    }

    fn overloaded(&self, why: &str) -> Status {
        let message = format!("the server is overloaded with {} calls: {why}; retry later", self.name);
        refusal::for_now(Refusal::Queue, message)
    }
}

/// The right to run, until it is dropped.
pub struct Turn {
    permit: OwnedSemaphorePermit,
    lane: Arc<Lane>,
    /// `None` once it has stepped aside, as its length then says nothing of the lane's pace.
    began: Option<Instant>,
}

impl Turn {
    /// Lets another call run while this one waits for its client. False if too many already wait.
    pub fn step_aside(&mut self) -> bool {
        let Ok(permit) = self.lane.stalled.clone().try_acquire_owned() else { return false };
        (self.permit, self.began) = (permit, None);
        true
    }

    /// Undoes [`Self::step_aside`].
    pub async fn resume(&mut self) {
        self.permit = acquire(&self.lane.running, 1).await;
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if let Some(began) = self.began {
            self.lane.backlog().record_turn(began.elapsed());
        }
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

#[cfg(test)]
mod tests;
