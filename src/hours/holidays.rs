//! Which days are public holidays.

use std::ops::{Range, RangeInclusive};

use chrono::{Datelike, NaiveDate};
use opening_hours::ContextHolidays;
use opening_hours::localization::Country;

use super::dates::{date_of, day_of, easter, shifted};
use super::expression::Dates;

/// The years that the `opening-hours` crate lists in full, and the same in days since 1970.
const LISTED_YEARS: RangeInclusive<i32> = 2000..=2075;
const LISTED_DAYS: Range<i64> = 10_957..38_716;
/// Listed years that all follow today's laws, from which the holidays of unlisted years are inferred.
const MODEL_YEARS: RangeInclusive<i32> = 2036..=2075;

pub struct Holidays {
    national: ContextHolidays,
    local: Option<Dates>,
    /// One for each of `LISTED_DAYS`.
    listed: Vec<bool>,
}

impl Holidays {
    pub fn new(country: Option<Country>, local: Option<Dates>) -> Self {
        let national = country.map(Country::holidays).unwrap_or_default();
        let mut holidays = Self { national, local, listed: Vec::new() };
        holidays.listed = LISTED_DAYS.map(|day| holidays.work_out(date_of(day))).collect();
        holidays
    }

    pub fn contains(&self, date: NaiveDate) -> bool {
        self.contains_day(day_of(date))
    }

    /// For a day that is counted from 1970.
    pub fn contains_day(&self, day: i64) -> bool {
        if LISTED_DAYS.contains(&day) {
            self.listed[(day - LISTED_DAYS.start) as usize]
        } else {
            self.work_out(date_of(day))
        }
    }

    fn work_out(&self, date: NaiveDate) -> bool {
        let is_national = if LISTED_YEARS.contains(&date.year()) {
            self.national.get_public().contains(date)
        } else {
            self.recurs_on(date)
        };
        is_national || self.local.as_ref().is_some_and(|dates| dates.contains(date))
    }

    /// Whether the date is a holiday whenever it falls on this weekday, which covers fixed dates, "the last
    /// Monday in May" and days in lieu, or else whenever it is this far from Easter.
    fn recurs_on(&self, date: NaiveDate) -> bool {
        let is_listed = |date| self.national.get_public().contains(date);
        let same_dates = MODEL_YEARS.filter_map(|year| date.with_year(year));
        let mut same_weekdays = same_dates.filter(|model| model.weekday() == date.weekday()).peekable();
        let is_fixed = same_weekdays.peek().is_some() && same_weekdays.all(is_listed);
        is_fixed
            || easter(date.year()).is_some_and(|sunday| {
                let distance = (date - sunday).num_days();
                MODEL_YEARS.filter_map(easter).all(|model| is_listed(shifted(model, distance)))
            })
    }
}
