//! The best ways to finish a route, for each set of needs that is left and each call to begin with.
//!
//! Fix the calls of a *tail* and a window for each. A traveller who is ready for its first call at `t` then
//! ends at `max(finish, t + travel + durations)` if `t <= latest`, and cannot make it otherwise. Putting a
//! call with the window `first..=last` and the duration `d` in front, a move `m` away, gives
//!
//! ```text
//! travel' = travel + m
//! finish' = max(finish, first + travel' + durations')
//! latest' = min(last, latest - m - d)
//! ```
//!
//! A tail that is no better than another in any of the three, nor in its [overlap](super::overlap) with
//! earlier routes, is dropped, as is one whose
//! [head](super::heads) would take it past the limit. The table is built from the end because that is where
//! a long wait leaves the cost to be decided. Once it is, the part before the wait is limited by travel.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::board::{Board, CallNumber, MovesRow, may_follow};
use super::clock::{NEVER, Rank, Time};
use super::heads::{Head, Heads};
use super::overlap::{Overlap, Overlaps};
use super::timetable::Window;
use crate::search::budget::Stopped;
use crate::search::place_set::PlaceSet;
use crate::search::{Budget, NeedSet};

#[derive(Clone, Copy)]
pub struct Tail {
    call: u32,
    pub travel: Time,
    finish: Time,
    latest: Time,
    pub overlap: Overlap,
}

impl Tail {
    #[inline]
    pub fn call(&self) -> CallNumber {
        self.call as usize
    }

    /// When the route ends, given how long the tail's visits take together.
    #[inline]
    pub fn end(&self, ready: Time, duration: Time) -> Option<Time> {
        (ready <= self.latest).then(|| self.finish.max(ready + self.travel + duration))
    }
}

/// Which routes a table is for.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub needs: NeedSet,
    /// If set, no others are used.
    pub places: Option<&'a PlaceSet>,
    /// What each call shares with the routes that these must differ from.
    pub overlaps: &'a Overlaps,
    /// Routes that rank worse are left out.
    pub limit: Rank,
    /// How many tails of each length to keep, the most promising first.
    pub width: usize,
}

pub struct Tails {
    tails: Vec<Tail>,
    /// Each set's tails, in ascending order of travel.
    of_set: FxHashMap<NeedSet, Range<usize>>,
    /// The best route in the table.
    pub best: Option<Rank>,
    /// No route that was lost for lack of width ranks better.
    pub least_cut: Rank,
}

/// A tail that is yet to survive the width, with the best rank that a route through it could have.
#[derive(Clone, Copy)]
struct Candidate {
    needs: NeedSet,
    bound: Rank,
    tail: Tail,
}

/// The tails of one set, ready to be extended.
#[derive(Default)]
struct Sources {
    /// In ascending order of travel.
    list: Vec<(Tail, MovesRow)>,
    /// Whether they are just the arrival at the destination, which begins with no call.
    is_arrival: bool,
    least_finish: Time,
}

impl Tails {
    pub fn build(board: &mut Board, heads: &Heads, scope: Scope, budget: &Budget) -> Result<Self, Stopped> {
        let mut table =
            Self { tails: Vec::new(), of_set: FxHashMap::default(), best: None, least_cut: Rank::LAST };
        let (mut layer, mut sources, mut candidates) = (vec![NeedSet::EMPTY], Sources::default(), Vec::new());
        for _ in 0..scope.needs.len() {
            candidates.clear();
            for &set in &layer {
                budget.check(board.bytes() + heads.bytes() + table.bytes() + size_of_val(&*candidates))?;
                sources.load(set, table.of(set), board);
                let missing = scope.needs - set;
                for need in missing.filter(|need| !board.precedences.later(need).intersects(missing)).iter() {
                    extend(&sources, set.with(need), need, (board, heads), scope, &mut candidates);
                }
                if candidates.len() / 4 > scope.width {
                    table.cut(&mut candidates, scope.width);
                }
            }
            table.cut(&mut candidates, scope.width);
            layer = table.add_layer(&mut candidates);
        }
        // With no need left for it, a head is just the leg from the origin, and its bound is exact.
        table.best = candidates.iter().map(|candidate| candidate.bound).min();
        Ok(table)
    }

    /// The tails that serve just these needs.
    #[inline]
    pub fn of(&self, needs: NeedSet) -> &[Tail] {
        self.of_set.get(&needs).map_or(&[], |range| &self.tails[range.clone()])
    }

    pub fn len(&self) -> usize {
        self.tails.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.tails) + self.of_set.capacity() * size_of::<(NeedSet, Range<usize>)>()
    }

    fn cut(&mut self, candidates: &mut Vec<Candidate>, width: usize) {
        if candidates.len() > width {
            let (_, first_cut, _) = candidates.select_nth_unstable_by_key(width, |candidate| candidate.bound);
            self.least_cut = self.least_cut.min(first_cut.bound);
            candidates.truncate(width);
        }
    }

    /// Returns the sets that now have tails.
    fn add_layer(&mut self, candidates: &mut [Candidate]) -> Vec<NeedSet> {
        candidates.sort_unstable_by_key(|new| u64::from(new.needs.bits()) << 32 | u64::from(new.tail.travel));
        let add_set = |of_set: &[Candidate]| {
            let start = self.tails.len();
            self.tails.extend(of_set.iter().map(|candidate| candidate.tail));
            self.of_set.insert(of_set[0].needs, start..self.tails.len());
            of_set[0].needs
        };
        candidates.chunk_by(|a, b| a.needs == b.needs).map(add_set).collect()
    }
}

impl Sources {
    fn load(&mut self, set: NeedSet, tails: &[Tail], board: &mut Board) {
        self.is_arrival = set.is_empty();
        self.list.clear();
        if self.is_arrival {
            self.list.push((
                Tail { call: 0, travel: 0, finish: 0, latest: NEVER, overlap: Overlap::NONE },
                Board::TO_DESTINATION,
            ));
        }
        self.list.extend(tails.iter().map(|&tail| (tail, board.row_to(tail.call()))));
        self.least_finish = self.list.iter().map(|(tail, _)| tail.finish).min().unwrap_or(0);
    }
}

/// Appends the tails for `needs` that make a call for `first_need` and go on with one of the sources.
fn extend(
    sources: &Sources,
    needs: NeedSet,
    first_need: usize,
    (board, heads): (&Board, &Heads),
    scope: Scope,
    candidates: &mut Vec<Candidate>,
) {
    let heads = heads.of(scope.needs - needs, first_need, board);
    let duration = board.plan.duration(needs);
    for number in board.calls_of(first_need) {
        let (call, head) = (&board.calls[number], heads.at(number));
        let least_travel = call.to_destination.max(sources.list[0].0.travel);
        if head.ready + least_travel + duration > scope.limit.cost
            || !scope.overlaps.of(number).is_within(scope.overlaps.most)
            || scope.places.is_some_and(|places| !places.contains(call.place))
        {
            continue;
        }
        let front = Front {
            board,
            number,
            needs,
            head,
            duration,
            overlaps: scope.overlaps,
            limit: scope.limit,
            start: candidates.len(),
        };
        for &window in board.windows(call).iter().filter(|window| head.ready <= window.last) {
            front.add_tails(window, sources, candidates);
        }
    }
}

/// Collects the tails of one set and one first call, of which none is better than another in every way.
#[derive(Clone, Copy)]
struct Front<'a> {
    board: &'a Board<'a>,
    number: CallNumber,
    needs: NeedSet,
    head: Head,
    /// Of all the visits for `needs`.
    duration: Time,
    overlaps: &'a Overlaps,
    limit: Rank,
    /// The front is the candidates from here on.
    start: usize,
}

impl Front<'_> {
    #[inline]
    fn add_tails(&self, window: Window, sources: &Sources, candidates: &mut Vec<Candidate>) {
        let (Self { board, head, duration, limit, .. }, call) = (*self, &self.board.calls[self.number]);
        let (begin, own_duration) = (window.first.max(head.ready), board.plan.rules[call.need].duration);
        // A tail is of use only if it travels less than this.
        let mut room = (limit.cost + 1).saturating_sub(begin + duration);
        if sources.least_finish >= limit.cost {
            room = room.min((limit.travel + 1).saturating_sub(head.travel));
        }
        for &(source, moves) in &sources.list {
            if source.travel >= room {
                break;
            }
            let step = board.one_move(moves, self.number);
            let travel = source.travel + step;
            if travel >= room || begin + own_duration + step > source.latest {
                continue;
            }
            let overlap = source.overlap + self.overlaps.of(self.number);
            if !overlap.is_within(self.overlaps.most) {
                continue;
            }
            // Being ready later than the limit allows is no merit.
            let of_any_use = window.last.min(limit.cost - travel - duration);
            let latest = of_any_use.min(source.latest - step - own_duration);
            let finish = source.finish.max(window.first + travel + duration);
            let bound = Rank { cost: finish.max(begin + travel + duration), travel: head.travel + travel };
            if bound > limit || !(sources.is_arrival || may_follow(call, &board.calls[source.call()])) {
                continue;
            }
            let tail = Tail { call: self.number as u32, travel, finish, latest, overlap };
            self.insert(Candidate { needs: self.needs, bound, tail }, candidates);
            // If no source could end sooner, begin later or share less, only less travel can beat it.
            let ends_soonest = source.finish <= sources.least_finish.max(begin + travel + duration);
            if ends_soonest && latest == of_any_use && source.overlap == Overlap::NONE {
                room = travel;
            }
        }
    }

    /// No traveller is ready before the head's bound, so `finish` matters only through the bound's cost.
    #[inline]
    fn insert(&self, new: Candidate, candidates: &mut Vec<Candidate>) {
        let beats = |a: &Candidate, b: &Candidate| {
            a.tail.travel <= b.tail.travel
                && a.bound.cost <= b.bound.cost
                && a.tail.latest >= b.tail.latest
                && a.tail.overlap.is_within(b.tail.overlap)
        };
        if candidates[self.start..].iter().any(|held| beats(held, &new)) {
            return;
        }
        for at in (self.start..candidates.len()).rev() {
            if beats(&new, &candidates[at]) {
                candidates.swap_remove(at);
            }
        }
        candidates.push(new);
    }
}
