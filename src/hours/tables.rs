//! Collects the tables of the file of hours, keeping one of each equal item.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::expression::{Expression, Stated};
use super::minutes::Minutes;
use super::records::{
    CalendarRecord, DatedRecord, NO_POINT, Profile, ScheduleId, ScheduleRecord, WEEKLY, WeekRecord,
};
use super::regions::Region;
use super::week::Week;
use crate::index::{FileWriter, IndexError};
use crate::network::Point;

/// A value that could be read.
pub struct Hours<'a> {
    pub text: &'a str,
    pub expression: Expression,
    /// `None` if the hours depend on the date.
    pub weekly: Option<Week<Stated>>,
}

impl<'a> Hours<'a> {
    pub fn new(text: &'a str, expression: Expression) -> Self {
        Self { text, weekly: expression.weekly(), expression }
    }
}

pub struct Tables<'a> {
    calendars: Interner<Region<'a>>,
    days: Interner<Minutes>,
    weeks: Interner<WeekRecord>,
    /// For each dated expression, the number of the first text that spelled it.
    expressions: FxHashMap<Expression, u32>,
    texts: Vec<&'a str>,
    dated: Interner<DatedRecord>,
    schedules: Interner<ScheduleRecord>,
    profiles: Interner<Profile>,
    always: Week,
    never: Week,
}

impl<'a> Tables<'a> {
    pub fn new(main: Region<'a>) -> Self {
        let mut tables = Self {
            calendars: Interner::default(),
            days: Interner::default(),
            weeks: Interner::default(),
            expressions: FxHashMap::default(),
            texts: Vec::new(),
            dated: Interner::default(),
            schedules: Interner::default(),
            profiles: Interner::default(),
            always: Week::always(),
            never: Week::never(),
        };
        assert_eq!(tables.schedule(main, &Week::always(), WEEKLY), ScheduleId::ALWAYS);
        assert_eq!(tables.schedule(main, &Week::never(), WEEKLY), ScheduleId::NEVER);
        tables
    }

    /// The number of the profile of a place with these hours, or with none.
    pub fn profile(
        &mut self,
        region: Region<'a>,
        hours: Option<&Hours<'a>>,
        typical: &Week,
        sun: Option<Point>,
    ) -> u32 {
        let profile = match hours {
            None => {
                let typical = self.weekly(region, typical);
                Profile { typical, open: ScheduleId::ALWAYS, closed: ScheduleId::NEVER }
            }
            Some(hours) => {
                let mut assuming = |assumed: &Week| self.assuming(region, hours, assumed, sun);
                let closed = assuming(&Week::never());
                if hours.expression.has_unknowns() {
                    Profile { typical: assuming(typical), open: assuming(&Week::always()), closed }
                } else {
                    Profile { typical: closed, open: closed, closed }
                }
            }
        };
        self.profiles.number(&profile)
    }

    fn assuming(
        &mut self,
        region: Region<'a>,
        hours: &Hours<'a>,
        assumed: &Week,
        sun: Option<Point>,
    ) -> ScheduleId {
        if let Some(stated) = &hours.weekly {
            return self
                .weekly(region, &Week::from_fn(|day| stated.on(day).clone().assuming(assumed.on(day))));
        }
        let text = *self.expressions.entry(hours.expression.clone()).or_insert_with(|| {
            self.texts.push(hours.text);
            self.texts.len() as u32 - 1
        });
        let is_lower_bound = hours.expression.is_lower_bound().into();
        let dated = self.dated.number(&DatedRecord { text, is_lower_bound, point: sun.unwrap_or(NO_POINT) });
        self.schedule(region, assumed, dated)
    }

    fn weekly(&mut self, region: Region<'a>, week: &Week) -> ScheduleId {
        if *week == self.always {
            ScheduleId::ALWAYS
        } else if *week == self.never {
            ScheduleId::NEVER
        } else {
            self.schedule(region, week, WEEKLY)
        }
    }

    fn schedule(&mut self, region: Region<'a>, week: &Week, dated: u32) -> ScheduleId {
        let days = week.days().each_ref().map(|day| self.days.number(day));
        let (calendar, week) = (self.calendars.number(&region), self.weeks.number(&days));
        ScheduleId(self.schedules.number(&ScheduleRecord { calendar, week, dated }))
    }

    pub fn write(&self, file: &mut FileWriter, local_holidays: Option<&str>) -> Result<(), IndexError> {
        let calendar = |region: &Region| CalendarRecord {
            zone: region.zone.to_owned(),
            country: region.country.map(|country| country.iso_code().to_owned()),
            holidays: local_holidays.map(str::to_owned),
        };
        let pairs =
            |day: &Minutes| day.ranges().iter().map(|range| [range.start, range.end]).collect::<Vec<_>>();
        file.json("calendars", &self.calendars.items.iter().map(calendar).collect::<Vec<_>>())?;
        file.lists("days", self.days.items.iter().map(pairs))?;
        file.array("weeks", &self.weeks.items)?;
        file.lists("texts", self.texts.iter().map(|text| text.as_bytes()))?;
        file.array("dated", &self.dated.items)?;
        file.array("schedules", &self.schedules.items)?;
        file.array("profiles", &self.profiles.items)
    }
}

/// Numbers distinct items in the order in which they are first seen.
struct Interner<T> {
    items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Interner<T> {
    fn number(&mut self, item: &T) -> u32 {
        if let Some(&number) = self.numbers.get(item) {
            return number;
        }
        let number = self.items.len() as u32;
        self.items.push(item.clone());
        self.numbers.insert(item.clone(), number);
        number
    }
}
