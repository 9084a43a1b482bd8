//! Hours that are the same every week, but for public holidays.

use std::array;

use chrono::Weekday;

use super::minutes::Minutes;

/// All that weekly hours can depend on. Yesterday matters because its evening may run past midnight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DayType {
    pub weekday: Weekday,
    pub is_holiday: bool,
    pub follows_holiday: bool,
}

impl DayType {
    pub const COUNT: usize = 7 * 2 * 2;

    pub fn at(index: usize) -> Self {
        let weekday = Weekday::try_from((index / 4) as u8).expect("an index is less than COUNT");
        Self { weekday, is_holiday: index & 2 != 0, follows_holiday: index & 1 != 0 }
    }

    pub fn index(self) -> usize {
        let weekday = self.weekday.num_days_from_monday() as usize;
        4 * weekday + 2 * usize::from(self.is_holiday) + usize::from(self.follows_holiday)
    }
}

/// Something for each type of day; by default the minutes at which a place is open.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Week<Day = Minutes>([Day; DayType::COUNT]);

impl<Day> Week<Day> {
    pub fn from_fn(mut day: impl FnMut(DayType) -> Day) -> Self {
        Self(array::from_fn(|index| day(DayType::at(index))))
    }

    pub fn on(&self, day: DayType) -> &Day {
        &self.0[day.index()]
    }

    /// In the order of [`DayType::index`].
    pub fn days(&self) -> &[Day; DayType::COUNT] {
        &self.0
    }
}

impl Week {
    pub fn always() -> Self {
        Self::from_fn(|_| Minutes::whole_day())
    }

    pub fn never() -> Self {
        Self::from_fn(|_| Minutes::default())
    }
}
