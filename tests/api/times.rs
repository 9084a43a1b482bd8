//! Errands with a departure time.

use korsp::api::{FindNearestRequest, FindRoutesRequest};
use serde_json::{Value, json};
use tonic::Code::{FailedPrecondition, InvalidArgument};

use crate::refusals::assert_refused;
use crate::{Served, Sketch, message, places, with};

fn village() -> Sketch {
    Sketch::village().in_seconds().with_places(
        "id,vertex,keywords,opening_hours\n\
         shop-b,b,supermarket,Mo-Sa 08:00-20:00\n\
         early-a,a,pharmacy,Mo-Fr 08:00-17:00\n\
         late-d,d,pharmacy,Mo-Fr 08:00-18:00\n\
         unmapped-c,c,bakery,\n",
    )
}

/// 1 March 2027 is a Monday.
fn monday(time: &str) -> String {
    format!("2027-03-01T{time}+00:00")
}

fn evening_errand() -> Value {
    json!({
        "origin": {"vertex": "a"},
        "departureTime": monday("17:40:00"),
        "needs": [{"keywords": ["supermarket"], "duration": "1200s"}, {"keywords": ["pharmacy"], "duration": "300s"}],
    })
}

#[tokio::test]
async fn a_closing_time_decides_the_place_and_the_order() {
    let answer = Served::start(village()).await.routes(evening_errand()).await;
    // The nearer pharmacy has shut, and is the second choice only by waiting for the morning.
    assert_eq!(answer.told(), ["late-d shop-b: 2000", "shop-b early-a: 51900"]);
    let route = serde_json::to_value(&answer.routes[0]).unwrap();
    let pharmacy = &route["stops"][0];
    assert_eq!(pharmacy["arrivalTime"], monday("17:45:00"));
    assert_eq!(pharmacy["visits"][0]["endTime"], monday("17:50:00"));
    assert_eq!(pharmacy["closingTime"], monday("18:00:00"));
    assert_eq!(route["arrivalTime"], monday("18:13:20"));
}

#[tokio::test]
async fn the_traveller_waits_for_an_appointment() {
    let appointment = json!({"at": [{"vertex": "c"}], "earliestStart": monday("18:00:00")});
    let request = with(&evening_errand(), json!({"needs": [appointment], "stopCost": 60}));
    let route = &Served::start(village()).await.routes(request).await.routes[0];
    assert_eq!((route.cost, route.wait.unwrap().seconds), (1_200.0, 1_200 - 200 - 60));
}

#[tokio::test]
async fn with_no_route_the_closed_need_is_named() {
    let served = Served::start(village()).await;
    let late = with(&evening_errand(), json!({"departureTime": monday("18:30:00"), "maxCost": 7_200}));
    let answer = served.routes(late.clone()).await;
    assert_eq!((answer.routes.len(), &answer.summary.closed_needs[..]), (0, &[1][..]));
    let until_tomorrow = served.routes(with(&late, json!({"maxCost": null}))).await;
    assert_eq!(places(&until_tomorrow.routes[0]), ["shop-b", "early-a"]);
}

#[tokio::test]
async fn unknown_hours_are_assumed_and_said_to_be() {
    let served = Served::start(village()).await;
    let bread = async |time: &str, unknown: &str| {
        let change =
            json!({"needs": [{"keywords": ["bakery"]}], "departureTime": monday(time), "maxCost": 3_600});
        let routes = served
            .routes(with(&with(&evening_errand(), change), json!({"unknownHours": unknown})))
            .await
            .routes;
        routes.first().map(|route| route.stops[0].hours_assumed)
    };
    assert_eq!(bread("10:00:00", "UNKNOWN_HOURS_TYPICAL").await, Some(true));
    assert_eq!(bread("01:00:00", "UNKNOWN_HOURS_TYPICAL").await, None);
    assert_eq!(bread("01:00:00", "UNKNOWN_HOURS_OPEN").await, Some(true));
    assert_eq!(bread("10:00:00", "UNKNOWN_HOURS_CLOSED").await, None);
}

#[tokio::test]
async fn the_nearest_places_are_those_open_on_arrival() {
    let served = Served::start(village()).await;
    let open = async |time: &str| {
        let request = json!({"origin": {"vertex": "a"}, "need": {"keywords": ["pharmacy"]}, "departureTime": monday(time)});
        let found = served.client.clone().find_nearest(message::<FindNearestRequest>(request)).await.unwrap();
        Vec::from_iter(found.into_inner().neighbors.into_iter().map(|near| near.place.unwrap().id))
    };
    assert_eq!(open("12:00:00").await, ["early-a", "late-d"]);
    assert_eq!(open("07:56:00").await, ["late-d"]);
    assert_eq!(open("17:56:00").await, [""; 0]);
}

#[tokio::test]
async fn times_at_the_ends_of_the_calendar_get_an_answer() {
    let served = Served::start(village()).await;
    for departure in ["0001-01-01T00:00:00Z", "1969-12-31T23:59:59.999Z", "9999-12-01T12:00:00Z"] {
        let need = json!({"at": [{"vertex": "b"}], "latestStart": "9999-12-31T23:59:59Z", "earliestStart": "0001-01-01T00:00:00Z"});
        let needs = json!([need, {"keywords": ["supermarket"]}]);
        let answer =
            served.routes(with(&evening_errand(), json!({"departureTime": departure, "needs": needs}))).await;
        assert!(answer.routes.len() == 1 || answer.summary.closed_needs == [1], "{answer:?}");
    }
}

#[tokio::test]
async fn each_bad_time_is_refused_by_name() {
    let served = Served::start(village()).await;
    let need = |timing: Value| json!({"needs": [with(&json!({"keywords": ["bakery"]}), timing)]});
    let backwards = json!({"earliestStart": monday("19:00:00"), "latestStart": monday("18:00:00")});
    let cases = [
        (json!({"departureTime": "9999-12-31T00:00:00Z"}), "departure_time", "9999"),
        (json!({"departureTime": null}), "needs[0].duration", "departure_time"),
        (json!({"algorithm": "ALGORITHM_KOR_SP"}), "departure_time", "KOR_SP"),
        (json!({"maxCost": 604_801}), "max_cost", "604800"),
        (json!({"stopCost": "NaN"}), "stop_cost", "NaN"),
        (need(json!({"duration": "-1s"})), "needs[0].duration", "24 hours"),
        (need(json!({"duration": "315576000000s"})), "needs[0].duration", "24 hours"),
        (need(backwards), "needs[0].latest_start", "before"),
    ];
    for (change, field, words) in cases {
        let request: FindRoutesRequest = message(with(&evening_errand(), change));
        assert_refused(served.try_routes(request).await, InvalidArgument, field, words);
    }
    let request: FindRoutesRequest = message(with(&evening_errand(), need(json!({"keywords": ["cafe"]}))));
    let without_times = Served::start(Sketch::village()).await.try_routes(request).await;
    assert_refused(without_times, FailedPrecondition, "departure_time", "--cost-unit");
}
