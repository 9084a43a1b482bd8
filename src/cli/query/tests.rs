use super::Where;
use super::choices::condition;
use super::need::locations;
use super::wording::{self, cost};
use crate::api;

#[test]
fn reads_every_way_of_writing_a_location() {
    let cases = [
        ("-33.9, 151.2", Where::Known(api::Location::point(-33.9, 151.2))),
        ("vertex:1,2", Where::Known(api::Location::vertex("1,2"))),
        ("place:shop:7", Where::Known(api::Location::place("shop:7"))),
        ("shop:7", Where::Id("shop:7".into())),
        ("50,77,6,08", Where::Id("50,77,6,08".into())),
        ("-12", Where::Id("-12".into())),
    ];
    for (text, expected) in cases {
        assert_eq!(text.parse(), Ok(expected));
    }
}

#[test]
fn rounding_seconds_carries_into_minutes_and_hours() {
    let told = [0.0, 59.9, 119.6, 3_599.5].map(|seconds| cost(seconds, "seconds"));
    assert_eq!(told, ["0 s", "59.9 s", "2 min 00 s", "1 h 00 min 00 s"]);
    assert_eq!([cost(0.3, ""), cost(6e9, "metres")], ["0.3", "6000000000 metres"]);
}

#[test]
fn two_numbers_in_a_list_of_locations_are_a_point() {
    let (point, place) = (
        |lat, lon| Where::Known(api::Location::point(lat, lon)),
        |id| Where::Known(api::Location::place(id)),
    );
    assert_eq!(
        locations("place:a,50.5,-6, 1,2,7"),
        [place("a"), point(50.5, -6.0), point(1.0, 2.0), Where::Id("7".into())]
    );
    assert_eq!(locations("place:a,b;12;13;"), [place("a,b"), Where::Id("12".into()), Where::Id("13".into())]);
}

#[test]
fn conditions_are_told_as_they_were_meant() {
    let told = ["diet:vegan=yes, only", "brand!=Aldi,Lidl", "wheelchair", "!fee", "name=Aldi", "name!=Aldi"];
    let expected = [
        "diet:vegan is yes or only",
        "brand is not Aldi or Lidl",
        "has wheelchair",
        "has no fee",
        "named Aldi",
        "not named Aldi",
    ];
    assert_eq!(told.map(|text| wording::condition(&condition(text))), expected);
}
