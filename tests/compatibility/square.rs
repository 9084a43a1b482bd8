//! A few streets from an OpenStreetMap file, by car, with a tiny sentence model whose weights are random.
//!
//! A turn restriction forbids the left turn on the way to `NORTH`. Beside the road lie the cafe `n6`, the
//! bank `n7` and a dentist.

use korsp::api::{FindRoutesRequest, Location, Need};
use serde_json::json;
use tonic::Code;

use crate::{open, routes};

const START: (f64, f64) = (50.0, 6.001);
const NORTH: (f64, f64) = (50.0015, 6.004);

fn errand() -> FindRoutesRequest {
    FindRoutesRequest {
        origin: Some(Location::point(START.0, START.1)),
        needs: vec![Need::any_of(["cafe"]), Need::any_of(["bank"])],
        include_geometry: true,
        ..Default::default()
    }
}

#[test]
fn format_1_keeps_its_turn_restriction_and_its_free_last_stretch() {
    let engine = open("format-1-osm");
    let direct = FindRoutesRequest {
        needs: Vec::new(),
        destination: Some(Location::point(NORTH.0, NORTH.1)),
        ..errand()
    };
    assert_eq!(routes(&engine, &direct)[0].cost.round(), 105.0);

    let route = &routes(&engine, &errand())[0];
    let names: Vec<_> = route.stops.iter().map(|stop| &*stop.place.as_ref().unwrap().name).collect();
    assert_eq!(names, ["Square Bank", "Corner Cup"]);
    assert_eq!(Vec::from_iter(route.legs.iter().map(|leg| leg.cost)), [54.7, 59.7]);
}

#[test]
fn format_1_takes_choices_and_says_what_a_departure_time_takes() {
    let engine = open("format-1-osm");
    let named =
        json!({"keywords": ["cafe"], "conditions": [{"attribute": "name", "values": ["corner cup"]}]});
    let needs = vec![serde_json::from_value(named).unwrap(), Need::any_of(["bank"])];
    assert_eq!(routes(&engine, &FindRoutesRequest { needs, stop_cost: 10.0, ..errand() })[0].cost, 134.4);

    let timed = FindRoutesRequest { departure_time: Some(Default::default()), ..errand() };
    let refusal = engine.find_routes(&timed, |_| std::ops::ControlFlow::Continue(())).unwrap_err();
    assert_eq!((refusal.code(), refusal.field()), (Code::FailedPrecondition, Some("departure_time")));
    assert!(refusal.to_string().contains("build it again"), "{refusal}");
}

#[cfg(feature = "model")]
#[test]
fn format_1_keeps_its_model() {
    use korsp::api::{MatchKeywordsRequest, Matching};

    let accepted = |text: &str| {
        let request = MatchKeywordsRequest {
            text: text.into(),
            matching: Matching::Model.into(),
            ..Default::default()
        };
        let matches = open("format-1-osm").match_keywords(&request).unwrap().accepted;
        Vec::from_iter(matches.iter().map(|found| format!("{} {:.2}", found.keyword, found.similarity)))
    };
    assert_eq!(accepted("dental car"), ["dentist 0.61"]);
    assert_eq!(accepted("query"), [""; 0]);
}
