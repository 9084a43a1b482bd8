//! Which minutes a rule's times stand for on a date.

use std::ops::Range;

use chrono::NaiveDate;
use opening_hours_syntax::rules::time::{Time, TimeEvent, TimeSelector, TimeSpan, VariableTime};

use crate::hours::almanac::Almanac;
use crate::hours::dates::shifted;
use crate::hours::minutes;

const HOUR: i32 = 60;
const DAY: i32 = minutes::DAY as i32;

/// `18:00+` is taken to state this many hours, since nobody opens for less.
const LEAST_OPENING: i32 = 3 * HOUR;
/// After an open end the state is unknown until midnight, or for this long if that is later.
const LONGEST_OVERRUN: i32 = 6 * HOUR;

/// In minutes since the date's midnight, up to 48 hours. Either range may be empty.
pub struct Resolved {
    pub stated: Range<u16>,
    pub open_end: Range<u16>,
}

pub fn whole_day() -> Vec<TimeSpan> {
    TimeSelector::default().spans
}

pub fn follows_the_sun(span: &TimeSpan) -> bool {
    matches!(span.range.start, Time::Variable(_)) || matches!(span.range.end, Time::Variable(_))
}

pub fn resolve(span: &TimeSpan, date: NaiveDate, almanac: &impl Almanac) -> Resolved {
    let Range { start: from, end: until } = span.range;
    let start = minute(from, date, almanac);
    // The grammar gives `18:00+` the end 24:00. Spelling turns a written `18:00-24:00+` into `18:00-00:00+`.
    let end = if span.open_end && nominal_minute(until) == DAY {
        start + LEAST_OPENING
    } else if ends_next_day(from, until) {
        DAY + minute(until, shifted(date, 1), almanac)
    } else {
        minute(until, date, almanac)
    };
    let latest_end = if span.open_end { DAY.max(end + LONGEST_OVERRUN) } else { end };
    let clamp = |minute: i32| minute.clamp(0, 2 * DAY) as u16;
    Resolved { stated: clamp(start)..clamp(end), open_end: clamp(end)..clamp(latest_end) }
}

/// This must not depend on the date: `17:00-sunset` is no time at all in December, and not 23 hours.
fn ends_next_day(from: Time, until: Time) -> bool {
    let is_morning = |time: VariableTime| matches!(time.event, TimeEvent::Dawn | TimeEvent::Sunrise);
    match (from, until) {
        (Time::Fixed(_), Time::Variable(sun)) => is_morning(sun) && nominal_minute(from) >= 12 * HOUR,
        (Time::Variable(sun), Time::Fixed(_)) => {
            nominal_minute(until) < if is_morning(sun) { 4 * HOUR } else { 12 * HOUR }
        }
        _ => nominal_minute(until) <= nominal_minute(from),
    }
}

fn minute(time: Time, date: NaiveDate, almanac: &impl Almanac) -> i32 {
    let by_the_sun = match time {
        Time::Fixed(_) => None,
        Time::Variable(sun) => almanac.sun(date, sun.event).map(|minute| minute + i32::from(sun.offset)),
    };
    by_the_sun.unwrap_or_else(|| nominal_minute(time))
}

/// With the sun of an equinox.
fn nominal_minute(time: Time) -> i32 {
    match time {
        Time::Fixed(time) => time.mins_from_midnight().into(),
        Time::Variable(VariableTime { event, offset }) => {
            let minute = match event {
                TimeEvent::Dawn => 5 * HOUR + 30,
                TimeEvent::Sunrise => 6 * HOUR,
                TimeEvent::Sunset => 18 * HOUR,
                TimeEvent::Dusk => 18 * HOUR + 30,
            };
            minute + i32::from(offset)
        }
    }
}
