//! Takes turns at reading and at passes until the answer is proven.

use std::ops::ControlFlow;

use super::clock::{NEVER, Rank, Time};
use super::outbox::Outbox;
use super::passes::{Passes, Progress};
use super::plan::{Hours, Plan, TimedRoute};
use super::scout::Scout;
use crate::search::budget::Stopped;
use crate::search::{Budget, Ending, Outcome, Query};
use crate::shard::{Lookup, LookupError};

/// The first pass keeps this many tails of each length, and a few more for each route wanted.
const FIRST_WIDTH: usize = 24;
const WIDTH_PER_ROUTE: usize = 3;

/// With too few routes in hand, the limit is guessed this many times, each much further out. Then it is
/// the deadline.
const MAX_GUESSES: u32 = 4;
const LEAST_RISE: Time = 30_000;

/// Calls `emit` with each route in order of rank, until it breaks.
pub fn search(
    lookup: &Lookup,
    query: &Query,
    plan: &Plan,
    hours: &impl Hours,
    budget: &Budget,
    emit: &mut dyn FnMut(TimedRoute) -> ControlFlow<()>,
) -> Result<Ending, LookupError> {
    let width = FIRST_WIDTH + WIDTH_PER_ROUTE * query.k;
    let mut search = Search {
        query,
        plan,
        budget,
        scout: Scout::new(lookup, query, plan, hours),
        outbox: Outbox::new(query, emit),
        progress: Progress {
            limit: Rank::any_travel(plan.deadline),
            width,
            lower_bound: 0,
            routes_examined: 0,
        },
        guesses: 0,
    };
    let outcome = match search.run() {
        Ok(outcome) => outcome,
        Err(Halt::Failed(error)) => return Err(error),
        Err(Halt::Stopped) => {
            search.outbox.send_unproven();
            Outcome::LimitReached { lower_bound: search.progress.lower_bound }
        }
    };
    let Search { mut scout, outbox, progress, .. } = search;
    let mut ending = Ending {
        routes_examined: progress.routes_examined,
        neighbor_queries: scout.pages,
        ..Ending::of(outcome)
    };
    if outbox.last_sent.is_none() {
        let without_a_call = query.all_needs() - scout.calls.needs - scout.undecided_needs();
        ending.unreachable_needs = scout.nearby.unreachable_needs()?;
        ending.closed_needs = without_a_call - ending.unreachable_needs;
    }
    Ok(ending)
}

struct Search<'a, H: Hours> {
    query: &'a Query<'a>,
    plan: &'a Plan<'a>,
    budget: &'a Budget<'a>,
    scout: Scout<'a, H>,
    outbox: Outbox<'a>,
    progress: Progress,
    guesses: u32,
}

enum Halt {
    /// The budget is spent, or the receiver left.
    Stopped,
    Failed(LookupError),
}

impl From<Stopped> for Halt {
    fn from(Stopped: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<LookupError> for Halt {
    fn from(error: LookupError) -> Self {
        Self::Failed(error)
    }
}

/// What the passes over the known places have shown.
enum Finding {
    /// All k routes are sent.
    Answered,
    /// No other route lies within the limit, through unread places or not.
    TooFew,
    /// Only unread places could improve on the routes in hand.
    BestKnown,
    /// There are some routes, to go by in reading on.
    Sketched,
}

impl<H: Hours> Search<'_, H> {
    fn run(&mut self) -> Result<Outcome, Halt> {
        let (all, deadline) = (self.query.all_needs(), Rank::any_travel(self.plan.deadline));
        self.read_until_each_need_is_decided()?;
        if self.scout.calls.needs != all || self.plan.duration(all) > self.plan.deadline {
            return Ok(Outcome::Exhausted);
        }
        loop {
            let finding = self.search_known_places()?;
            if let Finding::Answered = finding {
                return Ok(Outcome::Complete);
            }
            if matches!(finding, Finding::TooFew) && self.progress.limit == deadline
                || self.outbox.sent.is_used_up(&self.scout.nearby)
            {
                return Ok(Outcome::Exhausted);
            }
            if self.outbox.kth_rank().is_none() {
                self.progress.limit = self.next_guess().min(deadline);
            }
            self.read_towards_limit(finding)?;
        }
    }

    /// Until each need has a call, or is known to have none.
    fn read_until_each_need_is_decided(&mut self) -> Result<(), Halt> {
        self.scout.read_outward(self.query.all_needs())?;
        loop {
            let undecided = self.scout.undecided_needs();
            if undecided.is_empty() {
                return Ok(());
            }
            self.budget.check(self.scout.bytes())?;
            self.scout.read_outward(undecided)?;
        }
    }

    fn search_known_places(&mut self) -> Result<Finding, Stopped> {
        // Until a route says how far to read, it is too early to prove anything.
        let is_sketch = self.outbox.last().is_none();
        let mut passes = Passes::new(&self.scout, self.plan, self.progress.limit, self.budget)?;
        loop {
            let proof = passes.pass(&mut self.progress, &mut self.outbox)?;
            let limit = self.progress.limit;
            if self.outbox.missing() == 0 {
                return Ok(Finding::Answered);
            } else if self.outbox.is_abandoned {
                return Err(Stopped);
            } else if proof.cut >= limit {
                return Ok(if proof.unread > limit { Finding::TooFew } else { Finding::BestKnown });
            } else if is_sketch && self.outbox.last().is_some() {
                return Ok(Finding::Sketched);
            }
        }
    }

    /// A limit beyond the worst route known, and beyond the last guess.
    fn next_guess(&mut self) -> Rank {
        let Some(Rank { cost, travel }) = self.outbox.last().map(|found| found.rank) else {
            return Rank::LAST;
        };
        if self.guesses == MAX_GUESSES {
            return Rank::LAST;
        }
        let on_the_road = travel.saturating_sub(self.plan.time_of_stops(self.scout.least_stops));
        let rise = (on_the_road / 8).max(LEAST_RISE).saturating_mul(3u32.pow(self.guesses)).min(NEVER / 2);
        // A route that waits long enough can go further and still end at the same time.
        let wait = cost - travel - self.plan.duration(self.query.all_needs());
        let cost = if self.guesses == 0 && wait > rise { cost } else { cost + rise };
        self.guesses += 1;
        Rank { cost, travel: (travel + rise).min(NEVER - 1) }
    }

    fn read_towards_limit(&mut self, finding: Finding) -> Result<(), Halt> {
        let (all, limit) = (self.query.all_needs(), self.progress.limit);
        self.budget.check(self.scout.bytes())?;
        if self.scout.unread_bound(all, 0) > limit {
            return Ok(());
        }
        match self.outbox.last() {
            Some(model) if limit.travel < NEVER => {
                // If the last pass could not rule out a sooner route, and would see nothing new, far places count.
                let is_stuck = matches!(finding, Finding::BestKnown) && self.outbox.kth_rank().is_some();
                if !self.scout.read_like(model, limit)? && is_stuck {
                    self.scout.read_within(limit)?;
                }
            }
            _ => self.scout.read_outward(all)?,
        }
        Ok(())
    }
}
