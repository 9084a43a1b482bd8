//! The index's opening hours, as one request sees them.

use std::ops::Range;

use super::timing::{DAY, SECOND, Timing};
use crate::hours::ScheduleId;
use crate::network::{KeywordId, PlaceId};
use crate::search::Query;
use crate::search::timed::{self, Time, Visit};

pub struct Opening<'a> {
    pub timing: &'a Timing<'a>,
    pub query: &'a Query<'a>,
}

/// What a stop says of its place's hours.
pub struct StopHours {
    pub is_assumed: bool,
    /// `None` if that is over a day after the visits.
    pub closing: Option<Time>,
}

impl timed::Hours for Opening<'_> {
    type Schedule = ScheduleId;

    fn schedules(&self, place: PlaceId, need: usize) -> impl Iterator<Item = ScheduleId> {
        let is_own = self.query.atlas.own_number(place).is_some();
        let Timing { hours, unknown, .. } = self.timing;
        self.services(place, need).map(move |service| {
            if is_own { ScheduleId::ALWAYS } else { hours.schedule(place, service, *unknown).id }
        })
    }

    fn open_spans(&self, schedule: ScheduleId, until: Time) -> Vec<Range<Time>> {
        let mut spans = Vec::new();
        let within = self.second_of(0)..self.second_of(until) + 1;
        self.timing.hours.spans(schedule, within, &mut spans);
        let since_departure = |second: i64| (second * SECOND - self.timing.departure).max(0) as Time;
        spans.into_iter().map(|span| since_departure(span.start)..since_departure(span.end)).collect()
    }
}

impl Opening<'_> {
    /// The visits are those of one stop, in the order of time.
    pub fn at_stop(&self, place: PlaceId, visits: &[Visit]) -> StopHours {
        let Some(last) = visits.last().filter(|_| self.query.atlas.own_number(place).is_none()) else {
            return StopHours { is_assumed: false, closing: None };
        };
        let is_stated = |visit: &Visit| {
            let seconds = self.second_of(visit.start)..self.second_of(visit.end);
            let mut services = self.services(place, visit.need);
            services.any(|service| self.timing.hours.is_stated_open(place, service, seconds.clone()))
        };
        StopHours { is_assumed: !visits.iter().all(is_stated), closing: self.closing(place, last) }
    }

    fn closing(&self, place: PlaceId, visit: &Visit) -> Option<Time> {
        use timed::Hours;

        let a_day_later = visit.end + DAY as Time;
        let spans =
            self.schedules(place, visit.need).flat_map(|schedule| self.open_spans(schedule, a_day_later));
        let around = spans.filter(|span| span.start <= visit.start && visit.end <= span.end);
        around.map(|span| span.end).max().filter(|&closing| closing <= a_day_later)
    }

    /// The keywords by which the place serves the need, each of which may have hours of its own. A need
    /// that names places is for each as a whole.
    fn services(&self, place: PlaceId, need: usize) -> impl Iterator<Item = Option<KeywordId>> {
        let wanted = &self.query.needs[need].keywords;
        let offered = self.query.atlas.keywords(place).iter().copied();
        let matching = offered.filter(|&keyword| wanted.iter().any(|&(other, _)| other == keyword));
        matching.map(Some).chain(wanted.is_empty().then_some(None))
    }

    fn second_of(&self, time: Time) -> i64 {
        (self.timing.departure + i64::from(time)).div_euclid(SECOND)
    }
}
