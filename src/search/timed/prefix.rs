//! The beginning of a route, with its times worked out.

use super::board::{Board, CallNumber};
use super::clock::{Rank, Time};
use super::overlap::{Overlap, Overlaps};
use super::plan::{StopTimes, TimedRoute, Visit};
use super::timetable::earliest_start;
use crate::search::place_set::PlaceSet;
use crate::search::{NeedSet, Route, Stop};

#[derive(Clone, Default)]
pub struct Prefix {
    /// The position of the prefix that is one visit shorter, and the call made since. `None` at the origin.
    pub last: Option<(usize, CallNumber)>,
    pub served: NeedSet,
    /// When the last visit ends.
    pub end: Time,
    pub travel: Time,
    pub overlap: Overlap,
    pub places: PlaceSet,
}

/// A whole route.
#[derive(Clone)]
pub struct Found {
    pub rank: Rank,
    pub places: PlaceSet,
    pub route: TimedRoute,
}

impl Prefix {
    /// How long it takes from here to be ready at a call.
    #[inline]
    pub fn move_to(&self, call: CallNumber, board: &mut Board) -> Time {
        let Some((_, last)) = self.last else { return board.calls[call].from_origin };
        let row = board.row_to(call);
        board.one_move(row, last)
    }

    /// The call must begin some tail that is open to this prefix, which is at `own_position`.
    pub fn then(
        &self,
        own_position: usize,
        number: CallNumber,
        board: &mut Board,
        overlaps: &Overlaps,
    ) -> Self {
        let (step, call) = (self.move_to(number, board), &board.calls[number]);
        let start =
            earliest_start(board.windows(call), self.end + step).expect("the tail has a window for it");
        Self {
            last: Some((own_position, number)),
            served: self.served.with(call.need),
            end: start + board.plan.rules[call.need].duration,
            travel: self.travel + step,
            overlap: self.overlap + overlaps.of(number),
            places: self.places.with(call.place),
        }
    }

    /// The route of a prefix that serves every need, not yet proven. Its shorter ones are among `prefixes`.
    pub fn finish(&self, prefixes: &[Self], board: &Board) -> Found {
        let mut steps = Vec::new();
        let mut after = self;
        while let Some((parent, call)) = after.last {
            steps.push((&prefixes[parent], &board.calls[call], after));
            after = &prefixes[parent];
        }
        let way_back = steps[0].1.to_destination;
        steps.reverse();

        let (plan, nearby) = (board.plan, board.nearby);
        let (mut stops, mut legs, mut times) = (Vec::new(), Vec::new(), Vec::new());
        for at_one_stop in steps.chunk_by(|a, b| a.1.spot == b.1.spot) {
            let (before, call, first) = at_one_stop[0];
            let leg = first.travel - before.travel - plan.stop_time;
            let visits = at_one_stop.iter().map(|&(_, call, after)| Visit {
                need: call.need,
                start: after.end - plan.rules[call.need].duration,
                end: after.end,
            });
            let visits: Vec<_> = visits.collect();
            let serves = visits.iter().map(|visit| visit.need).collect();
            let arrival = before.end + leg;
            let wait = visits[visits.len() - 1].end - arrival - plan.stop_time - plan.duration(serves);
            let at = nearby.station(&nearby.spots()[call.spot as usize]).at;
            stops.push(Stop { place: call.place, at, serves });
            legs.push(leg);
            times.push(StopTimes { arrival, wait, visits });
        }
        legs.extend(nearby.query().has_destination().then_some(way_back));
        let rank = Rank { cost: self.end + way_back, travel: self.travel + way_back };
        let route = Route { cost: rank.cost, stops, legs, proven: false };
        Found { rank, places: self.places.clone(), route: TimedRoute { route, stops: times } }
    }
}
