//! A bad request gets the right code, and names its field in the message and in a `BadRequest`.

use korsp::api::{self, FindRoutesRequest, Location};
use serde_json::{Value, json};
use tonic::Code::{self, FailedPrecondition, InvalidArgument, NotFound};
use tonic::Status;
use tonic_types::StatusExt;

use crate::{Served, Sketch, message, with};

fn good() -> Value {
    json!({"origin": {"vertex": "a"}, "needs": [{"text": "cafe"}, {"text": "atm"}], "matching": "MATCHING_EXACT"})
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, Status>, code: Code, field: &str, words: &str) {
    let Err(status) = result else { panic!("{field} was accepted, though {words:?} was expected") };
    assert_eq!(status.code(), code, "{status:?}");
    let told = status.message();
    assert!(told.starts_with(&format!("{field}: ")) && told.contains(words), "{told}");
    assert!(told.len() < 1_000 && !told.contains(char::is_control), "{told}");
    assert_eq!(status.get_details_bad_request().unwrap().field_violations[0].field, field);
}

#[tokio::test]
async fn find_routes_refuses_each_bad_field() {
    let served = Served::start(Sketch::village()).await;
    let at = |lat: Value, lon: f64| json!({"origin": {"point": {"lat": lat, "lon": lon}}});
    let need = |need: Value| json!({"needs": [{"text": "cafe"}, need]});
    let order = |pairs: &[(u32, u32)]| json!({"precedences": Vec::from_iter(pairs.iter().map(|(a, b)| json!({"before": a, "after": b})))});
    #[rustfmt::skip]
    let cases = [
        (json!({"origin": null}), InvalidArgument, "origin", "missing"),
        (json!({"destination": {}}), InvalidArgument, "destination", "missing"),
        (json!({"origin": {"vertex": ""}}), InvalidArgument, "origin.vertex", "empty"),
        (json!({"origin": {"vertex": "\u{1b}é".repeat(99_999)}}), NotFound, "origin.vertex", "no vertex"),
        (json!({"destination": {"place": "a"}}), NotFound, "destination.place", "no place"),
        (at(json!(-30.01), 0.0), InvalidArgument, "origin.point", "swap"),
        (at(json!(0.05), -30.03), InvalidArgument, "origin.point", "5000 m"),
        (at(json!(91), 0.0), InvalidArgument, "origin.point", "-90 to 90"),
        (at(json!("NaN"), -30.0), InvalidArgument, "origin.point", "NaN"),
        (json!({"needs": []}), InvalidArgument, "needs", "destination"),
        (json!({"needs": vec![json!({"text": "cafe"}); 17]}), InvalidArgument, "needs", "16"),
        (need(json!({})), InvalidArgument, "needs[1]", "exactly one"),
        (need(json!({"text": "atm", "keywords": ["atm"]})), InvalidArgument, "needs[1]", "exactly one"),
        (need(json!({"text": " \t"})), InvalidArgument, "needs[1].text", "blank"),
        (need(json!({"text": "é".repeat(257)})), InvalidArgument, "needs[1].text", "256"),
        (need(json!({"text": "é".repeat(256)})), NotFound, "needs[1].text", "no keyword"),
        (need(json!({"text": "bakeri"})), NotFound, "needs[1].text", "\"bakery\""),
        (need(json!({"keywords": vec!["atm"; 257]})), InvalidArgument, "needs[1].keywords", "256"),
        (need(json!({"keywords": ["bakeri", "x"]})), NotFound, "needs[1].keywords", "\"bakery\""),
        (json!({"k": 1001}), InvalidArgument, "k", "1000"),
        (order(&[(0, 2)]), InvalidArgument, "precedences[0].after", "no need 2"),
        (order(&[(1, 1)]), InvalidArgument, "precedences[0]", "cycle"),
        (order(&[(0, 1), (1, 0)]), InvalidArgument, "precedences[1]", "\"atm\" before \"cafe\""),
        (order(&[(0, 1); 257]), InvalidArgument, "precedences", "256"),
        (json!({"minSimilarity": 1.01}), InvalidArgument, "min_similarity", "0 to 1"),
        (json!({"minSimilarity": "NaN"}), InvalidArgument, "min_similarity", "NaN"),
        (json!({"maxCost": -1}), InvalidArgument, "max_cost", "0 or more"),
        (json!({"maxCost": "NaN"}), InvalidArgument, "max_cost", "NaN"),
        (json!({"timeLimit": "-1s"}), InvalidArgument, "time_limit", "positive"),
        (json!({"timeLimit": "0s"}), InvalidArgument, "time_limit", "positive"),
        (json!({"matching": "MATCHING_MODEL"}), FailedPrecondition, "matching", "match lexically"),
    ];
    for (change, code, field, words) in cases {
        let request: FindRoutesRequest = message(with(&good(), change));
        assert_refused(served.try_routes(request).await, code, field, words);
    }
    let request = || message::<FindRoutesRequest>(good());
    let refused = served.try_routes(FindRoutesRequest { algorithm: 99, ..request() }).await;
    assert_refused(refused, InvalidArgument, "algorithm", "99");
    let refused = served.try_routes(FindRoutesRequest { matching: -1, ..request() }).await;
    assert_refused(refused, InvalidArgument, "matching", "-1");

    let far_away: FindRoutesRequest = message(with(&good(), at(json!(40), 40.0)));
    assert!(!served.try_routes(far_away).await.unwrap_err().message().contains("swap"));
    let at_every_limit = json!({
        "needs": vec![json!({"keywords": vec!["atm"; 256]}); 16],
        "precedences": vec![json!({"before": 15, "after": 0}); 256],
        "k": 1000,
        "minSimilarity": 1,
        "timeLimit": "315576000000s",
    });
    assert_eq!(served.routes(with(&good(), at_every_limit)).await.told(), ["atm-c: 200", "both-d: 300"]);
}

#[tokio::test]
async fn the_other_calls_refuse_theirs() {
    let served = Served::start(Sketch::new("a,b,1", "p,b,cafe")).await;
    let mut client = served.client.clone();
    let nearest = json!({"origin": {"vertex": "a"}, "need": {"text": "cafe"}});
    for (change, code, field, words) in [
        (json!({"need": null}), InvalidArgument, "need", "missing"),
        (json!({"need": {"text": "zzzzzz"}}), NotFound, "need.text", "zzzzzz"),
        (json!({"k": 1001}), InvalidArgument, "k", "1000"),
        (json!({"origin": {"point": {}}}), FailedPrecondition, "origin.point", "no coordinates"),
    ] {
        let request: api::FindNearestRequest = message(with(&nearest, change));
        assert_refused(client.find_nearest(request).await, code, field, words);
    }

    let (a, unknown) = (Location::vertex("a"), Location::vertex("z"));
    for (sources, targets, code, field, words) in [
        (vec![a.clone(); 5_001], vec![], InvalidArgument, "sources", "5000"),
        (vec![], vec![a.clone(); 5_001], InvalidArgument, "targets", "5000"),
        (vec![a.clone()], vec![a, unknown], NotFound, "targets[1].vertex", "\"z\""),
    ] {
        let refused = client.compute_distances(api::ComputeDistancesRequest { sources, targets }).await;
        assert_refused(refused, code, field, words);
    }

    assert_refused(
        client.match_keywords(api::MatchKeywordsRequest::default()).await,
        InvalidArgument,
        "text",
        "blank",
    );
}
