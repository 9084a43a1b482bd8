//! Finds the best routes through the places read so far, in passes of growing width.
//!
//! A narrow pass is quick and finds good routes, whose k-th limits the next. A pass that had to cut no
//! tail below its k-th route has missed nothing.

use super::board::Board;
use super::clock::{Rank, Time};
use super::heads::Heads;
use super::lister::{Lister, Next};
use super::outbox::{Outbox, Proof};
use super::overlap::Overlaps;
use super::plan::{Hours, Plan};
use super::prefix::Found;
use super::scout::Scout;
use super::tails::{Scope, Tails};
use crate::search::budget::Stopped;
use crate::search::variety::Variety;
use crate::search::{Budget, NeedSet};

const WIDTH_GROWTH: usize = 16;
const LEAST_STALE_STEPS: u64 = 512;

enum Listing {
    Done,
    /// The routes listed since the table was built make it a poor guide.
    Stale,
}

/// Where a search stands.
pub struct Progress {
    /// Only routes that rank no worse are looked for. It is a guess: if too few turn up, it must rise.
    pub limit: Rank,
    /// How many tails of each length the next pass keeps.
    pub width: usize,
    /// No route that was not sent costs less.
    pub lower_bound: Time,
    pub routes_examined: u64,
}

pub struct Passes<'a, 'scout, H: Hours> {
    scout: &'a Scout<'scout, H>,
    board: Board<'a>,
    heads: Heads,
    budget: &'a Budget<'a>,
}

impl<'a, 'scout, H: Hours> Passes<'a, 'scout, H> {
    pub fn new(
        scout: &'a Scout<'scout, H>,
        plan: &'a Plan,
        limit: Rank,
        budget: &'a Budget,
    ) -> Result<Self, Stopped> {
        let mut board = Board::new(&scout.nearby, plan, &scout.calls, scout.least_stops, limit);
        let heads = Heads::new(&mut board, limit, budget)?;
        Ok(Self { scout, board, heads, budget })
    }

    /// Makes one pass, sends what that proves, and lowers the limit to its k-th route. The limit is then
    /// covered by the proof's `cut` if the pass missed nothing, and by its `unread` if nothing is left to read.
    pub fn pass(&mut self, progress: &mut Progress, outbox: &mut Outbox) -> Result<Proof, Stopped> {
        let all = self.board.precedences.all();
        let mut proof = Proof { unread: self.scout.unread_bound(all, 0), cut: Rank::LAST };
        let (mut earlier, mut unproven) = (outbox.sent.clone(), Vec::new());
        let listed = loop {
            match self.list(&mut earlier, &mut proof, progress, outbox, &mut unproven) {
                Ok(Listing::Stale) => {}
                ended => break ended,
            }
        };
        // A pass that was cut short may have found less than the one before.
        if listed.is_ok() || unproven.len() >= outbox.incumbents.len() {
            unproven.sort_by_key(|found| found.rank);
            outbox.incumbents = unproven;
        }
        listed?;

        if let Some(kth) = outbox.kth_rank() {
            progress.limit = kth;
        }
        if proof.cut < progress.limit {
            progress.width = progress.width.saturating_mul(WIDTH_GROWTH);
        } else if proof.unread <= progress.limit && outbox.missing() > 0 {
            if let Some(last) = outbox.last() {
                self.scout.study_waits(last);
            }
            proof.unread = self.scout.unread_bound(all, self.floor(progress.limit)?);
            outbox.send_proven(proof);
        }
        let next = outbox.incumbents.first().map_or(progress.limit, |found| found.rank);
        progress.lower_bound = progress.lower_bound.max(next.min(proof.unread).min(proof.cut).cost);
        Ok(proof)
    }

    /// Builds a table for the routes that may follow the `earlier` ones, and lists from it.
    fn list(
        &mut self,
        earlier: &mut Variety,
        proof: &mut Proof,
        progress: &mut Progress,
        outbox: &mut Outbox,
        unproven: &mut Vec<Found>,
    ) -> Result<Listing, Stopped> {
        let (counted, overlaps) = (earlier.sent_count(), &Overlaps::new(&self.board, earlier));
        let needs = self.board.precedences.all();
        let scope = Scope { needs, places: None, overlaps, limit: progress.limit, width: progress.width };
        let tails = Tails::build(&mut self.board, &self.heads, scope, self.budget)?;
        proof.cut = proof.cut.min(tails.least_cut);

        let mut lister = Lister::new(&mut self.board, (&self.heads, &tails), scope, earlier, self.budget);
        let (mut listing, mut outranked) = (Listing::Done, 0);
        while unproven.len() < outbox.missing() && !outbox.is_abandoned && outranked < progress.width {
            // Steps are spent on a stale table until they have cost about as much as a new one would.
            let is_stale = Overlaps::would_improve(counted, lister.earlier());
            let max_steps = if is_stale { LEAST_STALE_STEPS + tails.len() as u64 / 2 } else { u64::MAX };
            match lister.next(max_steps)? {
                Next::Route(found) if unproven.is_empty() && proof.covers(found.rank) => {
                    outbox.send(found, true)
                }
                Next::Route(found) => unproven.push(found),
                // A table that was cut may hold nothing but such routes, for lack of their better parts.
                Next::Outranked(rank) => outranked += usize::from(rank > proof.cut),
                Next::Paused => {
                    listing = Listing::Stale;
                    break;
                }
                Next::End => break,
            }
        }
        progress.routes_examined += tails.len() as u64 + lister.steps_taken;
        Ok(listing)
    }

    /// A cost that no route beats, through unread places or not. If a need's unread places cannot be on a
    /// route cheaper than the limit, every such route serves it at a known call. So it is no cheaper than the
    /// best route for just those needs.
    fn floor(&mut self, limit: Rank) -> Result<Time, Stopped> {
        // With any travel allowed, a route of the limit's own cost must be ruled out too.
        let target = if limit == Rank::any_travel(limit.cost) { limit.cost + 1 } else { limit.cost };
        let is_known = |need| self.scout.unread_bound(NeedSet::of(need), 0).cost >= target;
        let needs = self.board.precedences.all().filter(is_known);
        if needs.is_empty() || target == 0 {
            return Ok(0);
        }
        let scope = Scope {
            needs,
            places: None,
            overlaps: &Overlaps::default(),
            limit: Rank::any_travel(target - 1),
            width: usize::MAX,
        };
        let best = Tails::build(&mut self.board, &self.heads, scope, self.budget)?.best;
        Ok(best.map_or(target, |rank| rank.cost))
    }
}
