//! One long street in two shards, with no model:
//!
//! - Vertices `v0` to `v139` run east along latitude 50, 0.001 degrees apart from longitude 6.
//! - Each step costs 1.5 eastward and 2.5 westward.
//! - Every vertex `vN` has a cafe `cN`. On `v100` there is also `mall`, with an atm and a pharmacy.

use korsp::Engine;
use korsp::api::{Algorithm, FindRoutesRequest, Location, MatchKeywordsRequest, Matching, Need};

use crate::{open, routes};

fn engines() -> impl Iterator<Item = Engine> {
    ["format-1", "format-2"].into_iter().map(open)
}

#[test]
fn the_nearest_places_come_in_order() {
    let request = FindRoutesRequest {
        origin: Some(Location::vertex("v30")),
        needs: vec![Need::any_of(["cafe"])],
        k: 5,
        ..Default::default()
    };
    for engine in engines() {
        let costs: Vec<_> = routes(&engine, &request).iter().map(|route| route.cost).collect();
        assert_eq!(costs, [0.0, 1.5, 2.5, 3.0, 4.5]);
    }
}

#[test]
fn points_places_and_paths_are_whole_for_both_algorithms() {
    let both = |algorithm| engines().map(move |engine| (engine, algorithm));
    for (engine, algorithm) in [Algorithm::Optimal, Algorithm::KorSp].into_iter().flat_map(both) {
        let request = FindRoutesRequest {
            origin: Some(Location::point(50.0001, 6.002)),
            destination: Some(Location::place("c98")),
            needs: vec![Need::text("get cash"), Need::text("farmacy")],
            algorithm: algorithm.into(),
            use_priorities: true,
            include_geometry: true,
            ..Default::default()
        };
        let [route] = &routes(&engine, &request)[..] else { panic!("only the mall serves these needs") };
        let place = route.stops[0].place.as_ref().unwrap();
        assert_eq!(
            (route.cost, &*place.name, &*place.attributes["floor"]),
            (98.0 * 1.5 + 2.0 * 2.5, "Long Mall", "2")
        );
        assert_eq!(route.legs[1].vertices, ["v100", "v99", "v98"]);
        assert!(!route.legs[1].polyline.is_empty());
    }
}

#[test]
fn every_matching_without_a_model_works() {
    for engine in engines() {
        for matching in [Matching::Exact, Matching::Lexical, Matching::Topics] {
            let request =
                MatchKeywordsRequest { text: "Cafe".into(), matching: matching.into(), ..Default::default() };
            let best = &engine.match_keywords(&request).unwrap().accepted[0];
            assert_eq!((&*best.keyword, best.place_count), ("cafe", 140));
        }
    }
}
