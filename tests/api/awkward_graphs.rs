//! Cases that trip other engines.

use korsp::api::Outcome;
use serde_json::json;

use crate::{Served, Sketch, with};

#[tokio::test]
async fn a_cafe_down_a_one_way_dead_end_ends_an_open_route_but_never_a_round_trip() {
    let sketch = Sketch::new("home,trap,1 home,x,5 x,home,5 x,y,2 y,x,2", "trap,trap,cafe x,x,cafe y,y,cafe");
    let served = Served::start(sketch).await;
    let open = json!({"origin": {"vertex": "home"}, "needs": [{"text": "cafe"}]});
    assert_eq!(served.routes(open.clone()).await.told(), ["trap: 1", "x: 5", "y: 7"]);

    let round_trip = served.routes(with(&open, json!({"destination": {"vertex": "home"}}))).await;
    assert_eq!(round_trip.told(), ["x: 10", "y: 14"]);
    assert_eq!(round_trip.summary.outcome(), Outcome::Exhausted);
    assert!(round_trip.summary.unreachable_needs.is_empty());
}

#[tokio::test]
async fn three_edges_of_two_billion_add_up_exactly() {
    let sketch = Sketch::new("a,b,2000000000 b,c,2000000000 c,d,2000000000", "far,d,cafe");
    let served = Served::start(sketch).await;
    let answer = served.routes(json!({"origin": {"vertex": "a"}, "needs": [{"text": "cafe"}]})).await;
    assert_eq!(answer.told(), ["far: 6000000000"]);
}

#[tokio::test]
async fn huge_costs_that_cannot_be_held_exactly_are_scaled_with_a_warning() {
    let sketch = Sketch::new("a,b,2000000001 b,c,2000000002 c,d,2000000003", "far,d,cafe");
    let log = String::from_utf8(sketch.build_command().output().unwrap().stderr).unwrap();
    assert!(log.contains("warning") && log.contains("round"), "{log}");
    let served = Served::start(sketch).await;
    let answer = served.routes(json!({"origin": {"vertex": "a"}, "needs": [{"text": "cafe"}]})).await;
    assert!((answer.routes[0].cost / 6_000_000_006.0 - 1.0).abs() < 1e-6, "{answer:?}");
}

#[tokio::test]
async fn a_path_across_zero_cost_edges_and_a_self_loop_unpacks() {
    let sketch = Sketch::new("a,b,0 b,a,0 b,b,0 b,c,0 c,b,0 c,c,3 c,d,4 d,e,0 e,d,0", "end,e,cafe");
    let served = Served::start(sketch).await;
    let request = json!({"origin": {"vertex": "a"}, "needs": [{"text": "cafe"}], "includeGeometry": true});
    let answer = served.routes(request).await;
    assert_eq!(answer.told(), ["end: 4"]);
    let leg = &answer.routes[0].legs[0];
    assert_eq!(leg.vertices, ["a", "b", "c", "d", "e"]);
    assert_eq!((leg.length_meters, leg.polyline.as_str()), (None, ""), "the data has no coordinates");
}

#[tokio::test]
async fn two_cafes_and_two_cash_machines_give_exactly_four_routes() {
    let edges = "o,a,1 a,o,1 o,b,2 b,o,2 o,c,10 c,o,10 o,d,20 d,o,20";
    let served = Served::start(Sketch::new(edges, "c1,a,cafe c2,b,cafe m1,c,atm m2,d,atm")).await;
    let request = json!({"origin": {"vertex": "o"}, "needs": [{"text": "cafe"}, {"text": "atm"}], "k": 20});
    let answer = served.routes(request.clone()).await;
    assert_eq!(answer.told(), ["c1 m1: 12", "c2 m1: 14", "c1 m2: 22", "c2 m2: 24"]);
    assert!(answer.routes.iter().all(|route| route.proven));
    assert_eq!(answer.summary.outcome(), Outcome::Exhausted);
    assert_eq!(served.routes(with(&request, json!({"k": 4}))).await.summary.outcome(), Outcome::Complete);
}
