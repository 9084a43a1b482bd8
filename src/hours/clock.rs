//! From a zone's wall clock to Unix time.

use std::borrow::Cow;
use std::ops::Range;

use jiff::Timestamp;
use jiff::tz::{TimeZone, TimeZoneDatabase};

pub const DAY_SECONDS: i64 = 24 * 60 * 60;

/// The years 2000 to 2099, whose clock changes are listed once and not looked up for each schedule.
const USUAL: Range<i64> = 946_684_800..4_102_444_800;

/// A zone of the IANA database that is compiled in, in any letter case. The system's is never read.
pub fn time_zone(name: &str) -> Option<TimeZone> {
    TimeZoneDatabase::bundled().get(name).ok().filter(|zone| zone.iana_name().is_some())
}

pub struct Clock {
    zone: TimeZone,
    usual: Vec<Period>,
}

/// A time during which the clocks are not changed. It lasts until the next one starts.
#[derive(Clone, Copy)]
struct Period {
    start: i64,
    /// The wall clock less Unix time, in seconds.
    offset: i64,
}

/// A zone's clock during a few days. It has at least one period.
pub struct Stretch<'a>(Cow<'a, [Period]>);

impl Clock {
    pub fn new(zone: TimeZone) -> Self {
        Self { usual: periods(&zone, USUAL), zone }
    }

    /// Valid for every local day that overlaps `within`.
    pub fn around(&self, within: &Range<i64>) -> Stretch<'_> {
        let wider = within.start - 2 * DAY_SECONDS..within.end + 2 * DAY_SECONDS;
        if wider.start < USUAL.start || USUAL.end < wider.end {
            return Stretch(periods(&self.zone, wider).into());
        }
        let onwards = &self.usual[self.usual.partition_point(|period| period.start <= wider.start) - 1..];
        Stretch(onwards[..onwards.iter().take_while(|period| period.start < wider.end).count()].into())
    }

    pub fn offset_at(&self, instant: i64) -> i64 {
        self.zone.to_offset(timestamp(instant)).seconds().into()
    }
}

impl Stretch<'_> {
    /// The first instant at which the clock reads `wall` or later. So a time that the clock skips in
    /// spring is the moment of the jump, and one that it repeats in autumn is the first of the two.
    /// This never decreases, which keeps spans in order.
    pub fn instant(&self, wall: i64) -> i64 {
        let mut period = self.0[0];
        for &next in &self.0[1..] {
            if wall - period.offset < next.start {
                break;
            }
            period = next;
        }
        (wall - period.offset).max(period.start)
    }

    /// In days since 1970: the local day of an instant or, near a clock change, perhaps the day before.
    pub fn day_no_later_than(&self, instant: i64) -> i64 {
        let least_offset = self.0.iter().map(|period| period.offset).min().unwrap_or_default();
        (instant + least_offset).div_euclid(DAY_SECONDS)
    }
}

fn periods(zone: &TimeZone, within: Range<i64>) -> Vec<Period> {
    let start = timestamp(within.start);
    let first = Period { start: within.start, offset: zone.to_offset(start).seconds().into() };
    let changes = zone.following(start).map(|change| Period {
        start: change.timestamp().as_second(),
        offset: change.offset().seconds().into(),
    });
    std::iter::once(first).chain(changes.take_while(|period| period.start < within.end)).collect()
}

fn timestamp(instant: i64) -> Timestamp {
    Timestamp::from_second(instant).unwrap_or(if instant < 0 { Timestamp::MIN } else { Timestamp::MAX })
}
