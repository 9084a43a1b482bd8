//! The definition of an answer in time: every sequence of visits, followed minute by minute.

use std::collections::BTreeMap;

use super::{Diary, MINUTE};
use crate::search::naive::{Errand, Judge, PlaceNumbers};
use crate::search::timed::{Time, TimedRoute, Visit};

/// Cost and travel.
pub type Rank = (Time, Time);

/// A need and the place that it is served at.
type Errands = Vec<(usize, usize)>;

pub struct TimedJudge<'a> {
    pub untimed: Judge<'a>,
    pub errand: &'a Errand,
    pub diary: &'a Diary,
}

impl TimedJudge<'_> {
    /// Every set of places that has a route and no part that ranks as well, with its best rank.
    pub fn all_routes(&self) -> BTreeMap<PlaceNumbers, Rank> {
        let mut best = BTreeMap::<PlaceNumbers, Rank>::new();
        let mut unfinished = vec![Errands::new()];
        while let Some(visits) = unfinished.pop() {
            let Some(rank) = self.best_rank(&visits) else { continue };
            if visits.len() == self.errand.needs.len() {
                let held = best.entry(visits.iter().map(|&(_, place)| place).collect()).or_insert(rank);
                *held = rank.min(*held);
            }
            for need in (0..self.errand.needs.len()).filter(|&need| self.may_come_next(&visits, need)) {
                let places = (0..self.diary.open.len()).filter(|&place| self.untimed.offers(place, need));
                unfinished.extend(places.map(|place| [&visits[..], &[(need, place)]].concat()));
            }
        }
        let is_outranked = |set: &PlaceNumbers, rank: &Rank| {
            best.iter().any(|(part, other)| part != set && part.is_subset(set) && other <= rank)
        };
        best.iter()
            .filter(|(set, rank)| !is_outranked(set, rank))
            .map(|(set, &rank)| (set.clone(), rank))
            .collect()
    }

    /// Whether the need has places within reach, none of which can be visited in time.
    pub fn is_closed(&self, need: usize) -> bool {
        let mut places = (0..self.diary.open.len()).filter(|&place| self.untimed.offers(place, need));
        !self.untimed.is_unreachable(need) && places.all(|place| self.best_rank(&[(need, place)]).is_none())
    }

    /// Panics unless the route's own times are right. Returns its places and its rank.
    pub fn replay(&self, timed: &TimedRoute) -> (PlaceNumbers, Rank) {
        let (route, mut visits) = (&timed.route, Errands::new());
        let mut left_at = 0;
        for ((stop, times), leg) in route.stops.iter().zip(&timed.stops).zip(&route.legs) {
            assert_eq!(stop.serves, times.visits.iter().map(|visit| visit.need).collect(), "{timed:?}");
            assert_eq!(times.arrival, left_at + leg, "{timed:?}");
            let busy: Time = times.visits.iter().map(|visit| visit.end - visit.start).sum();
            left_at = times.arrival + self.errand.stop_cost * MINUTE + times.wait + busy;
            for visit in &times.visits {
                let place = stop.place.index();
                assert!(
                    self.may_come_next(&visits, visit.need) && self.untimed.offers(place, visit.need),
                    "{timed:?}"
                );
                visits.push((visit.need, place));
            }
        }
        assert_eq!(visits.len(), self.errand.needs.len(), "{timed:?}");
        let legs: Vec<_> = route.legs.iter().map(|leg| leg / MINUTE).collect();
        assert!(self.untimed.all_legs(&stops_of(&visits)).contains(&legs), "{timed:?}");
        let (rank, expected) = self.follow(&visits, &legs).expect("the route is in time");
        assert_eq!(timed.stops.iter().flat_map(|stop| stop.visits.clone()).collect::<Vec<_>>(), expected);
        assert_eq!(route.cost, rank.0);
        (visits.iter().map(|&(_, place)| place).collect(), rank)
    }

    fn may_come_next(&self, visits: &[(usize, usize)], need: usize) -> bool {
        let is_served = |need| visits.iter().any(|&(served, _)| served == need);
        !is_served(need)
            && self.errand.precedences.iter().all(|&(before, after)| after != need || is_served(before))
    }

    fn best_rank(&self, visits: &[(usize, usize)]) -> Option<Rank> {
        self.untimed
            .all_legs(&stops_of(visits))
            .iter()
            .filter_map(|legs| Some(self.follow(visits, legs)?.0))
            .min()
    }

    /// The legs are in minutes.
    fn follow(&self, visits: &[(usize, usize)], legs: &[u32]) -> Option<(Rank, Vec<Visit>)> {
        let (mut now, mut travel, mut legs, mut made) = (0, 0, legs.iter(), Vec::new());
        for stop in visits.chunk_by(|a, b| a.1 == b.1) {
            let step = legs.next()? + self.errand.stop_cost;
            (now, travel) = (now + step, travel + step);
            for &(need, place) in stop {
                let (duration, starts) = &self.diary.rules[need];
                let is_open = |start: u32| {
                    self.diary.open[place]
                        .iter()
                        .any(|span| span.start <= start && start + duration <= span.end)
                };
                let start =
                    (now..=self.diary.deadline).find(|start| starts.contains(start) && is_open(*start))?;
                now = start + duration;
                made.push(Visit { need, start: start * MINUTE, end: now * MINUTE });
            }
        }
        let way_back = legs.next().unwrap_or(&0);
        (now + way_back <= self.diary.deadline)
            .then_some((((now + way_back) * MINUTE, (travel + way_back) * MINUTE), made))
    }
}

fn stops_of(visits: &[(usize, usize)]) -> Vec<usize> {
    visits.chunk_by(|a, b| a.1 == b.1).map(|stop| stop[0].1).collect()
}
