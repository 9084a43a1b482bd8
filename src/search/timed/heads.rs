//! Lower bounds on the *head* of a route: the part that serves some needs and then moves to a call.
//!
//! Leaving visits out of a head never makes it longer or later. So each of these bounds it:
//!
//! - The **pattern**: Held and Karp's table for just the few needs with the fewest calls. Rare places
//!   decide the shape of a route, and the common ones are found along it.
//! - The **soonest end** of the visits if all places stood next to each other, which knows of waiting.
//! - The **stops** that the needs outside the pattern are sure to add.

use super::board::{Board, CallNumber};
use super::clock::{NEVER, Rank, Time};
use super::timetable::{Window, earliest_start, merge};
use crate::search::budget::Stopped;
use crate::search::sharing::Sharing;
use crate::search::{Budget, NeedSet};

/// The pattern's table takes this many passes over the calls at most, however many needs there are.
const MAX_PATTERN_PASSES: usize = 4_096;

#[derive(Clone, Copy)]
pub struct Head {
    /// When the call's visit could begin, but for its own windows.
    pub ready: Time,
    pub travel: Time,
}

pub struct Heads {
    pattern: NeedSet,
    /// For each subset of the pattern, by [`position`], a row with a head for each call.
    rows: Vec<Head>,
    width: usize,
    /// By the bits of a set of needs.
    soonest_ends: Vec<Time>,
    sharing: Sharing,
}

/// The bounds for one set of needs served, and the calls of one need to come.
pub struct HeadsOf<'a> {
    row: &'a [Head],
    other_stops: Time,
    duration: Time,
    soonest: Time,
}

impl HeadsOf<'_> {
    #[inline]
    pub fn at(&self, call: CallNumber) -> Head {
        let travel = (self.row[call].travel + self.other_stops).min(NEVER);
        Head { ready: self.row[call].ready.max(self.soonest).max(travel + self.duration).min(NEVER), travel }
    }
}

impl Heads {
    /// The bounds hold for the routes within the limit.
    pub fn new(board: &mut Board, limit: Rank, budget: &Budget) -> Result<Self, Stopped> {
        let mut sharing = Sharing::none();
        for call in &board.calls {
            sharing.add(board.nearby.spots()[call.spot as usize].needs);
        }
        let (pattern, soonest_ends) = (choose_pattern(board), soonest_ends(board, &sharing));
        let mut heads = Self { pattern, rows: Vec::new(), width: board.calls.len(), soonest_ends, sharing };
        heads.fill_rows(board, limit, budget)?;
        Ok(heads)
    }

    #[inline]
    pub fn of(&self, served: NeedSet, next: usize, board: &Board) -> HeadsOf<'_> {
        let (plan, in_pattern) = (board.plan, served & self.pattern);
        let (mut other_stops, mut soonest) = (0, self.soonest_ends[usize::from(served.bits())]);
        if plan.stop_time > 0 {
            let counted = in_pattern.with(next).iter();
            let uncounted = counted.fold(served, |rest, need| rest - self.sharing.companions(need));
            other_stops = plan.time_of_stops(self.sharing.apart(uncounted).len());
            if !served.intersects(self.sharing.companions(next)) {
                soonest += plan.stop_time;
            }
        }
        let row = &self.rows[position(in_pattern, self.pattern) * self.width..][..self.width];
        HeadsOf { row, other_stops, duration: plan.duration(served), soonest }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.rows) + size_of_val(&*self.soonest_ends)
    }

    /// `head(A, c)` is the least, over each call `p` of a need `j` that may be the last of `A`, of
    /// `head(A - j, p)`, then the visit at `p`, then the move from `p` to `c`. Its two parts are least apart.
    fn fill_rows(&mut self, board: &mut Board, limit: Rank, budget: &Budget) -> Result<(), Stopped> {
        let (width, all_visits) = (self.width, board.plan.duration(board.precedences.all()));
        self.rows.extend(
            board.calls.iter().map(|call| Head { ready: call.from_origin, travel: call.from_origin }),
        );
        self.rows.resize(width << self.pattern.len(), Head { ready: NEVER, travel: NEVER });
        let mut rows_from = vec![None; width];
        for (at, served) in subsets(self.pattern).enumerate().skip(1) {
            budget.check(board.bytes() + self.bytes())?;
            let (earlier_rows, row) = self.rows.split_at_mut(at * width);
            for need in served.filter(|need| !board.precedences.later(need).intersects(served)).iter() {
                let before = &earlier_rows[position(served.without(need), self.pattern) * width..];
                for number in board.calls_of(need) {
                    let (call, head) = (&board.calls[number], before[number]);
                    let Some(start) = earliest_start(board.windows(call), head.ready) else { continue };
                    let end = start + board.plan.rules[need].duration;
                    if end.max(head.travel + all_visits) + call.to_destination > limit.cost {
                        continue;
                    }
                    let moves = *rows_from[number].get_or_insert_with(|| board.row_from(number));
                    for (best, step) in row.iter_mut().zip(board.moves(moves)) {
                        best.ready = best.ready.min(end + step);
                        best.travel = best.travel.min(head.travel + step);
                    }
                }
            }
        }
        Ok(())
    }
}

/// As many of the rarest needs as cost a small share of what the tails of all needs would.
fn choose_pattern(board: &Board) -> NeedSet {
    let mut rarest_first: Vec<_> = board.precedences.all().iter().collect();
    rarest_first.sort_by_key(|&need| board.calls_of(need).len());
    let allowed = MAX_PATTERN_PASSES.min(4 << rarest_first.len());
    let (mut pattern, mut calls) = (NeedSet::EMPTY, 0);
    for &need in &rarest_first[..rarest_first.len() - 1] {
        calls += board.calls_of(need).len().max(1);
        if calls << pattern.len() > allowed {
            break;
        }
        pattern.insert(need);
    }
    pattern
}

/// For each set of needs, the earliest end of its visits if no leg after the first took any time.
fn soonest_ends(board: &Board, sharing: &Sharing) -> Vec<Time> {
    let (plan, all) = (board.plan, board.precedences.all());
    let at_any_call = |need| {
        let mut windows = Vec::new();
        for call in &board.calls[board.calls_of(need)] {
            let once_there =
                |window: &Window| Window { first: window.first.max(call.from_origin), ..*window };
            windows.extend(board.windows(call).iter().map(once_there));
        }
        merge(&mut windows);
        windows
    };
    let windows: Vec<_> = all.iter().map(at_any_call).collect();
    let mut ends = vec![0];
    for served in subsets(all).skip(1) {
        let end_with_last = |need: usize| {
            let others = served.without(need);
            let stop_time = if others.intersects(sharing.companions(need)) { 0 } else { plan.stop_time };
            let start = earliest_start(&windows[need], ends[usize::from(others.bits())] + stop_time)?;
            Some(start + plan.rules[need].duration)
        };
        let may_be_last = served.filter(|need| !board.precedences.later(need).intersects(served));
        ends.push(may_be_last.iter().filter_map(end_with_last).min().unwrap_or(NEVER));
    }
    ends
}

/// In ascending order of their bits, so each comes after its own subsets.
fn subsets(set: NeedSet) -> impl Iterator<Item = NeedSet> {
    let next = move |&bits: &u16| (bits != set.bits()).then(|| bits.wrapping_sub(set.bits()) & set.bits());
    std::iter::successors(Some(0), next).map(NeedSet::from_bits)
}

/// Where a subset comes among the [`subsets`] of a set.
#[inline]
fn position(subset: NeedSet, set: NeedSet) -> usize {
    set.iter().enumerate().map(|(bit, need)| usize::from(subset.contains(need)) << bit).sum()
}
