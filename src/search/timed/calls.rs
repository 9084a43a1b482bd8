//! The visits that a route could make at the places read so far.

use std::ops::Range;

use super::clock::Time;
use super::plan::{Hours, Plan};
use super::timetable::{Timetable, Window, earliest_start};
use crate::network::PlaceId;
use crate::search::{Nearby, NeedSet};

/// A visit to one spot for one need, at a time yet to be chosen.
#[derive(Clone, Debug)]
pub struct Call {
    pub place: PlaceId,
    /// A position in [`Nearby::spots`].
    pub spot: u32,
    pub need: usize,
    /// The leg from the origin, and the stop time.
    pub from_origin: Time,
    pub to_destination: Time,
    /// The cost of the route that makes only this call. None that makes more costs less.
    pub alone: Time,
    /// Positions in [`Calls::windows`]. There is at least one.
    pub windows: Range<usize>,
}

/// Only those that could be made by the deadline, in the order of their spots.
#[derive(Default)]
pub struct Calls {
    pub list: Vec<Call>,
    pub windows: Vec<Window>,
    /// The needs that have a call.
    pub needs: NeedSet,
    spots_seen: usize,
}

impl Calls {
    /// Adds the calls at the spots that were read since the last time.
    pub fn catch_up(&mut self, nearby: &Nearby, plan: &Plan, timetable: &mut Timetable<impl Hours>) {
        for (number, spot) in nearby.spots().iter().enumerate().skip(self.spots_seen) {
            let from_origin = plan.clock.time(spot.from_origin) + plan.stop_time;
            let to_destination = plan.clock.time(spot.to_destination);
            for need in spot.needs.iter() {
                let windows = timetable.windows(spot.place, need);
                let Some(start) = earliest_start(windows, from_origin) else { continue };
                let alone = start + plan.rules[need].duration + to_destination;
                if alone > plan.deadline {
                    continue;
                }
                let first_window = self.windows.len();
                self.windows.extend(windows.iter().filter(|window| window.last >= start));
                let windows = first_window..self.windows.len();
                let (place, spot) = (spot.place, number as u32);
                self.list.push(Call { place, spot, need, from_origin, to_destination, alone, windows });
                self.needs.insert(need);
            }
        }
        self.spots_seen = nearby.spots().len();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.list) + size_of_val(&*self.windows)
    }
}
