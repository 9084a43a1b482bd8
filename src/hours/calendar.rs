//! What hours depend on besides their text: a place's clock, its holidays and its sun.

use chrono::{Datelike, NaiveDate, Weekday};
use opening_hours::localization::Coordinates;
use opening_hours_syntax::rules::time::TimeEvent;

use super::almanac::Almanac;
use super::clock::{Clock, DAY_SECONDS};
use super::dates::day_of;
use super::holidays::Holidays;
use super::minutes::DAY;
use super::week::DayType;
use crate::network::Point;

/// What the places of one zone and country share.
pub struct Calendar {
    pub clock: Clock,
    pub holidays: Holidays,
}

impl Calendar {
    /// For a day that is counted from 1970.
    pub fn day_type(&self, day: i64) -> DayType {
        // 1970 began on a Thursday.
        let weekday = Weekday::try_from((day + 3).rem_euclid(7) as u8).expect("a remainder of 7");
        let (is_holiday, follows_holiday) =
            (self.holidays.contains_day(day), self.holidays.contains_day(day - 1));
        DayType { weekday, is_holiday, follows_holiday }
    }
}

pub struct Locality<'a> {
    pub calendar: &'a Calendar,
    pub point: Option<Point>,
}

impl Almanac for Locality<'_> {
    fn is_holiday(&self, date: NaiveDate) -> bool {
        self.calendar.holidays.contains(date)
    }

    fn sun(&self, date: NaiveDate, event: TimeEvent) -> Option<i32> {
        let point = self.point?;
        let Some(time) = Coordinates::new(point.lat(), point.lon())?.event_time(date, event) else {
            return Some(polar_minute(point, date, event));
        };
        let offset = self.calendar.clock.offset_at(time.timestamp());
        // Beside the date line, a zone's date can be a day off that of its longitude.
        let solar_offset = point.lon() / 360.0 * DAY_SECONDS as f64;
        let days_ahead = ((offset as f64 - solar_offset) / DAY_SECONDS as f64).round() as i64;
        let seconds = time.timestamp() + offset - (day_of(date) + days_ahead) * DAY_SECONDS;
        Some(seconds.div_euclid(60) as i32)
    }
}

/// Where the sun does not cross the horizon, daylight lasts all day in summer and no time in winter.
fn polar_minute(point: Point, date: NaiveDate, event: TimeEvent) -> i32 {
    let is_northern_summer = ((3, 20)..(9, 23)).contains(&(date.month(), date.day()));
    let is_summer = is_northern_summer == (point.lat() > 0.0);
    match event {
        _ if !is_summer => i32::from(DAY / 2),
        TimeEvent::Dawn | TimeEvent::Sunrise => 0,
        TimeEvent::Sunset | TimeEvent::Dusk => DAY.into(),
    }
}
