//! A value of `opening_hours`, and what it says of any one day.
//!
//! The grammar is that of the `opening-hours-syntax` crate, which [`spelling`] hands one rule at a time.
//! What the rules mean together is decided here, since the `opening-hours` crate loses hours past midnight
//! that meet the next day's rule, and takes a bare comment for "open".

mod days;
mod spelling;
mod times;

use std::ops::Range;

use chrono::NaiveDate;
use opening_hours_syntax::rules::time::{TimeEvent, TimeSpan};
use opening_hours_syntax::rules::{RuleKind, RuleOperator};

use days::{Days, Term};

use super::almanac::Almanac;
use super::dates::shifted;
use super::minutes::Minutes;
use super::week::Week;

/// OpenStreetMap allows 255 characters. This leaves room for a places file, and bounds the work for a day.
const MAX_BYTES: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expression {
    rules: Vec<Rule>,
    /// The hours are those of something else, so what they leave closed is unknown.
    is_lower_bound: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Rule {
    operator: RuleOperator,
    days: Days,
    times: Vec<TimeSpan>,
    kind: RuleKind,
}

/// What is stated of a day, from midnight to midnight. The two sets are disjoint, and the rest is closed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stated {
    pub open: Minutes,
    pub unknown: Minutes,
}

impl Stated {
    /// The open minutes, if a place is taken to be open during `assumed` wherever its state is unknown.
    pub fn assuming(self, assumed: &Minutes) -> Minutes {
        self.open.with(&self.unknown.within(assumed))
    }
}

/// What the rules that select one date say, up to 48 hours from its midnight. The sets are disjoint.
#[derive(Default)]
struct Ruling {
    open: Minutes,
    unknown: Minutes,
    /// Closed in so many words, which also cuts short what another day's rules say.
    off: Minutes,
}

impl Expression {
    /// `None` for a text that cannot be read with confidence.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > MAX_BYTES {
            return None;
        }
        let rules = spelling::strict_rules(text)?.iter().map(Rule::parse).collect::<Option<Vec<_>>>()?;
        (!rules.is_empty()).then_some(Self { rules, is_lower_bound: false })
    }

    /// Open at least during these hours, with nothing known of the time outside them.
    pub fn at_least(self) -> Self {
        Self { is_lower_bound: true, ..self }
    }

    pub fn is_lower_bound(&self) -> bool {
        self.is_lower_bound
    }

    /// Whether it states nothing for any time, as a bare comment does.
    pub fn says_nothing(&self) -> bool {
        let is_blank = |rule: &Rule| {
            rule.kind == RuleKind::Unknown && rule.days.is_every_day() && rule.times == times::whole_day()
        };
        self.rules.iter().all(is_blank)
    }

    /// Whether some time may be neither open nor closed.
    pub fn has_unknowns(&self) -> bool {
        self.is_lower_bound
            || self.rules.iter().any(|rule| {
                let has_open_end = rule.times.iter().any(|span| span.open_end);
                rule.kind == RuleKind::Unknown || has_open_end || rule.days.names_school_holidays()
            })
    }

    pub fn names_public_holidays(&self) -> bool {
        self.rules.iter().any(|rule| rule.days.names_public_holidays())
    }

    pub fn follows_the_sun(&self) -> bool {
        self.rules.iter().flat_map(|rule| &rule.times).any(times::follows_the_sun)
    }

    /// `None` if the hours depend on the date, beyond its weekday and its being a holiday.
    pub fn weekly(&self) -> Option<Week<Stated>> {
        if self.follows_the_sun() || !self.rules.iter().all(|rule| rule.days.is_weekly()) {
            return None;
        }
        Some(Week::from_fn(|day| {
            let date = NaiveDate::from_isoywd_opt(2001, 2, day.weekday).expect("any week will do");
            let holidays = [(date, day.is_holiday), (shifted(date, -1), day.follows_holiday)];
            self.on(date, &SampleDays(holidays))
        }))
    }

    pub fn on(&self, date: NaiveDate, almanac: &impl Almanac) -> Stated {
        let in_term = self.on_assuming(date, Term::InSession, almanac);
        if self.is_lower_bound {
            return Stated { unknown: Minutes::whole_day().without(&in_term.open), open: in_term.open };
        }
        if !self.rules.iter().any(|rule| rule.days.names_school_holidays()) {
            return in_term;
        }
        // The dates of school holidays are not known, so only what holds either way is stated.
        let in_recess = self.on_assuming(date, Term::InRecess, almanac);
        let open = in_term.open.clone().within(&in_recess.open);
        let possible = in_term.open.with(&in_term.unknown).with(&in_recess.open).with(&in_recess.unknown);
        Stated { unknown: possible.without(&open), open }
    }

    /// A night belongs to the day on which it began: the next day's own hours add to it, and only an
    /// `off` cuts it short.
    fn on_assuming(&self, date: NaiveDate, term: Term, almanac: &impl Almanac) -> Stated {
        let (eve, today) = (self.ruling(shifted(date, -1), term, almanac), self.ruling(date, term, almanac));
        let off_since_eve = eve.off.after_midnight();
        let join = |of_eve: &Minutes, of_today: Minutes| {
            let night = of_eve.after_midnight().without(&today.off);
            of_today.before_midnight().without(&off_since_eve).with(&night)
        };
        let open = join(&eve.open, today.open);
        let unknown = join(&eve.unknown, today.unknown).without(&open);
        Stated { open, unknown }
    }

    fn ruling(&self, date: NaiveDate, term: Term, almanac: &impl Almanac) -> Ruling {
        let mut ruling = Ruling::default();
        for rule in &self.rules {
            if !rule.days.contains(date, term, almanac) {
                continue;
            }
            if rule.operator == RuleOperator::Normal && rule.kind != RuleKind::Closed {
                ruling = Ruling::default();
            }
            for span in &rule.times {
                let times::Resolved { stated, open_end } = times::resolve(span, date, almanac);
                if rule.operator == RuleOperator::Fallback {
                    ruling.fill(stated, rule.kind);
                } else {
                    ruling.overwrite(stated, rule.kind);
                }
                ruling.fill(
                    open_end,
                    if rule.kind == RuleKind::Closed { rule.kind } else { RuleKind::Unknown },
                );
            }
        }
        ruling
    }
}

impl Rule {
    fn parse(strict: &spelling::StrictRule) -> Option<Self> {
        let [rule] = opening_hours_syntax::parse(&strict.text).ok()?.rules.try_into().ok()?;
        // `10:00-16:00/01:30` lists points in time, such as departures.
        if rule.time_selector.spans.iter().any(|span| span.repeats.is_some()) {
            return None;
        }
        Some(Self {
            operator: strict.operator,
            days: Days::new(rule.day_selector, strict.holidays_restrict_weekdays),
            times: rule.time_selector.spans,
            kind: rule.kind,
        })
    }
}

impl Ruling {
    fn overwrite(&mut self, range: Range<u16>, kind: RuleKind) {
        for minutes in [&mut self.open, &mut self.unknown, &mut self.off] {
            minutes.remove(range.clone());
        }
        match kind {
            RuleKind::Open => self.open.insert(range),
            RuleKind::Unknown => self.unknown.insert(range),
            RuleKind::Closed => self.off.insert(range),
        }
    }

    /// Decides those minutes of the range of which nothing has been said. They are closed as they are.
    fn fill(&mut self, range: Range<u16>, kind: RuleKind) {
        if range.is_empty() || kind == RuleKind::Closed {
            return;
        }
        let undecided =
            Minutes::from_iter([range]).without(&self.open).without(&self.unknown).without(&self.off);
        undecided.ranges().iter().for_each(|range| self.overwrite(range.clone(), kind));
    }
}

/// Dates as `opening_hours` writes them, such as `Nov 01,easter +60 days`.
#[derive(Clone, Debug)]
pub struct Dates(Vec<Days>);

impl Dates {
    /// `None` unless the text is dates and nothing else.
    pub fn parse(text: &str) -> Option<Self> {
        let dates_of = |rule: Rule| {
            let is_bare = rule.times == times::whole_day() && rule.kind == RuleKind::Open;
            (is_bare && rule.days.is_by_date_alone()).then_some(rule.days)
        };
        Expression::parse(text)?.rules.into_iter().map(dates_of).collect::<Option<_>>().map(Self)
    }

    pub fn contains(&self, date: NaiveDate) -> bool {
        self.0.iter().any(|days| days.is_in_season(date))
    }
}

/// Two dates, and whether each is a holiday.
struct SampleDays([(NaiveDate, bool); 2]);

impl Almanac for SampleDays {
    fn is_holiday(&self, date: NaiveDate) -> bool {
        self.0.contains(&(date, true))
    }

    fn sun(&self, _: NaiveDate, _: TimeEvent) -> Option<i32> {
        None
    }
}
