//! The facts about a date that opening hours may refer to.

use chrono::NaiveDate;
use opening_hours_syntax::rules::time::TimeEvent;

pub trait Almanac {
    fn is_holiday(&self, date: NaiveDate) -> bool;
    /// In minutes since the date's midnight, on the wall clock. `None` where the position is unknown.
    fn sun(&self, date: NaiveDate, event: TimeEvent) -> Option<i32>;
}
