//! Each field of `FindRoutes` does what the proto says of it.

use korsp::api::{self, Outcome};
use korsp::internals::coordinator::decode_polyline;
use serde_json::{Value, json};

use crate::{Served, Sketch, with};

fn errand() -> Value {
    json!({"origin": {"place": "bread-a"}, "needs": [{"text": "CAFE"}, {"keywords": ["nope", "atm", "Atm"]}]})
}

fn point(lat: f64, lon: f64) -> Value {
    json!({"point": {"lat": lat, "lon": lon}})
}

#[tokio::test]
async fn an_answer_tells_how_it_was_understood_and_what_each_stop_serves() {
    let served = Served::start(Sketch::village()).await;
    let answer = served.routes(with(&errand(), json!({"matching": "MATCHING_EXACT"}))).await;
    assert_eq!(answer.told(), ["cafe-b atm-c: 200", "both-d: 300", "atm-c cafe-e: 350"]);
    assert_eq!(answer.summary.outcome(), Outcome::Complete);

    let about =
        served.client.clone().describe_index(api::DescribeIndexRequest {}).await.unwrap().into_inner();
    let need = |keyword, count| {
        let keyword = json!({"keyword": keyword, "similarity": 1.0, "placeCount": count});
        json!({"keywords": [keyword], "placeCount": count})
    };
    assert_eq!(
        json!(answer.interpretation),
        json!({"needs": [need("cafe", 3), need("atm", 2)], "buildId": about.build_id})
    );
    let place = json!({"id": "both-d", "keywords": ["cafe", "atm"], "point": {"lon": -30.0}});
    assert_eq!(json!(answer.routes[1].stops), json!([{"place": place, "needs": [0, 1]}]));
    assert_eq!(json!(answer.routes[1].legs), json!([{"cost": 300.0}]));
    let stats = answer.summary.stats.unwrap();
    assert!(stats.shard_calls >= stats.shard_rounds && stats.shard_rounds > 0 && stats.routes_examined > 0);
}

#[tokio::test]
async fn precedences_and_priorities_order_the_stops() {
    let served = Served::start(Sketch::village()).await;
    let cash_first = json!({"before": 1, "after": 0});
    for change in [json!({"precedences": [cash_first, cash_first]}), json!({"usePriorities": true})] {
        let answer = served.routes(with(&errand(), change)).await;
        assert_eq!(answer.interpretation.precedences, [api::Precedence { before: 1, after: 0 }]);
        assert!(answer.told().contains(&"atm-c cafe-b: 300".to_owned()), "{:?}", answer.told());
    }
    let own_order_wins = json!({"precedences": [{"before": 0, "after": 1}], "usePriorities": true});
    let answer = served.routes(with(&errand(), own_order_wins)).await;
    assert_eq!(answer.interpretation.precedences, [api::Precedence { before: 0, after: 1 }]);
}

#[tokio::test]
async fn max_cost_admits_a_route_of_exactly_that_cost() {
    let served = Served::start(Sketch::village()).await;
    for (most, expected) in [(300.0, 2), (299.99, 1), (0.0, 0), (1e300, 3)] {
        let answer = served.routes(with(&errand(), json!({"maxCost": most}))).await;
        assert_eq!(answer.routes.len(), expected, "within {most}");
        assert!(answer.summary.unreachable_needs.is_empty(), "too dear is not unreachable");
    }
}

#[tokio::test]
async fn a_need_that_cannot_be_reached_is_named_in_an_empty_answer() {
    let served = Served::start(Sketch::village()).await;
    for algorithm in ["ALGORITHM_OPTIMAL", "ALGORITHM_KOR_SP"] {
        let change = json!({"needs": [{"text": "cafe"}, {"text": "surfing"}], "algorithm": algorithm});
        let answer = served.routes(with(&errand(), change)).await;
        assert_eq!((answer.routes.len(), answer.summary.outcome()), (0, Outcome::Exhausted));
        assert_eq!(answer.summary.unreachable_needs, [1], "{algorithm}");
    }
}

#[tokio::test]
async fn kor_sp_never_claims_proof() {
    let served = Served::start(Sketch::village()).await;
    let plain = json!({"origin": {"vertex": "a"}, "destination": {"vertex": "d"}});
    for request in [errand(), plain] {
        let change = json!({"algorithm": "ALGORITHM_KOR_SP", "korSp": {"replaceStops": true}});
        let answer = served.routes(with(&request, change)).await;
        assert!(!answer.routes.is_empty() && answer.routes.iter().all(|route| !route.proven), "{answer:?}");
    }
}

#[tokio::test]
async fn without_needs_the_answer_is_the_shortest_route_even_within_one_street() {
    let served = Served::start(Sketch::village()).await;
    let (low, high) = (point(0.006, -30.0), point(0.008, -30.0));
    let cases = [
        (json!({"vertex": "a"}), json!({"place": "cafe-e"}), Some(350.0)),
        (json!({"vertex": "a"}), json!({"vertex": "a"}), Some(0.0)),
        (json!({"vertex": "a"}), json!({"vertex": "island"}), None),
        (point(0.0, -30.027), point(0.0, -30.023), Some(40.0)),
        (point(0.0, -30.023), point(0.0, -30.027), Some(40.0)),
        (point(0.0, -30.027), high.clone(), Some(310.0)),
        (low.clone(), high.clone(), Some(10.0)),
        (low.clone(), low.clone(), Some(0.0)),
        (high, low, None),
    ];
    for (origin, destination, cost) in cases {
        let request = json!({"origin": origin, "destination": destination, "k": 1, "includeGeometry": true});
        let answer = served.routes(request.clone()).await;
        assert_eq!(answer.routes.first().map(|route| route.cost), cost, "{request}");
        assert!(
            answer.routes.iter().all(|route| route.proven && route.stops.is_empty() && route.legs.len() == 1)
        );
        assert_eq!(
            answer.summary.outcome(),
            if cost.is_some() { Outcome::Complete } else { Outcome::Exhausted }
        );
    }
    let capped = json!({"origin": {"vertex": "a"}, "destination": {"vertex": "b"}, "maxCost": 99});
    assert!(served.routes(capped).await.routes.is_empty());
}

#[tokio::test]
async fn legs_are_drawn_from_the_snapped_origin_through_the_stops_and_back() {
    let served = Served::start(Sketch::village()).await;
    let beside_the_road = point(0.001, -30.025);
    let change = json!({"origin": beside_the_road, "destination": beside_the_road, "includeGeometry": true});
    let answer = served.routes(with(&errand(), change)).await;
    let snap = answer.interpretation.origin.unwrap();
    assert_eq!(snap.point, Some(api::Point { lat: 0.0, lon: -30.025 }));
    assert!((snap.distance_meters - 111.2).abs() < 0.1 && answer.interpretation.destination == Some(snap));

    assert_eq!(answer.routes.iter().map(|route| route.cost).collect::<Vec<_>>(), [300.0, 500.0]);
    for route in &answer.routes {
        let stops = route.stops.iter().map(|stop| stop.place.as_ref().unwrap().point.unwrap().lon);
        let waypoints: Vec<_> = [-30.025].into_iter().chain(stops).chain([-30.025]).collect();
        assert_eq!(route.legs.len(), waypoints.len() - 1);
        for (leg, ends) in route.legs.iter().zip(waypoints.windows(2)) {
            let line = decode_polyline(leg).unwrap();
            assert_eq!([line[0], line[line.len() - 1]], [[ends[0], 0.0], [ends[1], 0.0]]);
            assert!((leg.length_meters.unwrap() / leg.cost - 11.12).abs() < 0.01, "{leg:?}");
        }
    }
}
