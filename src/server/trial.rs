//! Tries a small search on the async worker that read its request.
//!
//! Handing the worker's tasks to another thread wakes that thread, which costs a short search a good part of
//! its time. But a search cannot be moved once it has begun. So it gets a brief allowance, and if it needs
//! more, it is dropped and begun again in the usual way. That wastes the allowance, so only kinds of search
//! that have lately been short are tried.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tracing::Span;

use crate::api::{Algorithm, FindRoutesRequest, FindRoutesResponse, Matching, Need};
use crate::coordinator::{self, Call, Coordinator};

/// As long as the outbox would hold the search's first message anyway.
const ALLOWANCE: Duration = Duration::from_millis(2);
/// With less time than this, a search cannot afford to lose the allowance.
const LEAST_TIME: Duration = Duration::from_secs(1);
/// A search that takes too long cancels out this many short ones.
const PENALTY: i32 = 16;
/// However well or badly a kind has done, a few searches can turn that round.
const MOST_CREDIT: i32 = 2 * PENALTY;
/// With more needs and precedences together, a search is seldom short.
const MOST_PARTS: usize = 8;

/// Searches that are expected to take about as long as each other.
#[derive(Clone, Copy)]
pub struct Kind(usize);

impl Kind {
    /// `None` if the search has a step that cannot be broken off and may be slow, such as running the
    /// sentence model, filtering many places or drawing a path.
    pub fn of(request: &FindRoutesRequest) -> Option<Self> {
        let is_plain = |need: &Need| {
            (need.text.is_empty() || request.matching() == Matching::Exact)
                && need.at.is_empty()
                && need.conditions.is_empty()
        };
        let parts = request.needs.len() + request.precedences.len();
        let is_small = parts <= MOST_PARTS
            && request.needs.iter().all(is_plain)
            && request.avoid_places.is_empty()
            && request.departure_time.is_none()
            && request.algorithm() != Algorithm::KorSp
            && !request.include_geometry
            && request.time_limit.is_none_or(|limit| limit.seconds >= LEAST_TIME.as_secs() as i64);
        is_small.then_some(Self(parts))
    }
}

#[derive(Default)]
pub struct Trials(Mutex<Record>);

#[derive(Default)]
struct Record {
    /// For each kind. It is tried unless this is negative.
    credit: [i32; MOST_PARTS + 1],
    /// Admission cannot see the calls that wait behind a busy worker. So a call that follows hard upon a
    /// trial goes the usual way, where a queue can form and be shed.
    rests_until: Option<Instant>,
}

impl Trials {
    /// The whole outcome of the search, or `None` if it has to go the usual way. The shards must be local.
    pub fn find_routes(
        &self,
        kind: Kind,
        coordinator: &Coordinator,
        request: &FindRoutesRequest,
        call: &Call,
    ) -> Option<Result<Vec<FindRoutesResponse>, coordinator::Error>> {
        let began = Instant::now();
        let is_hurried = call.deadline.is_some_and(|deadline| deadline < began + LEAST_TIME);
        // A trace would show the steps of a search that is begun again twice.
        let is_traced = !Span::current().is_none();
        if is_hurried || is_traced || !self.is_worth_it(kind, began) {
            return None;
        }
        let was_cut_short = Cell::new(false);
        let cancelled = &|| {
            was_cut_short.set(began.elapsed() > ALLOWANCE);
            was_cut_short.get()
        };
        let mut events = Vec::new();
        let result = coordinator.find_routes(request, &Call { cancelled, ..*call }, &mut |event| {
            events.push(event);
            if was_cut_short.get() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let ended = Instant::now();
        self.record().rests_until = Some(ended + (ended - began) / 4);
        if was_cut_short.get() {
            return None;
        }
        self.learn(kind, ended - began);
        Some(result.map(|()| events))
    }

    /// Notes how long a search took to its end, whichever way it went.
    pub fn learn(&self, kind: Kind, time: Duration) {
        let credit = &mut self.record().credit[kind.0];
        *credit = (*credit + if time <= ALLOWANCE { 1 } else { -PENALTY }).clamp(-MOST_CREDIT, MOST_CREDIT);
    }

    fn is_worth_it(&self, kind: Kind, now: Instant) -> bool {
        let record = self.record();
        record.credit[kind.0] >= 0 && record.rests_until.is_none_or(|until| now >= until)
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests;
