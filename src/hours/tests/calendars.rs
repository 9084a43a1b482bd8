//! Zones, clock changes, holidays and the sun.

use chrono::{Datelike, NaiveDate};

use super::{MONDAY, Town, at, options, shop, utc};
use crate::hours::dates::easter;
use crate::hours::{Options, UnknownHours};

fn stated(town: &Town, place: usize, from: &str, until: &str) -> Vec<(i64, i64)> {
    let spans = town.spans(place, None, UnknownHours::Closed, utc(from)..utc(until));
    spans.iter().map(|span| (span.start, span.end)).collect()
}

#[test]
fn a_skipped_time_is_the_jump_and_a_repeated_one_is_the_first() {
    let town = Town::in_germany(["22:00-02:30", "22:00-04:00", "02:10-02:50"].map(shop));
    let spring = |place| stated(&town, place, "2027-03-27T12:00", "2027-03-28T12:00");
    assert_eq!(spring(0), [(utc("2027-03-27T21:00"), utc("2027-03-28T01:00"))]);
    assert_eq!(spring(1), [(utc("2027-03-27T21:00"), utc("2027-03-28T02:00"))]);
    assert_eq!(spring(2), []);
    let autumn = |place| stated(&town, place, "2027-10-30T12:00", "2027-10-31T12:00");
    assert_eq!(autumn(0), [(utc("2027-10-30T20:00"), utc("2027-10-31T00:30"))]);
    assert_eq!(autumn(1), [(utc("2027-10-30T20:00"), utc("2027-10-31T03:00"))]);
}

#[test]
fn each_side_of_a_border_has_its_own_zone_and_holidays() {
    let hours = || shop("09:00-10:00; PH off");
    let (spain, portugal) = (|| at(38.88, -6.97, hours()), at(38.88, -7.16, hours()));
    let town = Town::new([spain(), portugal, spain(), hours()], Options::default());
    assert_eq!(town.report.time_zone, "Europe/Madrid");
    let days =
        [0, 1, 3].map(|place| [MONDAY, "2027-06-10", "2027-10-12"].map(|date| town.stated(place, date)));
    let spanish = ["09:00-10:00", "09:00-10:00", ""];
    assert_eq!(days, [spanish, ["10:00-11:00", "", "10:00-11:00"], spanish]);
    assert!(town.report.to_string().contains("1 places in Europe/Lisbon, with the holidays of PT"));
}

#[test]
fn holidays_go_on_after_the_listed_years() {
    let days_off = |country: &str, year: i32| {
        let town = Town::new([shop("PH 12:00-13:00")], options("Europe/Berlin", country));
        let dates =
            NaiveDate::from_yo_opt(year, 1).unwrap().iter_days().take_while(|date| date.year() == year);
        let holidays = dates.filter(|date| !town.stated(0, &date.to_string()).is_empty());
        holidays.map(|date| date.to_string()[5..].to_owned()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(days_off("DE", 2027), "01-01 03-26 03-29 05-01 05-06 05-17 10-03 12-25 12-26");
    assert_eq!(days_off("DE", 2285), "01-01 03-20 03-23 04-30 05-01 05-11 10-03 12-25 12-26");
    assert!(days_off("US", 2100).contains("11-25"), "the fourth Thursday of November");
}

#[test]
fn local_holidays_add_to_the_national_ones() {
    let holidays = Some("Nov 01, easter +60 days".to_owned());
    let town =
        Town::new([shop("09:00-10:00; PH off")], Options { holidays, ..options("Europe/Berlin", "DE") });
    let days = ["2027-05-27", "2027-11-01", "2127-11-01", "2027-12-25", "2027-11-02"]
        .map(|date| town.stated(0, date));
    assert_eq!(days, ["", "", "", "", "09:00-10:00"]);
}

#[test]
fn easter_is_right_in_its_earliest_latest_and_exceptional_years() {
    for date in ["1818-03-22", "1943-04-25", "1954-04-18", "1981-04-19", "2027-03-28", "2038-04-25"] {
        let date: NaiveDate = date.parse().unwrap();
        assert_eq!(easter(date.year()), Some(date));
    }
}

#[test]
fn the_sun_rises_and_sets_where_the_place_is() {
    let (berlin, tromso) = (|hours| at(52.5, 13.4, shop(hours)), |hours| at(69.6, 19.0, shop(hours)));
    let places = [
        berlin("sunrise-sunset"),
        berlin("17:00-(sunset-00:30)"),
        berlin("sunset-sunrise"),
        tromso("sunrise-sunset"),
        shop("sunrise-sunset"),
    ];
    let town = Town::in_germany(places);
    let to_ten_minutes = |place, date| {
        let hours = town.stated(place, date);
        hours.split_terminator([' ', '-']).map(|time| &time[..4]).collect::<Vec<_>>().join(" ")
    };
    let days = |place| ["2027-06-21", "2027-12-21"].map(|date| to_ten_minutes(place, date));
    assert_eq!(days(0), ["04:4 21:3", "08:1 15:5"]);
    assert_eq!(days(1), ["17:0 21:0", ""]);
    assert_eq!(days(2), ["00:0 04:4 21:3 24:0", "00:0 08:1 15:5 24:0"]);
    assert_eq!(days(3), ["00:0 24:0", ""]);
    assert_eq!(days(4), ["06:0 18:0", "06:0 18:0"]);
}

#[test]
fn the_sun_keeps_the_local_date_beside_the_date_line() {
    let town = Town::new([at(1.9, -157.4, shop("Mo sunrise-sunset"))], Options::default());
    let [(start, end)] = stated(&town, 0, "2027-02-26T00:00", "2027-03-04T00:00")[..] else { panic!() };
    assert!(utc("2027-02-28T16:00") < start && end < utc("2027-03-01T05:00") && end - start > 11 * 3_600);
}

#[test]
fn the_ends_of_time_have_an_answer() {
    let town = Town::in_germany([
        at(52.5, 13.4, shop("sunrise-sunset; easter,Dec 25 off")),
        shop("08:00-20:00; PH off"),
    ]);
    let week = 7 * 86_400;
    for place in 0..2 {
        for start in [-62_135_596_800, 253_402_300_799 - week] {
            assert!(town.spans(place, None, UnknownHours::Closed, start..start + week).len() >= 5);
        }
        for within in [i64::MIN..i64::MIN + week, i64::MAX - week..i64::MAX] {
            assert_eq!(town.spans(place, None, UnknownHours::Closed, within), []);
        }
    }
}
