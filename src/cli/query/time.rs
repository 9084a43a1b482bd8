//! Times as they are written on a command line and shown in answers, on the map's own clock.

use std::str::FromStr;

use anyhow::{Context, bail, ensure};
use jiff::civil::{self, Weekday};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use crate::{api, hours};

const EXPECTED: &str =
    "expected now, 17:40, \"sat 10:00\", \"tomorrow 9:00\", \"2027-03-01 17:40\" or 2027-03-01T16:40Z";

const WEEKDAYS: [(&str, Weekday); 7] = [
    ("monday", Weekday::Monday),
    ("tuesday", Weekday::Tuesday),
    ("wednesday", Weekday::Wednesday),
    ("thursday", Weekday::Thursday),
    ("friday", Weekday::Friday),
    ("saturday", Weekday::Saturday),
    ("sunday", Weekday::Sunday),
];

/// A time that may need a zone and a present moment to become an instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    Now,
    Instant(Timestamp),
    Clock(Day, civil::Time),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Day {
    Next,
    Weekday(Weekday),
    Today,
    Tomorrow,
    Date(civil::Date),
}

impl FromStr for When {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("now") {
            return Ok(Self::Now);
        }
        if let Ok(instant) = text.parse() {
            return Ok(Self::Instant(whole_seconds(instant)));
        }
        let text = text.to_lowercase();
        let is_dated = text.starts_with(|first: char| first.is_ascii_digit());
        let (day, time) = match text.split_once(|letter| letter == ' ' || (is_dated && letter == 't')) {
            Some((day, time)) => (read_day(day), read_time(time.trim())),
            None => (Some(Day::Next), read_time(&text)),
        };
        day.zip(time).map(|(day, time)| Self::Clock(day, time)).ok_or(EXPECTED)
    }
}

fn read_day(text: &str) -> Option<Day> {
    let weekday = WEEKDAYS.iter().find(|(name, _)| text.len() >= 2 && name.starts_with(text));
    match (text, weekday) {
        ("today", _) => Some(Day::Today),
        ("tomorrow", _) => Some(Day::Tomorrow),
        (_, Some(&(_, weekday))) => Some(Day::Weekday(weekday)),
        _ => civil::Date::strptime("%Y-%m-%d", text).ok().map(Day::Date),
    }
}

fn read_time(text: &str) -> Option<civil::Time> {
    ["%H:%M", "%H:%M:%S"].iter().find_map(|format| civil::Time::strptime(format, text).ok())
}

/// When a visit may begin: `18:00-18:15`, `18:00-`, `-18:15`, or `18:00` for exactly then.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    earliest: Option<When>,
    latest: Option<When>,
}

impl FromStr for Window {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        let end = |text: &str| if text.trim().is_empty() { Some(None) } else { text.parse().ok().map(Some) };
        let between = |(earliest, latest)| Some(Self { earliest: end(earliest)?, latest: end(latest)? });
        let exactly = || text.parse().ok().map(|when| Self { earliest: Some(when), latest: Some(when) });
        // Dates have hyphens too, so each is tried.
        let mut halves = text
            .split_once("..")
            .into_iter()
            .chain(text.match_indices('-').map(|(at, _)| (&text[..at], &text[at + 1..])));
        let window = halves.find_map(between).or_else(exactly);
        window
            .filter(|window| window.earliest.or(window.latest).is_some())
            .ok_or("expected when the visit may begin, such as 18:00-18:15, 18:00-, -18:15 or exactly 18:00")
    }
}

pub struct MapClock {
    zone: TimeZone,
    now: Timestamp,
}

impl MapClock {
    /// `None` if the index has no time zone.
    pub fn of(about: &api::DescribeIndexResponse) -> Option<Self> {
        hours::time_zone(&about.time_zone).map(|zone| Self { zone, now: whole_seconds(Timestamp::now()) })
    }

    /// A time of day or of the week is the next such, the present minute included.
    pub fn departure(&self, when: When) -> anyhow::Result<Timestamp> {
        self.next(when, self.now - SignedDuration::from_secs(59))
    }

    /// The first time from `onwards` that fits. What names its day may lie before that.
    pub fn next(&self, when: When, onwards: Timestamp) -> anyhow::Result<Timestamp> {
        let (day, time) = match when {
            When::Now => return Ok(self.now),
            When::Instant(instant) => return Ok(instant),
            When::Clock(day, time) => (day, time),
        };
        let on = |date: civil::Date| self.zone.to_timestamp(date.to_datetime(time)).ok();
        let today = self.zone.to_datetime(self.now).date();
        let instant = match day {
            Day::Date(date) => on(date),
            Day::Today => on(today),
            Day::Tomorrow => today.tomorrow().ok().and_then(on),
            Day::Next | Day::Weekday(_) => {
                let first = self.zone.to_datetime(onwards).date();
                let dates = std::iter::successors(Some(first), |date| date.tomorrow().ok()).take(8);
                let dates = dates.filter(|date| day == Day::Next || day == Day::Weekday(date.weekday()));
                dates.filter_map(on).find(|&instant| instant >= onwards)
            }
        };
        instant.context("that time is beyond the calendar")
    }

    /// The earliest and latest start of the first such window that is not over at the departure.
    pub fn window(&self, window: Window, departure: Timestamp) -> anyhow::Result<[Option<Timestamp>; 2]> {
        let hours_before =
            |hours| departure.checked_sub(SignedDuration::from_hours(hours)).unwrap_or(departure);
        let (earliest, latest) = match (window.earliest, window.latest) {
            (None, None) => return Ok([None, None]),
            // "Not before nine" is already met at ten. Late in the evening it means tomorrow, and it never
            // means yesterday.
            (Some(earliest), None) => {
                let midnight = self.zone.to_timestamp(self.zone.to_datetime(departure).start_of_day())?;
                return Ok([Some(self.next(earliest, hours_before(12).max(midnight))?), None]);
            }
            (None, Some(latest)) => (None, self.next(latest, departure)?),
            (Some(earliest), Some(latest)) => {
                let from = |onwards| {
                    let start = self.next(earliest, onwards)?;
                    anyhow::Ok((Some(start), self.next(latest, start)?))
                };
                let begun = from(hours_before(24))?;
                if begun.1 >= departure { begun } else { from(departure)? }
            }
        };
        ensure!(earliest.is_none_or(|earliest| earliest <= latest), "it ends before it begins");
        if latest < departure {
            bail!("it is over before the departure, {}", self.in_full(departure));
        }
        Ok([earliest, Some(latest)])
    }

    /// Such as `Mon 1 Mar 2027, 17:40 (Europe/Berlin)`.
    pub fn in_full(&self, instant: Timestamp) -> String {
        let time = self.zone.to_datetime(instant).strftime("%a %-d %b %Y, %H:%M");
        format!("{time} ({})", self.zone.iana_name().unwrap_or_default())
    }

    /// Such as `17:40`, with the weekday or the date unless it is on the day of `since`.
    pub fn briefly(&self, instant: Timestamp, since: Timestamp) -> String {
        let (time, since) = (self.zone.to_datetime(instant), self.zone.to_datetime(since));
        let format = match time.date().duration_since(since.date()).as_hours() / 24 {
            0 => "%H:%M",
            1..7 => "%a %H:%M",
            _ => "%Y-%m-%d %H:%M",
        };
        time.strftime(format).to_string()
    }
}

fn whole_seconds(instant: Timestamp) -> Timestamp {
    Timestamp::from_second(instant.as_second()).unwrap_or(instant)
}

/// For a time from this module, which has whole seconds.
pub fn to_message(instant: Timestamp) -> pbjson_types::Timestamp {
    pbjson_types::Timestamp { seconds: instant.as_second(), nanos: 0 }
}

pub fn from_message(message: Option<pbjson_types::Timestamp>) -> Option<Timestamp> {
    message.and_then(|message| Timestamp::new(message.seconds, message.nanos).ok())
}

pub fn seconds(duration: Option<pbjson_types::Duration>) -> f64 {
    duration.map_or(0.0, |duration| duration.seconds as f64 + f64::from(duration.nanos) / 1e9)
}

#[cfg(test)]
mod tests;
