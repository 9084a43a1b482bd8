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
use super::overlap::Overlaps;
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

pub enum Next {
    Route(Found),
    /// A set of places that a part of it outranks.
    Outranked(Rank),
    /// The steps that were allowed are taken.
    Paused,
    End,
}

pub struct Lister<'a, 'board, 'query> {
    board: &'a mut Board<'board>,
    heads: &'a Heads,
    tails: &'a Tails,
    /// That of the tails.
    scope: Scope<'a>,
    budget: &'a Budget<'a>,
    /// The routes that were sent before, and those listed since.
    earlier: &'a mut Variety<'query>,
    prefixes: Vec<Prefix>,
    /// Positions in `prefixes`, by the needs served and the last spot.
    by_state: FxHashMap<(NeedSet, u32), Vec<u32>>,
    queue: BinaryHeap<Step>,
    understudies: Understudies<Step>,
    /// The sets of the whole routes reached so far, listed or not.
    reached: FxHashSet<PlaceSet>,
    /// Scratch space: by call, the best rank through it, and the calls that have one.
    best_ranks: Vec<Rank>,
    ranked_calls: Vec<CallNumber>,
    pub steps_taken: u64,
}

impl<'a, 'board, 'query> Lister<'a, 'board, 'query> {
    pub fn new(
        board: &'a mut Board<'board>,
        (heads, tails): (&'a Heads, &'a Tails),
        scope: Scope<'a>,
        earlier: &'a mut Variety<'query>,
        budget: &'a Budget,
    ) -> Self {
        let mut lister = Self {
            understudies: Understudies::new(board, earlier),
            best_ranks: vec![Rank::LAST; board.calls.len()],
            board,
            heads,
            tails,
            scope,
            budget,
            earlier,
            prefixes: vec![Prefix::default()],
            by_state: FxHashMap::default(),
            queue: BinaryHeap::new(),
            reached: FxHashSet::default(),
            ranked_calls: Vec::new(),
            steps_taken: 0,
        };
        lister.queue_steps(0);
        lister
    }

    /// The best route within the limit that may follow all before it, unless that takes more steps than
    /// `max_steps` since the beginning.
    pub fn next(&mut self, max_steps: u64) -> Result<Next, Stopped> {
        let all = self.board.precedences.all();
        while self.steps_taken < max_steps {
            let Some(step) = self.queue.pop() else { return Ok(Next::End) };
            self.steps_taken += 1;
            if self.steps_taken.is_multiple_of(STEPS_PER_CHECK) {
                self.budget.check(self.bytes())?;
            }
            let (parent, call) = (step.prefix as usize, step.call.0 as usize);
            let prefix = self.prefixes[parent].then(parent, call, self.board, self.scope.overlaps);
            if prefix.served == all {
                if self.reached.insert(prefix.places.clone()) && self.earlier.allows(&prefix.places) {
                    return self.accept(&prefix, step.rank.0);
                }
            } else if self.earlier.may_allow(&prefix.places, all - prefix.served) {
                self.keep_unless_behind(prefix, step);
            }
        }
        Ok(Next::Paused)
    }

    pub fn earlier(&self) -> &Variety<'query> {
        self.earlier
    }

    fn accept(&mut self, whole: &Prefix, rank: Rank) -> Result<Next, Stopped> {
        self.queue.extend(self.understudies.mark(&whole.places, &self.prefixes));
        if self.has_part_as_good(&whole.places, rank)? {
            return Ok(Next::Outranked(rank));
        }
        self.earlier.record(whole.places.clone());
        Ok(Next::Route(whole.finish(&self.prefixes, self.board)))
    }

    fn keep_unless_behind(&mut self, prefix: Prefix, step: Step) {
        let spot = self.board.calls[step.call.0 as usize].spot;
        let rivals = self.by_state.entry((prefix.served, spot)).or_default();
        let known = rivals.iter().map(|&at| (at as usize, &self.prefixes[at as usize]));
        let ahead = known.filter(|(_, rival)| rival.end <= prefix.end && rival.travel <= prefix.travel);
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
            if prefix.end + tail.travel + duration > self.scope.limit.cost {
                break;
            }
            if !(prefix.overlap + tail.overlap).is_within(self.scope.overlaps.most) {
                continue;
            }
            let (step, calls) = (prefix.move_to(tail.call(), self.board), &self.board.calls);
            let Some(cost) = tail.end(prefix.end + step, duration) else { continue };
            let rank = Rank { cost, travel: prefix.travel + step + tail.travel };
            if rank <= self.scope.limit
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
                // A part outranks the whole even if it may not be sent itself.
                let overlaps = &Overlaps::default();
                let scope =
                    Scope { needs: all, places: Some(&part), overlaps, limit: rank, width: usize::MAX };
                if self.reached.contains(&part)
                    || Tails::build(self.board, self.heads, scope, self.budget)?.best.is_some()
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn bytes(&self) -> usize {
        let tables = self.board.bytes() + self.heads.bytes() + self.tails.bytes();
        let steps = (self.queue.len() + self.understudies.held_back()) * size_of::<Step>();
        tables + steps + 2 * size_of_val(&*self.prefixes) + self.reached.capacity() * size_of::<PlaceSet>()
    }
}
