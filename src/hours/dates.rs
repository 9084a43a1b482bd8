//! Arithmetic on the Gregorian calendar.

use chrono::{Datelike, NaiveDate, TimeDelta};

/// 1970-01-01 in chrono's count of days.
const UNIX_EPOCH: i64 = 719_163;

/// The date so many days after 1970-01-01, for the years that [`super::OpeningHours::spans`] admits.
pub fn date_of(day: i64) -> NaiveDate {
    NaiveDate::from_num_days_from_ce_opt((day + UNIX_EPOCH) as i32).expect("chrono has 262,000 years")
}

pub fn day_of(date: NaiveDate) -> i64 {
    i64::from(date.num_days_from_ce()) - UNIX_EPOCH
}

pub fn shifted(date: NaiveDate, days: impl Into<i64>) -> NaiveDate {
    date + TimeDelta::days(days.into())
}

/// Western Easter Sunday, by Gauss's rule in Lichtenberg's form.
pub fn easter(year: i32) -> Option<NaiveDate> {
    let century = year.div_euclid(100);
    let skipped_leap_days = (3 * century + 3).div_euclid(4);
    let moon_shift = 15 + skipped_leap_days - (8 * century + 13).div_euclid(25);
    let golden = year.rem_euclid(19);
    let seed = (19 * golden + moon_shift).rem_euclid(30);
    let full_moon_in_march = 21 + seed - (seed + golden / 11) / 29;
    let full_moon = shifted(NaiveDate::from_ymd_opt(year, 3, 1)?, full_moon_in_march - 1);
    Some(shifted(full_moon, 7 - full_moon.weekday().num_days_from_sunday()))
}
