//! Saying which places will do, and asking for routes that differ.

use korsp::api::{FindNearestRequest, FindRoutesRequest};
use serde_json::{Value, json};
use tonic::Code::{InvalidArgument, NotFound};

use crate::refusals::assert_refused;
use crate::{Served, Sketch, message, with};

fn village() -> Sketch {
    Sketch::village().with_places(
        "id,vertex,keywords,name,wheelchair\n\
         cafe-a,a,cafe,Bean There,no\n\
         cafe-b,b,cafe,Corner Cup,yes\n\
         atm-b,b,atm,,\n\
         atm-c,c,atm,,yes\n\
         both-d,d,cafe;atm,Station,limited\n",
    )
}

fn from_a(needs: Value) -> Value {
    json!({"origin": {"vertex": "a"}, "needs": needs, "k": 10})
}

fn point(lat: f64, lon: f64) -> Value {
    json!({"point": {"lat": lat, "lon": lon}})
}

#[tokio::test]
async fn named_places_conditions_and_avoided_places_narrow_a_need_for_both_algorithms() {
    let served = Served::start(village()).await;
    for algorithm in ["ALGORITHM_OPTIMAL", "ALGORITHM_KOR_SP"] {
        let told = async |need: Value, avoided: &[&str]| {
            let request =
                with(&from_a(json!([need])), json!({"algorithm": algorithm, "avoidPlaces": avoided}));
            served.routes(request).await.told()
        };
        let cafe = |condition: Value| json!({"keywords": ["cafe"], "conditions": [condition]});
        let named = json!({"at": [{"place": "both-d"}, {"vertex": "c"}]});
        assert_eq!(told(named, &[]).await, ["needs[0].at[1]: 200", "both-d: 300"]);
        let step_free = cafe(json!({"attribute": "wheelchair", "values": ["YES", "limited"]}));
        assert_eq!(told(step_free.clone(), &[]).await, ["cafe-b: 100", "both-d: 300"]);
        assert_eq!(told(step_free, &["cafe-b", "no such place"]).await, ["both-d: 300"]);
        let not_that_one = cafe(json!({"attribute": "name", "values": ["corner cup"], "negate": true}));
        assert_eq!(told(not_that_one, &[]).await, ["cafe-a: 0", "both-d: 300"]);
    }
    let nearest =
        json!({"origin": {"vertex": "a"}, "need": {"keywords": ["atm"]}, "avoidPlaces": ["atm-b"], "k": 1});
    let found = served.client.clone().find_nearest(message::<FindNearestRequest>(nearest)).await.unwrap();
    assert_eq!(found.get_ref().neighbors[0].place.as_ref().unwrap().id, "atm-c");
}

#[tokio::test]
async fn a_named_place_serves_other_needs_too() {
    let served = Served::start(village()).await;
    let answer = served.routes(from_a(json!([{"at": [{"place": "both-d"}]}, {"keywords": ["atm"]}]))).await;
    assert_eq!(answer.told(), ["both-d: 300"]);
}

#[tokio::test]
async fn parking_once_beats_parking_twice_and_alternatives_can_be_made_to_differ() {
    let served = Served::start(village()).await;
    let errand = from_a(json!([{"keywords": ["cafe"]}, {"keywords": ["atm"]}]));
    let parked = served.routes(with(&errand, json!({"stopCost": 250, "k": 1}))).await;
    assert_eq!(parked.told(), ["both-d: 550"]);
    let varied = served.routes(with(&errand, json!({"minDifference": 1, "avoidPlaces": ["cafe-a"]}))).await;
    assert_eq!(Vec::from_iter(varied.routes.iter().map(|route| route.cost)), [100.0, 300.0]);
}

#[tokio::test]
async fn points_in_mid_street_are_passed_in_the_order_that_the_street_allows() {
    let served = Served::start(Sketch::village()).await;
    let through = async |first: Value, second: Value| {
        let request = json!({
            "origin": {"vertex": "a"},
            "needs": [{"at": [first]}, {"at": [second]}],
            "precedences": [{"before": 0, "after": 1}],
            "includeGeometry": true,
        });
        let routes = served.routes(request).await.routes;
        routes.first().map(|route| Vec::from_iter(route.legs.iter().map(|leg| leg.cost.round())))
    };
    // Both lie between a and b, so the way back from the farther passes no vertex.
    assert_eq!(through(point(0.0, -30.022), point(0.0, -30.027)).await, Some(vec![80.0, 50.0]));
    // These two lie on the one-way street from d to e, too far from d to be moved out of that dead end.
    assert_eq!(through(point(0.006, -30.0), point(0.008, -30.0)).await, Some(vec![330.0, 10.0]));
    assert_eq!(through(point(0.008, -30.0), point(0.006, -30.0)).await, None);
}

#[tokio::test]
async fn each_bad_choice_is_refused_by_name() {
    let served = Served::start(village()).await;
    let need = |need: Value| json!({"needs": [need]});
    let cafe = |condition: Value| need(json!({"keywords": ["cafe"], "conditions": [condition]}));
    #[rustfmt::skip]
    let cases = [
        (need(json!({"at": vec![json!({"vertex": "a"}); 1_001]})), InvalidArgument, "needs[0].at", "1000"),
        (need(json!({"at": [{"vertex": "a"}, {"place": "z"}]})), NotFound, "needs[0].at[1].place", "no place"),
        (need(json!({"at": [{"vertex": "a"}], "text": "cafe"})), InvalidArgument, "needs[0]", "exactly one"),
        (cafe(json!({"attribute": "weelchair"})), NotFound, "needs[0].conditions[0]", "\"wheelchair\""),
        (json!({"stopCost": -1}), InvalidArgument, "stop_cost", "-1"),
        (json!({"stopCost": 1e30}), InvalidArgument, "stop_cost", "1e30"),
        (json!({"minDifference": 1.5}), InvalidArgument, "min_difference", "0 to 1"),
        (json!({"minDifference": 0.5, "algorithm": "ALGORITHM_KOR_SP"}), InvalidArgument, "min_difference", "KOR_SP"),
    ];
    for (change, code, field, words) in cases {
        let request: FindRoutesRequest = message(with(&from_a(json!([{"keywords": ["cafe"]}])), change));
        assert_refused(served.try_routes(request).await, code, field, words);
    }
}
