//! Unknown hours, services and the build's report.

use super::{MONDAY, Town, place, shop, utc};
use crate::hours::UnknownHours::{Closed, Open, Typical};
use crate::network::{Place, PlaceId};

const SUNDAY: &str = "2027-03-07";
const GOOD_FRIDAY: &str = "2027-03-26";

#[test]
fn a_kind_has_built_in_hours_until_enough_of_its_places_say_otherwise() {
    let sunday_with = |stating: usize| {
        let known = (0..stating).map(|_| place("supermarket", "opening_hours=07:00-23:00"));
        let town = Town::in_germany([place("Supermarket", "")].into_iter().chain(known));
        [MONDAY, SUNDAY, GOOD_FRIDAY].map(|date| town.day(0, None, Typical, date))
    };
    assert_eq!(sunday_with(0), ["08:00-20:00", "", ""]);
    assert_eq!(sunday_with(1), ["08:00-20:00", "", ""]);
    assert_eq!(sunday_with(5), ["07:00-23:00", "07:00-23:00", ""], "none of them speaks of holidays");
}

#[test]
fn things_with_no_door_are_always_open_whatever_a_few_of_them_state() {
    let known = (0..20).map(|_| place("parking", "opening_hours=Mo 08:00-09:00"));
    let unknown =
        [place("parking", ""), place("post_box", ""), place("atm", "indoor=yes"), place("zeppelins", "")];
    let town = Town::in_germany(unknown.into_iter().chain(known));
    let sundays = [0, 1, 2, 3, 4].map(|place| town.day(place, None, Typical, SUNDAY));
    assert_eq!(sundays, ["00:00-24:00", "00:00-24:00", "", "", ""]);
}

#[test]
fn only_what_the_data_does_not_state_is_assumed() {
    let town = Town::in_germany([
        shop("Mo 09:00-10:00"),
        shop("ask Anna"),
        shop(""),
        place("pub", "opening_hours=17:00+"),
    ]);
    let assumed = |place| {
        [Typical, Open, Closed].map(|unknown| town.hours.schedule(PlaceId(place), None, unknown).is_assumed)
    };
    assert_eq!([0, 1, 2, 3].map(assumed), [[false; 3], [true; 3], [true; 3], [true, true, false]]);
    assert_eq!([Open, Closed].map(|unknown| town.day(1, None, unknown, MONDAY)), ["00:00-24:00", ""]);
    assert_eq!(town.day(3, None, Typical, MONDAY), "17:00-24:00");
    let is_stated = |from, until| town.hours.is_stated_open(PlaceId(3), None, utc(from)..utc(until));
    assert!(
        is_stated("2027-03-01T16:00", "2027-03-01T16:00")
            && is_stated("2027-03-01T18:00", "2027-03-01T19:00")
    );
    assert!(!is_stated("2027-03-01T18:00", "2027-03-01T19:01"));
}

#[test]
fn equal_hours_share_a_schedule_however_they_are_spelled() {
    let values =
        ["Mo-We 9:00-10:00", "Mo,Tu 09:00-10:00; We 09:00-10:00", "Apr 9:00-10:00", "april 09:00-10:00"];
    let town = Town::in_germany(values.map(shop));
    let [a, b, c, d] = [0, 1, 2, 3].map(|place| town.hours.schedule(PlaceId(place), None, Typical).id);
    assert!(a == b && c == d && a != c);
}

#[test]
fn a_service_may_have_hours_of_its_own() {
    let with = |keywords, tags| place(keywords, &format!("opening_hours=Mo 09:00-16:00|{tags}"));
    let town = Town::in_germany([
        with("bank;atm", "opening_hours:atm=06:00-22:00"),
        with("bank;atm", "atm:opening_hours=05:00-22:00"),
        with("supermarket;atm", "atm:location=outdoor"),
        with("bank;atm", ""),
        with("bank;atm", "atm:indoor=yes"),
        with("supermarket;atm", ""),
        Place { id: "from-a-file".into(), ..with("bank;atm", "") },
        with("kiosk;post office", "opening_hours:post_office=Mo 10:00-11:00"),
    ]);
    let (counter, always) = ("09:00-16:00", "00:00-24:00");
    let cash = [0, 1, 2, 3, 4, 5, 6].map(|place| town.day(place, town.keyword("atm"), Typical, MONDAY));
    assert_eq!(cash, ["06:00-22:00", "05:00-22:00", always, always, counter, counter, counter]);
    assert_eq!(town.day(3, town.keyword("atm"), Closed, MONDAY), counter);
    assert!(town.hours.schedule(PlaceId(3), town.keyword("atm"), Typical).is_assumed);
    assert_eq!(
        [town.keyword("bank"), None].map(|service| town.day(0, service, Typical, MONDAY)),
        [counter; 2]
    );
    assert_eq!(town.day(7, town.keyword("post office"), Typical, MONDAY), "10:00-11:00");
}

#[test]
fn the_report_counts_unreadable_values_and_shows_a_few() {
    let values = ["24/7", "", "ask\u{1b}", "ask\u{1b}", "\"gone\"", "when sunny", "sometimes"];
    let report = Town::in_germany(values.map(shop)).report.to_string();
    let lines: Vec<_> = report.lines().skip(2).map(str::trim).collect();
    let expected = [
        "1 values read",
        "1 places with none, whose hours will be assumed",
        "5 values unreadable and taken for unknown, such as",
        r#""ask\u{1b}" at n2"#,
        r#""\"gone\"" at n4"#,
        r#""when sunny" at n5"#,
    ];
    assert_eq!(lines, expected);
}
