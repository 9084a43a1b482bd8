//! Lists the routes of a table of tails in order of rank, each set of places once.
//!
//! This is A* from the origin, for which the table tells the best completion of any prefix exactly. Of two
//! prefixes that serve the same needs and stand at the same spot, call one *ahead* if it is no later and has
//! travelled no more. Whatever completes the other completes it at least as well. So:
//!
//! - If its places are among the other's, the other is dropped: its routes would be repeats, or have a
//!   part that ranks no worse.
//! - If it could [stand in](super::understudies) for the other, the other waits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::board::{Board, CallNumber, may_follow};
use super::clock::Rank;
use super::heads::Heads;
use super::prefix::{Found, Prefix};
use super::tails::{Scope, Tails};
use super::understudies::Understudies;
use crate::network::PlaceId;
use crate::search::budget::Stopped;
use crate::search::place_set::PlaceSet;
use crate::search::variety::Variety;
use crate::search::{Budget, NeedSet};

/// The budget is checked once in this many steps.
const STEPS_PER_CHECK: u64 = 64;

/// A prefix and a call to make next. Among equal ranks the longest goes first, being nearest to a route.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Step {
    rank: Reverse<Rank>,
    visits: u8,
    prefix: u32,
    call: Reverse<u32>,
}

pub struct Lister<'a, 'board> {
    board: &'a mut Board<'board>,
    heads: &'a Heads,
    tails: &'a Tails,
    limit: Rank,
    budget: &'a Budget<'a>,
    /// The routes that were sent before, and those listed since.
    earlier: Variety<'a>,
    prefixes: Vec<Prefix>,
    /// Positions in `prefixes`, by the needs served and the last spot.
    by_state: FxHashMap<(NeedSet, u32), Vec<u32>>,
    queue: BinaryHeap<Step>,
    understudies: Understudies<Step>,
    /// The sets that have a part which ranks no worse.
    outranked: FxHashSet<PlaceSet>,
    /// Scratch space: by call, the best rank through it, and the calls that have one.
    best_ranks: Vec<Rank>,
    ranked_calls: Vec<CallNumber>,
    pub steps_taken: u64,
}

impl<'a, 'board> Lister<'a, 'board> {
    pub fn new(
        board: &'a mut Board<'board>,
        (heads, tails): (&'a Heads, &'a Tails),
        limit: Rank,
        earlier: Variety<'a>,
        budget: &'a Budget,
    ) -> Self {
        let mut lister = Self {
            understudies: Understudies::new(board, &earlier),
            best_ranks: vec![Rank::LAST; board.calls.len()],
            board,
            heads,
            tails,
            limit,
            budget,
            earlier,
            prefixes: vec![Prefix::default()],
            by_state: FxHashMap::default(),
            queue: BinaryHeap::new(),
            outranked: FxHashSet::default(),
            ranked_calls: Vec::new(),
            steps_taken: 0,
        };
        lister.queue_steps(0);
        lister
    }

    /// The best route within the limit that may follow all before it.
    pub fn next_route(&mut self) -> Result<Option<Found>, Stopped> {
        let all = self.board.precedences.all();
        while let Some(step) = self.queue.pop() {
            self.steps_taken += 1;
            if self.steps_taken.is_multiple_of(STEPS_PER_CHECK) {
                self.budget.check(self.bytes())?;
            }
            let (parent, call) = (step.prefix as usize, step.call.0 as usize);
            let prefix = self.prefixes[parent].then(parent, call, self.board);
            if prefix.served == all {
                if let Some(found) = self.accept(&prefix, step.rank.0)? {
                    return Ok(Some(found));
                }
            } else if self.earlier.may_allow(&prefix.places, all - prefix.served) {
                self.keep_unless_behind(prefix, step);
            }
        }
        Ok(None)
    }

    fn accept(&mut self, whole: &Prefix, rank: Rank) -> Result<Option<Found>, Stopped> {
        if !self.earlier.allows(&whole.places) || self.outranked.contains(&whole.places) {
            return Ok(None);
        }
        self.queue.extend(self.understudies.mark(&whole.places, &self.prefixes));
        if self.has_part_as_good(&whole.places, rank)? {
            self.outranked.insert(whole.places.clone());
            return Ok(None);
        }
        self.earlier.record(whole.places.clone());
        Ok(Some(whole.finish(&self.prefixes, self.board)))
    }

    fn keep_unless_behind(&mut self, prefix: Prefix, step: Step) {
        let spot = self.board.calls[step.call.0 as usize].spot;
        let rivals = self.by_state.entry((prefix.served, spot)).or_default();
        let mut ahead = rivals.iter().map(|&at| (at as usize, &self.prefixes[at as usize]));
        let ahead =
            &mut ahead.by_ref().filter(|(_, rival)| rival.end <= prefix.end && rival.travel <= prefix.travel);
        for (position, rival) in ahead {
            if rival.places == prefix.places {
                return;
            }
            if rival.places.is_subset(&prefix.places) {
                return self.queue.extend(self.understudies.mark(&prefix.places, &self.prefixes));
            }
            if self.understudies.can_stand_in(&rival.places, &prefix.places) {
                return self.understudies.hold_back(step, position);
            }
        }
        rivals.push(self.prefixes.len() as u32);
        self.prefixes.push(prefix);
        self.queue_steps(self.prefixes.len() - 1);
    }

    fn queue_steps(&mut self, position: usize) {
        let prefix = &self.prefixes[position];
        let left = self.board.precedences.all() - prefix.served;
        let duration = self.board.plan.duration(left);
        for tail in self.tails.of(left) {
            if prefix.end + tail.travel + duration > self.limit.cost {
                break;
            }
            let (step, calls) = (prefix.move_to(tail.call(), self.board), &self.board.calls);
            let Some(cost) = tail.end(prefix.end + step, duration) else { continue };
            let rank = Rank { cost, travel: prefix.travel + step + tail.travel };
            if rank <= self.limit
                && prefix.last.is_none_or(|(_, last)| may_follow(&calls[last], &calls[tail.call()]))
            {
                let best = &mut self.best_ranks[tail.call()];
                if *best == Rank::LAST {
                    self.ranked_calls.push(tail.call());
                }
                *best = rank.min(*best);
            }
        }
        let visits = prefix.served.len() as u8;
        for call in self.ranked_calls.drain(..) {
            let rank = std::mem::replace(&mut self.best_ranks[call], Rank::LAST);
            self.queue.push(Step {
                rank: Reverse(rank),
                visits,
                prefix: position as u32,
                call: Reverse(call as u32),
            });
        }
    }

    /// Whether some of the places make a route that ranks no worse than all of them.
    fn has_part_as_good(&mut self, places: &PlaceSet, rank: Rank) -> Result<bool, Stopped> {
        let (query, all) = (self.board.nearby.query(), self.board.precedences.all());
        let offers: Vec<(PlaceId, NeedSet)> =
            places.iter().map(|place| (place, query.served_by(place, all))).collect();
        for &(left_out, _) in &offers {
            let others = offers.iter().filter(|&&(place, _)| place != left_out);
            if others.clone().fold(NeedSet::EMPTY, |served, &(_, offered)| served | offered) == all {
                let part = others.map(|&(place, _)| place).collect();
                let scope = Scope { needs: all, places: Some(&part), limit: rank, width: usize::MAX };
                if Tails::build(self.board, self.heads, scope, self.budget)?.best.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn bytes(&self) -> usize {
        let tables = self.board.bytes() + self.heads.bytes() + self.tails.bytes();
        let steps = (self.queue.len() + self.understudies.held_back()) * size_of::<Step>();
        tables + steps + 2 * size_of_val(&*self.prefixes) + self.outranked.capacity() * size_of::<PlaceSet>()
    }
}
