//! Which dates a rule selects.

use chrono::{Datelike, NaiveDate, Weekday};
use opening_hours_syntax::rules::day::{
    Date, DateOffset, DaySelector, HolidayKind, Month, MonthdayRange, WeekDayRange, WeekRange, Year,
    YearRange,
};

use crate::hours::almanac::Almanac;
use crate::hours::dates::{easter, shifted};

/// Whether the schools are taken to be on holiday.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Term {
    InSession,
    InRecess,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Days {
    selector: DaySelector,
    /// `PH Fr-Su` is the holidays that fall on those days, where `PH,Fr-Su` is both.
    holidays_restrict_weekdays: bool,
}

impl Days {
    pub fn new(selector: DaySelector, holidays_restrict_weekdays: bool) -> Self {
        Self { selector, holidays_restrict_weekdays }
    }

    pub fn is_every_day(&self) -> bool {
        self.selector.is_empty()
    }

    pub fn is_by_date_alone(&self) -> bool {
        self.selector.weekday.is_empty() && !self.selector.monthday.is_empty()
    }

    pub fn is_weekly(&self) -> bool {
        let DaySelector { year, monthday, week, weekday } = &self.selector;
        let recurs_weekly = |range: &WeekDayRange| match *range {
            WeekDayRange::Fixed { nth_from_start, .. } => nth_from_start == [true; 5],
            WeekDayRange::Holiday { offset, .. } => offset == 0,
        };
        year.is_empty() && monthday.is_empty() && week.is_empty() && weekday.iter().all(recurs_weekly)
    }

    pub fn names_public_holidays(&self) -> bool {
        self.names(HolidayKind::Public)
    }

    pub fn names_school_holidays(&self) -> bool {
        self.names(HolidayKind::School)
    }

    fn names(&self, wanted: HolidayKind) -> bool {
        self.selector
            .weekday
            .iter()
            .any(|range| matches!(range, WeekDayRange::Holiday { kind, .. } if *kind == wanted))
    }

    pub fn contains(&self, date: NaiveDate, term: Term, almanac: &impl Almanac) -> bool {
        self.contains_weekday(date, term, almanac) && self.is_in_season(date)
    }

    /// Whether the date is selected, whatever its weekday.
    pub fn is_in_season(&self, date: NaiveDate) -> bool {
        let DaySelector { year, monthday, week, .. } = &self.selector;
        (year.is_empty() || year.iter().any(|range| is_in_years(date, range)))
            && (week.is_empty() || week.iter().any(|range| is_in_weeks(date, range)))
            && (monthday.is_empty() || monthday.iter().any(|range| is_in_monthdays(date, range)))
    }

    fn contains_weekday(&self, date: NaiveDate, term: Term, almanac: &impl Almanac) -> bool {
        let (mut by_weekday, mut by_holiday) = (false, false);
        for range in &self.selector.weekday {
            match range {
                WeekDayRange::Fixed { range, offset, nth_from_start, nth_from_end } => {
                    let date = if *offset == 0 { date } else { shifted(date, -offset) };
                    let days_left = u32::from(date.num_days_in_month()) - date.day();
                    by_weekday |= date.weekday().days_since(*range.start())
                        <= range.end().days_since(*range.start())
                        && (nth_from_start[date.day0() as usize / 7] || nth_from_end[days_left as usize / 7]);
                }
                WeekDayRange::Holiday { kind: HolidayKind::Public, offset } => {
                    by_holiday |= almanac.is_holiday(shifted(date, -offset));
                }
                WeekDayRange::Holiday { kind: HolidayKind::School, .. } => {
                    by_holiday |= term == Term::InRecess
                }
            }
        }
        if self.holidays_restrict_weekdays {
            by_weekday && by_holiday
        } else {
            by_weekday || by_holiday || self.selector.weekday.is_empty()
        }
    }
}

fn is_in_years(date: NaiveDate, years: &YearRange) -> bool {
    let (range, step) = years.into_parts();
    range.contains(&Year(date.year())) && (date.year() - range.start().0) % i32::from(step.max(1)) == 0
}

fn is_in_weeks(date: NaiveDate, weeks: &WeekRange) -> bool {
    let ((range, step), week) = (weeks.into_parts(), date.iso_week().week() as u8);
    (range.start().0..=range.end().0).contains(&week) && (week - range.start().0).is_multiple_of(step.max(1))
}

fn is_in_monthdays(date: NaiveDate, range: &MonthdayRange) -> bool {
    match range {
        MonthdayRange::Month { range, year } => {
            let months_since_start = |month: u32| (12 + month - *range.start() as u32) % 12;
            let start_year = date.year() - i32::from(date.month() < *range.start() as u32);
            months_since_start(date.month()) <= months_since_start(*range.end() as u32)
                && year.is_none_or(|year| year.0 == start_year)
        }
        MonthdayRange::Date { start, end } => {
            // A range may span the new year, and an offset may move its start into the year before.
            let start_years = match (start.0.year(), end.0.year()) {
                (Some(year), _) => year.0..=year.0,
                (None, Some(year)) => year.0 - 1..=year.0,
                (None, None) => date.year() - 1..=date.year() + 1,
            };
            start_years.into_iter().any(|year| is_in_season_from(date, year, start, end))
        }
    }
}

type Bound = (Date, DateOffset);

fn is_in_season_from(date: NaiveDate, start_year: i32, start: &Bound, end: &Bound) -> bool {
    let Some(first) = date_in(start_year, start, Overflow::Forward).filter(|&first| first <= date) else {
        return false;
    };
    let last_in = |year| date_in(year, end, Overflow::Back);
    let last = match end.0.year() {
        _ if start == end => last_in(start_year),
        Some(year) if start.0.year().is_some() => last_in(year.0),
        stated => {
            let wraps = last_in(start_year).is_some_and(|last| last < first);
            let end_year = start_year + i32::from(wraps);
            last_in(end_year).filter(|_| stated.is_none_or(|year| year.0 == end_year))
        }
    };
    last.is_some_and(|last| date <= last)
}

/// Where a day goes that its month does not have: `Feb 29-Nov 31` is from March 1 to November 30.
#[derive(Clone, Copy)]
enum Overflow {
    Forward,
    Back,
}

fn date_in(year: i32, (date, offset): &Bound, overflow: Overflow) -> Option<NaiveDate> {
    let date = match *date {
        Date::Easter { .. } => easter(year)?,
        Date::Weekday { month, wday, nth, .. } => nth_weekday(year, month, wday, nth)?,
        Date::Fixed { month, day, .. } => match NaiveDate::from_ymd_opt(year, month.into(), day.into()) {
            Some(date) => date,
            None => shifted(last_of_month(year, month)?, matches!(overflow, Overflow::Forward)),
        },
    };
    Some(if *offset == DateOffset::default() { date } else { offset.apply(date) })
}

/// A negative `nth` counts from the month's end.
fn nth_weekday(year: i32, month: Month, weekday: Weekday, nth: i8) -> Option<NaiveDate> {
    if nth > 0 {
        return NaiveDate::from_weekday_of_month_opt(year, month.into(), weekday, nth.unsigned_abs());
    }
    let last = last_of_month(year, month)?;
    let date = shifted(last, 7 * (i64::from(nth) + 1) - i64::from(last.weekday().days_since(weekday)));
    (date.month() == last.month()).then_some(date)
}

fn last_of_month(year: i32, month: Month) -> Option<NaiveDate> {
    let first = NaiveDate::from_ymd_opt(year, month.into(), 1)?;
    first.with_day(first.num_days_in_month().into())
}
