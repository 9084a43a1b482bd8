//! The stored tables against plain evaluation, the evaluation against the `opening-hours` crate's, and the
//! parser against noise.

use std::ops::Range;
use std::sync::LazyLock;

use chrono::{NaiveDate, NaiveTime};
use jiff::Timestamp;
use opening_hours::Context;
use opening_hours::localization::Country;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Town, options, shop};
use crate::hours::calendar::{Calendar, Locality};
use crate::hours::clock::Clock;
use crate::hours::dates::{date_of, day_of};
use crate::hours::expression::Expression;
use crate::hours::holidays::Holidays;
use crate::hours::minutes::{DAY, Minutes};
use crate::hours::{UnknownHours, time_zone};
use crate::network::Point;
use crate::network::testing::seeded;

const WEEKDAYS: [&str; 10] = ["", "Mo-Fr", "Sa", "Su", "Fr-Tu", "Tu,Th", "PH", "Su,PH", "Sa[1]", "Su[-1]"];
const SEASONS: [&str; 7] =
    ["Apr-Sep", "Nov-Mar", "Mar 27-Oct 30", "Dec 24-Jan 02", "week 10-44/2", "easter", "2027"];

static BERLIN: LazyLock<Calendar> = LazyLock::new(|| Calendar {
    clock: Clock::new(time_zone("Europe/Berlin").unwrap()),
    holidays: Holidays::new(Some(Country::DE), None),
});

fn clock(minute: u16) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

/// Up to four rules, each with one range of times from `times` and one of the `states`.
fn value(times: impl Strategy<Value = String>, states: &'static [&str]) -> impl Strategy<Value = String> {
    let season = prop_oneof![4 => Just(""), 1 => select(&SEASONS[..])];
    let rule = (select(&["; ", "; ", ", "][..]), season, select(&WEEKDAYS[..]), times, select(states));
    vec(rule, 1..=4).prop_map(|rules| {
        let spell = |(separator, season, days, times, state): (&str, &str, &str, String, &str)| {
            let days = if days.is_empty() { "Mo-Su" } else { days };
            format!("{separator}{}", format!("{season} {days} {times} {state}").trim())
        };
        rules.into_iter().map(spell).collect::<String>()[2..].to_owned()
    })
}

fn any_times() -> impl Strategy<Value = String> {
    let half_hour = || prop_oneof![0..48u16, 0..8u16].prop_map(|half_hours| clock(30 * half_hours));
    (half_hour(), half_hour(), select(&["", "", "", "+"][..]))
        .prop_map(|(from, until, plus)| format!("{from}-{until}{plus}"))
}

fn times_within_a_day() -> impl Strategy<Value = String> {
    (0..24u16, 1..12u16)
        .prop_map(|(from, hours)| format!("{}-{}", clock(60 * from), clock(60 * (from + hours).min(24))))
}

/// Looks at the clock every half hour. While it shows a time for the second time, it counts as stopped.
fn naive_spans(
    expression: &Expression,
    zone: &str,
    assumed: &Minutes,
    within: Range<i64>,
) -> Vec<Range<i64>> {
    let zone = time_zone(zone).unwrap();
    let (mut spans, mut wall) = (Vec::<Range<i64>>::new(), i64::MIN);
    for now in (within.start - 4 * 1_800..within.end).step_by(1_800) {
        wall = wall.max(now + i64::from(zone.to_offset(Timestamp::from_second(now).unwrap()).seconds()));
        let stated =
            expression.on(date_of(wall.div_euclid(86_400)), &Locality { calendar: &BERLIN, point: None });
        if now >= within.start && stated.assuming(assumed).contains((wall.rem_euclid(86_400) / 60) as u16) {
            match spans.last_mut() {
                Some(last) if last.end == now => last.end += 1_800,
                _ => spans.push(now..now + 1_800),
            }
        }
    }
    spans
}

/// The pieces of the grammar, loose ones included, and some that break it.
fn noise() -> impl Strategy<Value = String> {
    let pieces = "Mo Tu su Fr PH SH Jan Feb Dec easter week day days 2027 9999 1900 0 1 5 24 29 31 53 255 9000 0900 00:00 \
        09:30 23:59 24:00 48:00 9.30 9h am pm sunrise dusk (sunset+23:59) (dawn-24:00) 24/7 off open unknown \" \"x\" \
        - - - , , ; ; : + / || [ ] [1] [-5] [5-1] ( ) to Do пн ı ß \u{301}";
    let piece = (select(pieces.split_whitespace().collect::<Vec<_>>()), select(&["", " ", " "][..]));
    vec(piece, 0..10).prop_map(|pieces| pieces.into_iter().flat_map(|(piece, gap)| [piece, gap]).collect())
}

/// A sound value with a piece of noise in place of some of it.
fn damaged() -> impl Strategy<Value = String> {
    (value(any_times(), &["", "off"]), any::<prop::sample::Index>(), 0..6usize, noise(), 0..8usize).prop_map(
        |(mut value, at, cut, noise, kept)| {
            let start = at.index(value.len());
            value.replace_range(
                start..value.len().min(start + cut),
                &noise.chars().take(kept).collect::<String>(),
            );
            value
        },
    )
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn stored_spans_are_those_of_watching_the_clock(
        values in vec(value(any_times(), &["", "", "off", "unknown"]), 4),
        zone in select(&["Europe/Berlin", "America/Santiago", "America/Havana", "Australia/Lord_Howe", "Pacific/Apia"][..]),
        // Days before the clock changes of these zones, a date that Samoa skipped, and a year past all lists.
        first_day in select(&[20_888i64, 20_902, 20_909, 21_063, 21_091, 21_119, 21_126, 15_335, 60_000][..]),
        (delay, length) in (0..150i64, 0..250i64),
    ) {
        let town = Town::new(values.iter().map(|value| shop(value)), options(zone, "DE"));
        let start = first_day * 86_400 + delay * 1_800;
        for (place, value) in values.iter().enumerate() {
            let (expression, within) = (Expression::parse(value).unwrap(), start..start + length * 1_800);
            for (unknown, assumed) in [(UnknownHours::Closed, Minutes::default()), (UnknownHours::Open, Minutes::whole_day())] {
                let expected = naive_spans(&expression, zone, &assumed, within.clone());
                prop_assert_eq!(town.spans(place, None, unknown, within.clone()), expected, "{} {:?}", value, unknown);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn strict_values_within_a_day_mean_what_the_crate_says(value in value(times_within_a_day(), &["", "", "off"]), day in 20_800..21_600i64) {
        let theirs: opening_hours::OpeningHours = value.parse().unwrap();
        let theirs = theirs.with_context(Context::default().with_holidays(Country::DE.holidays()));
        let ours = Expression::parse(&value).unwrap().on(date_of(day), &Locality { calendar: &BERLIN, point: None });
        for hour in 0..24 {
            let time = date_of(day).and_time(NaiveTime::from_hms_opt(hour, 30, 0).unwrap());
            prop_assert_eq!(ours.open.contains(hour as u16 * 60 + 30), theirs.is_open(time), "{}", time);
        }
    }

    #[test]
    fn any_text_is_refused_or_gives_sound_days(
        text in prop_oneof![4 => noise(), 4 => damaged(), 1 => any::<String>()],
        (year, ordinal) in (prop_oneof![1..=9_999i32, Just(1), Just(2_027), Just(9_999)], 1..=365u32),
        (lat, lon) in (-90.0..=90.0, -180.0..=180.0),
    ) {
        let Some(expression) = Expression::parse(&text) else { return Ok(()) };
        let date = NaiveDate::from_yo_opt(year, ordinal).unwrap();
        let stated = expression.on(date, &Locality { calendar: &BERLIN, point: Point::from_degrees(lat, lon) });
        prop_assert!(stated.open.clone().within(&stated.unknown).is_empty());
        prop_assert!(stated.open.ranges().iter().chain(stated.unknown.ranges()).all(|range| range.end <= DAY));
        prop_assert!(expression.has_unknowns() || stated.unknown.is_empty());
        if let Some(week) = expression.weekly() {
            prop_assert_eq!(week.on(BERLIN.day_type(day_of(date))), &stated);
        }
    }

    #[test]
    fn sets_of_minutes_match_lists_of_flags(steps in vec((any::<bool>(), 0..20u16, 0..20u16), 0..12)) {
        let (mut minutes, mut flags) = (Minutes::default(), [false; 20]);
        for (is_added, start, end) in steps {
            if is_added { minutes.insert(start..end) } else { minutes.remove(start..end) }
            (start..end).for_each(|minute| flags[usize::from(minute)] = is_added);
        }
        prop_assert_eq!(std::array::from_fn(|minute| minutes.contains(minute as u16)), flags);
        let bounds: Vec<u16> = minutes.ranges().iter().flat_map(|range| [range.start, range.end]).collect();
        prop_assert!(bounds.is_sorted_by(|a, b| a < b));
    }
}
