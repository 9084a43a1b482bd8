//! Two streets in Luxembourg from an OpenStreetMap file, by car, with a tiny sentence model whose weights are
//! random.
//!
//! High Street runs east from `START`, past Day Pharmacy (weekdays until 18:00, not on holidays), a dentist
//! with no hours, and Night Pharmacy (always open, step-free). A Larkspur supermarket has its door on North Lane.

use korsp::api::{FindRoutesRequest, SearchNamesRequest, Stop};
use serde_json::{Value, json};

use crate::{open, routes};

const FIXTURE: &str = "format-2-osm";
const START: (f64, f64) = (50.0, 6.0);

fn best_stop(need: &str, departure_time: Value) -> Stop {
    let request: FindRoutesRequest = serde_json::from_value(json!({
        "origin": {"point": {"lat": START.0, "lon": START.1}},
        "needs": [{"text": need}],
        "departureTime": departure_time,
        "includeGeometry": true,
    }))
    .unwrap();
    routes(&open(FIXTURE), &request).remove(0).stops.remove(0)
}

fn name_of(stop: Stop) -> String {
    stop.place.unwrap().name
}

#[test]
fn format_2_keeps_its_hours_zone_and_holidays() {
    let pharmacy_at = |time: &str| name_of(best_stop("pharmacy", time.into()));
    assert_eq!(pharmacy_at("2027-06-22T17:50:00+02:00"), "Day Pharmacy");
    assert_eq!(pharmacy_at("2027-06-22T18:00:00+02:00"), "Night Pharmacy");
    // Luxembourg's national day.
    assert_eq!(pharmacy_at("2027-06-23T17:50:00+02:00"), "Night Pharmacy");
    assert!(best_stop("dentist", "2027-06-22T10:00:00+02:00".into()).hours_assumed);
}

#[test]
fn format_2_keeps_its_phrases_names_and_qualifiers() {
    let place_for = |need| name_of(best_stop(need, Value::Null));
    assert_eq!(place_for("diapers"), "Larkspur Market");
    assert_eq!(place_for("larkspur"), "Larkspur Market");
    assert_eq!(place_for("wheelchair accessible pharmacy"), "Night Pharmacy");
    assert_eq!(place_for("Zahnarzt"), "Village Dentist");
}

#[test]
fn format_2_keeps_its_doors_and_street_names() {
    let access = best_stop("supermarket", Value::Null).access.unwrap().point.unwrap();
    assert!((access.lat - 50.002).abs() < 1e-5 && (access.lon - 6.004).abs() < 1e-5, "{access:?}");

    let request = SearchNamesRequest { text: "north la".into(), ..Default::default() };
    assert_eq!(open(FIXTURE).search_names(&request).unwrap().matches[0].name, "North Lane");
}

#[cfg(feature = "model")]
#[test]
fn format_2_keeps_its_model() {
    use korsp::api::{MatchKeywordsRequest, Matching};

    let request = MatchKeywordsRequest {
        text: "dental query".into(),
        matching: Matching::Model.into(),
        ..Default::default()
    };
    let response = open(FIXTURE).match_keywords(&request).unwrap();
    let best = response.accepted.iter().chain(&response.rejected).next().unwrap();
    assert_eq!(format!("{} {:.2}", best.keyword, best.similarity), "pharmacy 0.96");
}
