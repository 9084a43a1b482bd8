//! When places are open.
//!
//! A build reads each value of `opening_hours` ([`expression`]), finds each place's zone and country
//! ([`regions`]) and learns what is usual for its kind ([`typical`]). Nearly all hours are the same every
//! week, and are stored as flat tables ([`records`]). The rest are kept as text and worked out for the
//! days that a query asks about. Neither holds a date, so an index does not go stale.

mod almanac;
mod calendar;
mod clock;
mod dates;
mod expression;
mod holidays;
mod minutes;
mod options;
mod records;
mod regions;
mod report;
mod tables;
mod tags;
#[cfg(test)]
mod tests;
mod typical;
mod week;
mod write;

use std::ops::Range;
use std::sync::OnceLock;

pub use clock::time_zone;
pub use options::Options;
pub use records::ScheduleId;
pub use report::Report;
pub use tags::is_hours_key;
pub use write::write;

pub use crate::network::seconds_per_cost;

use calendar::{Calendar, Locality};
use clock::{Clock, DAY_SECONDS};
use expression::{Dates, Expression};
use holidays::Holidays;
use minutes::Minutes;
use records::{
    CalendarRecord, DatedRecord, FILE, NO_POINT, Profile, ScheduleRecord, ServiceRecord, WEEKLY, WeekRecord,
};

use crate::index::{Array, Index, IndexError, Lists};
use crate::network::{KeywordId, PlaceId};

/// A little more than the years 1 to 9999, in Unix seconds. Nothing is open outside them.
const HISTORY: Range<i64> = -62_140_000_000..253_410_000_000;

/// What to assume where the data does not say whether a place is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnknownHours {
    Typical,
    Open,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Schedule {
    pub id: ScheduleId,
    /// The data does not give all of these hours, so [`UnknownHours`] decided.
    pub is_assumed: bool,
}

pub struct OpeningHours {
    /// The number of each place's profile.
    places: Array<u32>,
    services: Array<ServiceRecord>,
    profiles: Array<Profile>,
    schedules: Array<ScheduleRecord>,
    weeks: Array<WeekRecord>,
    days: Lists<[u16; 2]>,
    dated: Array<DatedRecord>,
    texts: Lists<u8>,
    /// One for each of `dated`, parsed on first use.
    expressions: Vec<OnceLock<Option<Expression>>>,
    /// Each is made on first use, which an untimed query never pays for.
    calendars: Vec<(CalendarRecord, OnceLock<Calendar>)>,
}

impl OpeningHours {
    /// `None` for an index that has no time zone.
    pub fn open(index: &Index) -> Result<Option<Self>, IndexError> {
        if !index.has(FILE) {
            return Ok(None);
        }
        let file = index.file(FILE)?;
        let calendars: Vec<CalendarRecord> = file.json("calendars")?;
        if calendars.iter().any(|calendar| time_zone(&calendar.zone).is_none()) {
            return Err(file.bad("calendars"));
        }
        let dated: Array<DatedRecord> = file.array("dated")?;
        Ok(Some(Self {
            places: file.array("places")?,
            services: file.array("services")?,
            profiles: file.array("profiles")?,
            schedules: file.array("schedules")?,
            weeks: file.array("weeks")?,
            days: file.lists("days")?,
            texts: file.lists("texts")?,
            expressions: dated.iter().map(|_| OnceLock::new()).collect(),
            dated,
            calendars: calendars.into_iter().map(|record| (record, OnceLock::new())).collect(),
        }))
    }

    /// `service` is the keyword that the visit is for, or `None` for the place as a whole.
    pub fn schedule(&self, place: PlaceId, service: Option<KeywordId>, unknown: UnknownHours) -> Schedule {
        let profile = self.profile(place, service);
        let id = match unknown {
            UnknownHours::Typical => profile.typical,
            UnknownHours::Open => profile.open,
            UnknownHours::Closed => profile.closed,
        };
        let states_nothing = profile.closed == ScheduleId::NEVER && profile.open == ScheduleId::ALWAYS;
        Schedule { id, is_assumed: states_nothing || id != profile.closed }
    }

    /// Whether the data itself says that the place is open throughout a visit, which may take no time. A
    /// schedule that is assumed in part, such as that of `18:00+`, is stated for some visits.
    pub fn is_stated_open(&self, place: PlaceId, service: Option<KeywordId>, visit: Range<i64>) -> bool {
        let mut spans = Vec::new();
        let around = visit.start.saturating_sub(1)..visit.end.saturating_add(1);
        self.spans(self.profile(place, service).closed, around, &mut spans);
        spans.iter().any(|span| span.start <= visit.start && visit.end <= span.end)
    }

    /// Appends the times at which a schedule is open, in Unix seconds: ascending, merged, half-open and
    /// clipped to `within`. The work grows with the number of days.
    pub fn spans(&self, schedule: ScheduleId, within: Range<i64>, spans: &mut Vec<Range<i64>>) {
        let within = within.start.max(HISTORY.start)..within.end.min(HISTORY.end);
        if within.is_empty() || schedule == ScheduleId::NEVER {
            return;
        }
        if schedule == ScheduleId::ALWAYS {
            return spans.push(within);
        }
        let record = self.schedules[schedule.0 as usize];
        let (calendar, week) = (self.calendar(record.calendar), &self.weeks[record.week as usize]);
        let clock = calendar.clock.around(&within);
        let earlier_spans = spans.len();
        let mut append = |day: i64, minutes: Range<u16>| {
            let instant = |minute| clock.instant(day * DAY_SECONDS + i64::from(minute) * 60);
            let span = instant(minutes.start).max(within.start)..instant(minutes.end).min(within.end);
            match spans[earlier_spans..].last_mut() {
                _ if span.is_empty() => {}
                Some(last) if last.end == span.start => last.end = span.end,
                _ => spans.push(span),
            }
        };
        let days = clock.day_no_later_than(within.start)..;
        for day in days.take_while(|day| clock.instant(day * DAY_SECONDS) < within.end) {
            let weekly = self.days.get(week[calendar.day_type(day).index()] as usize);
            let weekly = weekly.iter().map(|&[start, end]| start..end);
            if record.dated == WEEKLY {
                weekly.for_each(|minutes| append(day, minutes));
            } else {
                let open = self.dated_minutes(record.dated, calendar, day, &weekly.collect());
                open.ranges().iter().for_each(|minutes| append(day, minutes.clone()));
            }
        }
    }

    fn profile(&self, place: PlaceId, service: Option<KeywordId>) -> Profile {
        let own = service.and_then(|keyword| {
            self.services
                .binary_search_by_key(&(place, keyword), |record| (record.place, record.keyword))
                .ok()
        });
        let number = own.map_or(self.places[place.index()], |at| self.services[at].profile);
        self.profiles[number as usize]
    }

    fn calendar(&self, number: u32) -> &Calendar {
        let (record, calendar) = &self.calendars[number as usize];
        calendar.get_or_init(|| {
            let country = record.country.as_ref().and_then(|code| code.parse().ok());
            Calendar {
                clock: Clock::new(time_zone(&record.zone).expect("checked on opening")),
                holidays: Holidays::new(country, record.holidays.as_deref().and_then(Dates::parse)),
            }
        })
    }

    fn dated_minutes(&self, number: u32, calendar: &Calendar, day: i64, assumed: &Minutes) -> Minutes {
        let DatedRecord { text, is_lower_bound, point } = self.dated[number as usize];
        let expression = self.expressions[number as usize].get_or_init(|| {
            let expression = Expression::parse(self.texts.text(text as usize))?;
            Some(if is_lower_bound == 1 { expression.at_least() } else { expression })
        });
        // Should a later release no longer read the text, its hours are unknown.
        let Some(expression) = expression else { return assumed.clone() };
        let locality = Locality { calendar, point: Some(point).filter(|&point| point != NO_POINT) };
        expression.on(dates::date_of(day), &locality).assuming(assumed)
    }
}
