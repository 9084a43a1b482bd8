//! The calls that a route within a limit can make, and the time that it takes to move between them.

use std::ops::Range;

use super::calls::{Call, Calls};
use super::clock::{NEVER, Rank, Time};
use super::plan::Plan;
use super::timetable::Window;
use crate::labels::Direction;
use crate::search::rows::{Column, Columns, Rows};
use crate::search::{Nearby, Precedences};

/// A position among the board's calls.
pub type CallNumber = usize;

/// Where a row begins in [`Board::moves`].
#[derive(Clone, Copy)]
pub struct MovesRow(usize);

/// A *move* is a leg and the stop time at its end, or nothing if the traveller stays at one spot.
pub struct Board<'a> {
    pub nearby: &'a Nearby<'a>,
    pub plan: &'a Plan<'a>,
    pub precedences: Precedences,
    /// Grouped by need.
    pub calls: Vec<Call>,
    windows: &'a [Window],
    /// Where each need's calls begin, and then where the last one's end.
    need_starts: Vec<CallNumber>,
    /// These two are by call.
    columns: Vec<Column>,
    rows_to: Vec<Option<MovesRow>>,
    legs: Rows<'a>,
    /// Row after row, each with one time for each call.
    moves: Vec<Time>,
}

impl<'a> Board<'a> {
    /// The legs from each call to the destination.
    pub const TO_DESTINATION: MovesRow = MovesRow(0);

    /// Every route makes at least `least_stops` stops.
    pub fn new(
        nearby: &'a Nearby<'a>,
        plan: &'a Plan<'a>,
        known: &'a Calls,
        least_stops: usize,
        limit: Rank,
    ) -> Self {
        let query = nearby.query();
        let (other_stops, duration) = (plan.time_of_stops(least_stops - 1), plan.duration(query.all_needs()));
        let fits = |call: &&Call| {
            let travel = call.from_origin + call.to_destination + other_stops;
            Rank { cost: call.alone.max(travel + duration), travel } <= limit
        };
        let (mut columns, mut placed) = (Columns::default(), Vec::new());
        for at_one_spot in known.list.chunk_by(|a, b| a.spot == b.spot) {
            if at_one_spot.iter().any(|call| fits(&call)) {
                let column = columns.add(&nearby.spots()[at_one_spot[0].spot as usize], nearby);
                placed.extend(at_one_spot.iter().filter(fits).map(|call| (call.clone(), column)));
            }
        }
        placed.sort_by_key(|(call, _)| call.need);
        let (calls, of_calls): (Vec<Call>, Vec<Column>) = placed.into_iter().unzip();
        Self {
            nearby,
            plan,
            precedences: Precedences::new(query.needs.len(), &query.precedences),
            windows: &known.windows,
            need_starts: (0..=query.needs.len())
                .map(|need| calls.partition_point(|call| call.need < need))
                .collect(),
            columns: of_calls,
            rows_to: vec![None; calls.len()],
            legs: Rows::new(nearby, &columns),
            moves: calls.iter().map(|call| call.to_destination).collect(),
            calls,
        }
    }

    #[inline]
    pub fn calls_of(&self, need: usize) -> Range<CallNumber> {
        self.need_starts[need]..self.need_starts[need + 1]
    }

    #[inline]
    pub fn windows(&self, call: &Call) -> &'a [Window] {
        &self.windows[call.windows.clone()]
    }

    /// The moves from every call to this one.
    pub fn row_to(&mut self, call: CallNumber) -> MovesRow {
        let row = self.rows_to[call].unwrap_or_else(|| self.add_row(call, Direction::In));
        *self.rows_to[call].insert(row)
    }

    /// The moves from this call to every one. It is not kept for the next caller.
    pub fn row_from(&mut self, call: CallNumber) -> MovesRow {
        self.add_row(call, Direction::Out)
    }

    #[inline]
    pub fn moves(&self, MovesRow(start): MovesRow) -> &[Time] {
        &self.moves[start..][..self.calls.len()]
    }

    #[inline]
    pub fn one_move(&self, MovesRow(start): MovesRow, call: CallNumber) -> Time {
        self.moves[start + call]
    }

    pub fn bytes(&self) -> usize {
        let read = self.nearby.query().listed.bytes() + self.nearby.bytes();
        read + self.legs.bytes() + size_of_val(&*self.moves) + 2 * size_of_val(&*self.calls)
    }

    fn add_row(&mut self, own: CallNumber, direction: Direction) -> MovesRow {
        let (row, spot) = (MovesRow(self.moves.len()), self.calls[own].spot);
        let (clock, stop_time) = (self.plan.clock, self.plan.stop_time);
        let legs = self.legs.whole(self.columns[own], direction);
        self.moves.extend(self.calls.iter().zip(&self.columns).map(|(other, &column)| {
            if other.spot == spot { 0 } else { (clock.time(legs[column as usize]) + stop_time).min(NEVER) }
        }));
        row
    }
}

/// Visits in a row at one place are one stop, and a stop leaves by the entrance that it came in by.
#[inline]
pub fn may_follow(first: &Call, second: &Call) -> bool {
    first.place != second.place || first.spot == second.spot
}
