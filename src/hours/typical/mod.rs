//! The hours that places of a kind usually have.
//!
//! For each quarter of an hour, a kind is open if most of its places are. Few places say little, so a
//! kind's share of open places is drawn towards its family's, and the family's towards built-in hours:
//!
//! ```text
//! share = (open places + weight * prior share) / (places + weight)
//! ```

use std::sync::LazyLock;

use chrono::Weekday;
use opening_hours::localization::Country;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::expression::{Expression, Stated};
use super::minutes::{DAY, Minutes};
use super::week::{DayType, Week};

const SLOT_MINUTES: u16 = 15;
const SLOTS: usize = (DAY / SLOT_MINUTES) as usize;
/// Monday to Sunday, and then public holidays.
const ROWS: usize = 8;
const HOLIDAY_ROW: usize = 7;

/// How many places the built-in hours count for within a family, and the family within a kind.
const BUILT_IN_WEIGHT: f32 = 8.0;
const FAMILY_WEIGHT: f32 = 3.0;

static BUILT_IN: LazyLock<BuiltIn> = LazyLock::new(|| BuiltIn::read(include_str!("kinds.toml")));

struct BuiltIn {
    kinds: FxHashMap<String, Family>,
    /// For each family the votes of one place with its hours. The last is that of all other kinds.
    families: Vec<Votes>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Family {
    AlwaysOpen,
    WithHours(usize),
}

impl BuiltIn {
    fn read(text: &str) -> Self {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct File {
            always_open: Vec<String>,
            other: String,
            families: Vec<Listed>,
        }
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Listed {
            hours: String,
            kinds: Vec<String>,
        }

        let mut file: File = toml::from_str(text).expect("the tests load it");
        file.families.push(Listed { hours: file.other, kinds: Vec::new() });
        let mut kinds: FxHashMap<_, _> =
            file.always_open.into_iter().map(|kind| (kind, Family::AlwaysOpen)).collect();
        let mut families = Vec::new();
        for listed in file.families {
            kinds.extend(listed.kinds.into_iter().map(|kind| (kind, Family::WithHours(families.len()))));
            let week =
                Expression::parse(&listed.hours).and_then(|hours| hours.weekly()).expect("the tests load it");
            let mut votes = Votes::default();
            votes.add(&week, true);
            families.push(votes);
        }
        Self { kinds, families }
    }

    fn family(&self, keyword: &str) -> Family {
        self.kinds.get(keyword).copied().unwrap_or(Family::WithHours(self.families.len() - 1))
    }
}

/// Sundays differ across a border, so each country has kinds of its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Kind<'a> {
    pub country: Option<Country>,
    /// Normalized. Empty for a place that has none.
    pub keyword: &'a str,
}

impl Kind<'_> {
    pub fn has_no_door(&self) -> bool {
        BUILT_IN.family(self.keyword) == Family::AlwaysOpen
    }
}

#[derive(Default)]
pub struct Survey<'a> {
    kinds: FxHashMap<Kind<'a>, Votes>,
    families: FxHashMap<(Option<Country>, Family), Votes>,
}

impl<'a> Survey<'a> {
    /// Counts one place. Most values that are silent on holidays were not meant for them, and do not
    /// vote on them.
    pub fn add(&mut self, kind: Kind<'a>, week: &Week<Stated>, names_holidays: bool) {
        let family = BUILT_IN.family(kind.keyword);
        let is_ever_open = week.days().iter().any(|day| !day.open.is_empty());
        if is_ever_open && family != Family::AlwaysOpen {
            self.kinds.entry(kind).or_default().add(week, names_holidays);
            self.families.entry((kind.country, family)).or_default().add(week, names_holidays);
        }
    }

    pub fn typical(&self, kind: Kind<'a>) -> Week {
        let family = BUILT_IN.family(kind.keyword);
        let Family::WithHours(number) = family else { return Week::always() };
        let (of_family, of_kind) = (self.families.get(&(kind.country, family)), self.kinds.get(&kind));
        Week::from_fn(|day| {
            let row = if day.is_holiday { HOLIDAY_ROW } else { day.weekday.num_days_from_monday() as usize };
            let is_mostly_open = |&slot: &usize| {
                let refine = |prior, votes: Option<&Votes>, weight| {
                    votes.map_or(prior, |votes| votes.0[row][slot].share(prior, weight))
                };
                let built_in = BUILT_IN.families[number].0[row][slot].share(0.0, 0.0);
                refine(refine(built_in, of_family, BUILT_IN_WEIGHT), of_kind, FAMILY_WEIGHT) > 0.5
            };
            let minutes = |slot: usize| slot as u16 * SLOT_MINUTES..(slot as u16 + 1) * SLOT_MINUTES;
            (0..SLOTS).filter(is_mostly_open).map(minutes).collect::<Minutes>()
        })
    }
}

struct Votes(Box<[[Tally; SLOTS]; ROWS]>);

#[derive(Clone, Copy, Default)]
struct Tally {
    open: u32,
    all: u32,
}

impl Tally {
    fn share(self, prior: f32, weight: f32) -> f32 {
        (self.open as f32 + weight * prior) / (self.all as f32 + weight)
    }
}

impl Default for Votes {
    fn default() -> Self {
        Self(Box::new([[Tally::default(); SLOTS]; ROWS]))
    }
}

impl Votes {
    fn add(&mut self, week: &Week<Stated>, with_holidays: bool) {
        let rows = if with_holidays { ROWS } else { HOLIDAY_ROW };
        for (row, tallies) in self.0.iter_mut().enumerate().take(rows) {
            // A holiday in the middle of the week stands for all of them.
            let weekday = Weekday::try_from(row as u8).unwrap_or(Weekday::Wed);
            let stated = week.on(DayType { weekday, is_holiday: row == HOLIDAY_ROW, follows_holiday: false });
            for (slot, tally) in tallies.iter_mut().enumerate() {
                let middle = slot as u16 * SLOT_MINUTES + SLOT_MINUTES / 2;
                tally.open += u32::from(stated.open.contains(middle));
                tally.all += u32::from(!stated.unknown.contains(middle));
            }
        }
    }
}
