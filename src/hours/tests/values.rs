//! What values of `opening_hours` mean.

use super::{MONDAY, Town, shop};
use crate::hours::UnknownHours;
use crate::hours::expression::Expression;

const TUESDAY: &str = "2027-03-02";
const FRIDAY: &str = "2027-03-05";
const SATURDAY: &str = "2027-03-06";
const SUNDAY: &str = "2027-03-07";
const GOOD_FRIDAY: &str = "2027-03-26";
const EASTER_MONDAY: &str = "2027-03-29";

/// Each case is a value, a date and the hours that it states for that date.
#[track_caller]
fn assert_stated(cases: &[(&str, &str, &str)]) {
    let town = Town::in_germany(cases.iter().map(|(value, ..)| shop(value)));
    for (place, &(value, date, expected)) in cases.iter().enumerate() {
        assert!(Expression::parse(value).is_some(), "{value} was not read");
        assert_eq!(town.stated(place, date), expected, "{value} on {date}");
    }
}

#[test]
fn later_rules_replace_add_to_or_stand_in_for_earlier_ones() {
    assert_stated(&[
        ("Mo-Fr 08:10-18:00; Tu 13:00-15:00", TUESDAY, "13:00-15:00"),
        ("Mo-Fr 08:10-12:00, Tu 13:00-15:00", TUESDAY, "08:10-12:00 13:00-15:00"),
        ("Mo-Fr 08:10-18:00; Tu 12:00-13:00 off", TUESDAY, "08:10-12:00 13:00-18:00"),
        ("08:10-12:00; 13:00-15:00", TUESDAY, "13:00-15:00"),
        ("Mo 08:10-12:00 || 10:00-11:00", TUESDAY, "10:00-11:00"),
        ("08:10-18:00,10:00-11:00", MONDAY, "08:10-18:00"),
        ("Fr-Mo 08:10-12:00", SUNDAY, "08:10-12:00"),
        ("24/7; Su off", SUNDAY, ""),
        ("off", MONDAY, ""),
    ]);
}

#[test]
fn a_comma_between_days_lists_them_with_or_without_a_space() {
    assert_stated(&[
        ("Mo-Sa 08:10-20:00; Su, PH off", SUNDAY, ""),
        ("Mo-Sa 08:10-20:00; Su, PH off", GOOD_FRIDAY, ""),
        ("Mo, Tu, Fr 08:10-12:00, 14:00-15:00", MONDAY, "08:10-12:00 14:00-15:00"),
        ("08:10-20:00; Sa,PH,Su off", SUNDAY, ""),
        ("08:10-20:00; Su, Mar 02 off", SUNDAY, ""),
        ("08:10-20:00; Su, Mar 02 off", TUESDAY, ""),
        ("08:10-20:00; Mar 02, Su off", MONDAY, "08:10-20:00"),
        ("08:10-20:00; PH Fr-Su 10:00-11:00", GOOD_FRIDAY, "10:00-11:00"),
        ("08:10-20:00; PH Fr-Su 10:00-11:00", EASTER_MONDAY, "08:10-20:00"),
        ("08:10-20:00; PH Fr-Su 10:00-11:00", FRIDAY, "08:10-20:00"),
    ]);
}

#[test]
fn a_night_runs_into_the_next_day_unless_that_is_off() {
    assert_stated(&[
        ("Fr 20:00-03:10", SATURDAY, "00:00-03:10"),
        ("Fr 20:00-27:10", SATURDAY, "00:00-03:10"),
        ("Fr 20:00-03:10; Sa 10:00-12:00", SATURDAY, "00:00-03:10 10:00-12:00"),
        ("Su-Th 12:00-22:00; Fr,Sa 12:00-01:10", SUNDAY, "00:00-01:10 12:00-22:00"),
        ("20:00-03:10; Fr 10:00-12:00", SATURDAY, "20:00-24:00"),
        ("20:00-03:10; Su off", SUNDAY, ""),
        ("24/7; Sa 22:00-06:10 off", SUNDAY, "06:10-24:00"),
        ("Fr 00:00-00:00", FRIDAY, "00:00-24:00"),
        ("PH 20:00-03:10", "2027-03-27", "00:00-03:10"),
    ]);
}

#[test]
fn seasons_and_dates_select_their_days() {
    let (open, closed) = ("09:00-10:00", "");
    assert_stated(&[
        ("Nov-Mar 09:00-10:00", "2027-03-31", open),
        ("Nov-Mar 09:00-10:00", "2027-04-01", closed),
        ("Oct-Dec: Mo 09:00-10:00", "2027-12-27", open),
        ("Dec 20-Jan 05 09:00-10:00", "2028-01-05", open),
        ("Dec 20-Jan 05 09:00-10:00", "2028-01-06", closed),
        ("Dec 24-26 09:00-10:00", "2027-12-26", open),
        ("2027 Mar 09:00-10:00", "2027-03-20", open),
        ("2026 Dec 20-2027 Mar 01 09:00-10:00", MONDAY, open),
        ("2026 Dec 20-2027 Mar 01 09:00-10:00", "2028-01-01", closed),
        ("2025-2026 09:00-10:00", MONDAY, closed),
        ("Feb 29 09:00-10:00", MONDAY, closed),
        ("Feb 29 09:00-10:00", "2028-02-29", open),
        ("Sa[1] 09:00-10:00", SATURDAY, open),
        ("Sa[-1] 09:00-10:00", SATURDAY, closed),
        ("Sa[-1] 09:00-10:00", "2027-03-27", open),
        ("Mar Su[-1]-Oct Su[-1] 09:00-10:00", "2027-03-27", closed),
        ("Mar Su[-1]-Oct Su[-1] 09:00-10:00", "2027-10-31", open),
        ("week 01-53/2 Mo 09:00-10:00", MONDAY, open),
        ("week 02-52/2 Mo 09:00-10:00", MONDAY, closed),
        ("easter -2 days 09:00-10:00", GOOD_FRIDAY, open),
        ("PH -1 day 09:00-10:00", "2027-03-25", open),
    ]);
}

#[test]
fn loose_spellings_mean_what_the_strict_ones_do() {
    for (loose, strict) in [
        ("mo - FR  9:00 – 17:30;", "Mo-Fr 09:00-17:30"),
        ("Monday to Friday: 9am-5.30pm", "Mo-Fr 09:00-17:30"),
        ("Mon-Fri 9-5pm, Sat 1-5 p.m.", "Mo-Fr 09:00-17:00, Sa 13:00-17:00"),
        ("Sat 12am - 12pm", "Sa 00:00-12:00"),
        ("Mo.-Do. 9-12 und 14-18 Uhr; So geschlossen", "Mo-Th 09:00-12:00,14:00-18:00; Su off"),
        ("lun-ven 9h-12h30 14h-18h", "Mo-Fr 09:00-12:30,14:00-18:00"),
        ("ma-to 10-18", "Mo-Th 10:00-18:00"),
        ("Пн-Пт 0900-1800", "Mo-Fr 09:00-18:00"),
        ("Mo-Fr08:00-12:00/13:00-18:00 Sa 08:00-12:00", "Mo-Fr 08:00-12:00,13:00-18:00; Sa 08:00-12:00"),
        ("daily 24 hours", "Mo-Su 00:00-24:00"),
        ("Ｍｏ　１０：００～１８：００", "Mo 10:00-18:00"),
    ] {
        assert!(Expression::parse(strict).is_some(), "{strict}");
        assert_eq!(Expression::parse(loose), Expression::parse(strict), "{loose}");
    }
}

#[test]
fn what_could_mean_two_things_is_not_read() {
    let endless = "Mo 10:00-12:00;".repeat(1_000);
    for value in [
        "",
        ";",
        "yes",
        "ring the bell",
        "Mo-Fr 9-5",
        "9am-5",
        "Do 10:00-12:00",
        "10:00-18:00 Mo-Fr",
        "Mo 10:00",
        "Mo 10:00-",
        "Mo 25:00-26:00",
        "Mo 10:00-16:00/01:30",
        "Mo open off",
        "Mo \"never ends",
        "closed Monday",
        "24.12-26.12",
        "Mo 99999999999-3",
        &endless,
    ] {
        assert_eq!(Expression::parse(value), None, "{value}");
    }
}

#[test]
fn comments_open_ends_and_school_holidays_leave_times_unknown() {
    let cases = [
        ("\"temporarily closed\"", "", "00:00-24:00"),
        ("unknown", "", "00:00-24:00"),
        ("Mo 10:00-12:00 \"by appointment\"", "", "10:00-12:00"),
        ("Mo 10:00-12:00 open \"side door; ring, please\"", "10:00-12:00", "10:00-12:00"),
        ("Mo 10:00-12:00 || \"ring us\"", "10:00-12:00", "00:00-24:00"),
        ("Mo 17:00+", "17:00-20:00", "17:00-24:00"),
        ("Su 17:00-22:00+", "", "00:00-04:00"),
        ("Mo 17:00-24:00+", "17:00-24:00", "17:00-24:00"),
        ("Mo 10:00-18:00; SH 10:00-12:00", "10:00-12:00", "10:00-18:00"),
    ];
    let town = Town::in_germany(cases.map(|(value, ..)| shop(value)));
    for (place, (value, stated, possible)) in cases.into_iter().enumerate() {
        let hours =
            [UnknownHours::Closed, UnknownHours::Open].map(|unknown| town.day(place, None, unknown, MONDAY));
        assert_eq!(hours, [stated, possible], "{value}");
    }
}
