//! The flags of `route` and `nearest` that say which places will do.

use std::fs;

use crate::{Sketch, assert_says, complaint_of, korsp_in, output_of};

fn village() -> Sketch {
    let sketch = Sketch::village();
    let places = "id,vertex,name,keywords,brand,diet:vegan\ncafe-b,b,Bean,cafe,Roastly,\natm-c,c,,atm,,\n\
        both-d,d,Corner,cafe;atm,,yes\nbread-a,a,,bakery,,\n";
    fs::write(sketch.path("places.csv"), places).unwrap();
    output_of(sketch.build_command().args(["--cost-unit", "seconds"]));
    sketch
}

#[test]
fn each_flag_changes_the_places_that_are_chosen() {
    let sketch = village();
    for (arguments, phrases) in [
        ("route -k 1 cafe", &["Bean [cafe-b]: cafe"][..]),
        (
            "route -k 1 cafe --only cafe:diet:vegan=yes",
            &["cafe = cafe; diet:vegan is yes", "Corner [both-d]"],
        ),
        ("route -k 1 cafe --only 1:brand!=roastly", &["brand is not roastly", "Corner [both-d]"]),
        ("route -k 1 keywords:cafe atm --only all:name=corner", &["5 min 00 s  Corner [both-d]: cafe, atm"]),
        ("route -k 1 cafe --avoid nowhere,place:cafe-b", &["Corner [both-d]"]),
        (
            "route -k 1 cafe atm --stop-cost 2m",
            &["Stops  2 min 00 s each", "Route 1: 7 min 00 s", "cafe, atm"],
        ),
        ("route -k 1 cafe atm --stop-cost 10", &["Route 1: 3 min 40 s"]),
        (
            "route at:place:both-d,atm-c",
            &["Need   at both-d or atm-c\n", "Route 1: 3 min 20 s", "Route 2: 5 min 00 s"],
        ),
        ("route at:0,-30.025", &["Route 1: 50 s", "[needs[0].at[0]]: at 0,-30.025"]),
        (
            "route -k 1 at:vertex:c bakery --order at:vertex:c,bakery",
            &["Order  at c, then bakery", "Route 1: 6 min 40 s"],
        ),
        ("route cafe bakery --min-difference 0.6", &["1 route in", "that differ enough"]),
        ("nearest cafe --only !brand", &["has no brand\n\n   5 min 00 s  Corner"]),
        ("nearest at:cafe-b,both-d --avoid cafe-b", &["\n\n   5 min 00 s  Corner"]),
    ] {
        assert_says(
            &output_of(korsp_in(&sketch, arguments).args(["--index", "index", "--from", "a"])),
            phrases,
        );
    }
}

#[test]
fn a_mistake_is_refused_by_its_flag_or_field() {
    let sketch = village();
    for (arguments, phrase) in [
        ("route cafe --only brand=Roastly", "--only \"brand=Roastly\": begin with a need"),
        ("route cafe --only cafe:brand=", "expected KEY=VALUE"),
        ("route cafe --only cafe:brnd", "brand"),
        ("route at:nowhere", "no vertex or place with the id \"nowhere\""),
        ("route cafe --stop-cost long", "--stop-cost"),
        ("route cafe --stop-cost -1", "stop_cost"),
        ("route cafe --min-difference 2", "min_difference"),
    ] {
        assert_says(
            &complaint_of(korsp_in(&sketch, arguments).args(["--index", "index", "--from", "a"])),
            &[phrase],
        );
    }
}
