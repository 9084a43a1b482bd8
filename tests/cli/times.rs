//! Building an index with opening hours, and asking it at a time of day.

use std::fs;

use serde_json::Value;

use crate::{Sketch, assert_says, complaint_of, korsp_in, output_of};

const BUILD_FLAGS: [&str; 6] = ["--cost-unit", "seconds", "--time-zone", "europe/berlin", "--country", "de"];

fn unbuilt_village() -> Sketch {
    let sketch = Sketch::village();
    let places = "id,vertex,keywords,opening_hours\nschool,b,school,24/7\nshop,c,supermarket,ask inside\n\
        drugs,d,pharmacy,Mo-Fr 08:00-18:00; PH off\n";
    fs::write(sketch.path("places.csv"), places).unwrap();
    sketch
}

fn village() -> Sketch {
    let sketch = unbuilt_village();
    output_of(sketch.build_command().args(BUILD_FLAGS));
    sketch
}

fn ask(sketch: &Sketch, arguments: &str) -> std::process::Command {
    korsp_in(sketch, &format!("{arguments} --index index --from a"))
}

#[test]
fn a_build_tells_what_it_made_of_the_hours() {
    let sketch = unbuilt_village();
    let summary = output_of(sketch.build_command().args(BUILD_FLAGS));
    assert_says(
        &summary,
        &["3 places in Europe/Berlin, with the holidays of DE", "2 values read", "\"ask inside\" at shop"],
    );
    assert_says(&output_of(&mut korsp_in(&sketch, "info --index index")), &["Time zone    Europe/Berlin"]);
    for (flag, value) in
        [("--time-zone", "Mars/Olympus"), ("--country", "Germany"), ("--holidays", "Mo 10:00-12:00")]
    {
        assert_says(&complaint_of(sketch.build_command().args([flag, value])), &[flag, "expected"]);
    }
}

#[test]
fn a_timed_route_is_told_by_the_clock() {
    let arguments = "route --round-trip --leave 2027-03-01T17:40 --arrive-by 19:00 -k 1 at:school supermarket pharmacy \
        --window at:school:18:10-18:15 --duration supermarket:10m --duration 3:5m";
    let text = output_of(&mut ask(&village(), arguments));
    let expected = "\
From   vertex a
To     the start again
Leave  Mon 1 Mar 2027, 17:40 (Europe/Berlin)
Arrive by 19:00
Need   at school; begins 18:10 to 18:15
Need   supermarket = supermarket; takes 10 min
Need   pharmacy = pharmacy; takes 5 min

Route 1: 31 min 40 s, ends 18:11, with 7 min of waiting (proven)
";
    assert!(text.starts_with(expected), "{text}");
    let school = "  school [school]: at school 18:10 (wait 7 min)\n   1 min 40 s  18:11  the end";
    assert_says(&text, &[school, "(closes 18:00)", "(closes 20:00, hours assumed)"]);
}

#[test]
fn what_is_closed_is_waited_for_or_named() {
    let sketch = village();
    for (arguments, phrase) in [
        (
            "route pharmacy --leave 2027-03-01T19:00",
            "19:05  pharmacy [drugs]: pharmacy Tue 08:00 (wait 12 h 55 min, ",
        ),
        (
            "route pharmacy school --leave 2027-03-26T09:00",
            "within 24 hours: every place is closed, or too far to visit in time, for: pharmacy.",
        ),
        ("route supermarket --leave 2027-03-01T12:00 --unknown-hours closed", "for: supermarket."),
        (
            "route pharmacy school --leave 2027-03-01T12:00 --duration all:20m --arrive-by 12:30",
            "by 12:30: the visits do not all fit.",
        ),
        ("route school --leave now", "Route 1: 1 min 40 s"),
        ("route school --duration 1:20s", "Route 1: 2 min 00 s"),
        (
            "nearest pharmacy --leave 2027-03-01T17:50",
            "5 min 00 s  17:55  pharmacy [drugs] (Mo-Fr 08:00-18:00; PH off)",
        ),
        ("nearest at:shop --leave 2027-03-01T12:00", "supermarket [shop] (ask inside)"),
        ("nearest pharmacy --leave 2027-03-01T17:50 --duration 6m", "is open on arrival."),
    ] {
        assert_says(&output_of(&mut ask(&sketch, arguments)), &[phrase]);
    }
}

#[test]
fn geojson_has_the_times_of_each_stop() {
    let text = output_of(&mut ask(&village(), "route pharmacy --leave 2027-03-01T07:00 --format geojson"));
    let features = &serde_json::from_str::<Value>(&text).unwrap()["features"];
    assert_eq!(features[0]["properties"]["wait_seconds"], 3_300.0);
    let time = |name: &str| features[1]["properties"][name].as_str().unwrap()[11..16].to_owned();
    assert_eq!(["arrival_time", "start_time", "closing_time"].map(time), ["06:05", "07:00", "17:00"]);
}

#[test]
fn a_time_that_cannot_be_used_is_refused_by_its_flag() {
    let sketch = village();
    for (arguments, phrase) in [
        ("--leave teatime", "expected now, 17:40"),
        ("--leave 9999-12-31T23:59", "--leave"),
        (
            "--leave 2027-03-01T12:00 --arrive-by 2027-03-01T11:00",
            "--arrive-by: that is before the departure",
        ),
        ("--leave 2027-03-01T12:00 --arrive-by 2028-03-01T11:00", "over 7 days"),
        ("--arrive-by 12:00 --max-cost 5", "--max-cost"),
        ("--duration 20m", "begin with a need"),
        ("--duration school:20", "such as 20m"),
        ("--duration school:25h", "needs[0].duration"),
        ("--window school:soon", "--window \"school:soon\": expected"),
    ] {
        assert_says(&complaint_of(&mut ask(&sketch, &format!("route school {arguments}"))), &[phrase]);
    }
    output_of(&mut sketch.build_command());
    assert_says(&complaint_of(&mut ask(&sketch, "route school --leave now")), &["--cost-unit"]);
    fs::remove_file(sketch.path("nodes.csv")).unwrap();
    output_of(sketch.build_command().args(["--cost-unit", "s"]));
    assert_says(&complaint_of(&mut ask(&sketch, "nearest school --leave now")), &["--time-zone"]);
}
