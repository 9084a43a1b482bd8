//! The layout of the file of hours.
//!
//! A place has a [`Profile`], which names a [`ScheduleRecord`] for each way of treating unknown hours. A
//! schedule names a week, and a week names a list of open minutes for each type of day. Equal ones of each
//! are stored once.

use serde::{Deserialize, Serialize};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use super::week::DayType;
use crate::network::{KeywordId, PlaceId, Point};

pub const FILE: &str = "coordinator/hours.bin";

/// Equal for places whose hours are equal.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, FromBytes, IntoBytes, Immutable, KnownLayout,
)]
#[repr(transparent)]
pub struct ScheduleId(pub(super) u32);

impl ScheduleId {
    /// These two are the same in every zone and every index.
    pub const ALWAYS: Self = Self(0);
    pub const NEVER: Self = Self(1);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Profile {
    pub typical: ScheduleId,
    /// All that is not stated to be closed.
    pub open: ScheduleId,
    /// Only what is stated to be open.
    pub closed: ScheduleId,
}

/// A keyword of a place with hours of its own. Sorted by place and keyword.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct ServiceRecord {
    pub place: PlaceId,
    pub keyword: KeywordId,
    pub profile: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct ScheduleRecord {
    pub calendar: u32,
    /// The hours themselves or, beside `dated`, what is assumed where those are unknown.
    pub week: u32,
    /// The number of a [`DatedRecord`], or [`WEEKLY`].
    pub dated: u32,
}

pub const WEEKLY: u32 = u32::MAX;

/// The number of a list of `[start, end]` in minutes, for each [`DayType::index`].
pub type WeekRecord = [u32; DayType::COUNT];

/// Hours that depend on the date, and so are kept as text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct DatedRecord {
    pub text: u32,
    /// 1 if what the text leaves closed is unknown, and else 0.
    pub is_lower_bound: u32,
    /// Where the sun is seen from, or [`NO_POINT`].
    pub point: Point,
}

pub const NO_POINT: Point = Point { lat_e7: i32::MIN, lon_e7: 0 };

/// Names and not tables, so that a later release brings its newer rules to an old index.
#[derive(Serialize, Deserialize)]
pub struct CalendarRecord {
    pub zone: String,
    pub country: Option<String>,
    pub holidays: Option<String>,
}
