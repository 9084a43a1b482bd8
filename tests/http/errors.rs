//! Bad requests get the usual HTTP status, and a JSON body that says what is wrong.

use serde_json::{Value, json};

use crate::calls::errand;
use crate::client::{Http, Reply};
use crate::support::town;

async fn assert_fails(reply: Reply, code: u16, status: &str, words: &str) -> Value {
    let http_status = reply.status;
    let error = reply.json().await["error"].take();
    assert_eq!(
        (http_status, &error["code"], &error["status"]),
        (code, &json!(code), &json!(status)),
        "{error}"
    );
    let message = error["message"].as_str().unwrap();
    assert!(message.contains(words) && message.chars().count() < 600, "{message}");
    error
}

#[tokio::test(flavor = "multi_thread")]
async fn a_bad_field_is_named_as_in_grpc() {
    let http = Http::serve(&town(2));
    for (key, value, code, status, field) in [
        ("k", json!(1_001), 400, "INVALID_ARGUMENT", "k"),
        ("origin", json!({ "point": { "lat": "NaN" } }), 400, "INVALID_ARGUMENT", "origin.point"),
        ("origin", json!({ "place": "Zürich\n" }), 404, "NOT_FOUND", "origin.place"),
        ("needs", json!([{ "text": "qqqq" }]), 404, "NOT_FOUND", "needs[0].text"),
        ("matching", json!("MATCHING_MODEL"), 400, "FAILED_PRECONDITION", "matching"),
    ] {
        let mut request = errand();
        request[key] = value;
        let error = assert_fails(http.post("/v1/routes", request).await, code, status, field).await;
        assert_eq!(error["details"][0]["@type"], "type.googleapis.com/google.rpc.BadRequest");
        assert_eq!(error["details"][0]["fieldViolations"][0]["field"], field);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_body_that_is_not_the_message_is_refused() {
    let http = Http::serve(&town(2));
    for (body, words) in [
        (String::new(), "needs"),
        ("{\n\"k\": 3".to_owned(), "line 2 column 6"),
        (r#"{"orign": {}}"#.to_owned(), "unknown field `orign`"),
        (r#"{"k": -1}"#.to_owned(), "k: is not a number"),
        (r#"{"k": null, "needs": [{"text": 1}]}"#.to_owned(), "needs[0].text: invalid type"),
        ("{} {}".to_owned(), "trailing"),
        (r#"{"k": 1, "k": 2}"#.to_owned(), "duplicate field `k`"),
        (r#"{"algorithm": "FAST"}"#.to_owned(), "ALGORITHM_OPTIMAL"),
        (r#"{"timeLimit": "500ms"}"#.to_owned(), "timeLimit: "),
        (r#"{"timeLimit": "0.00000000000000000001s"}"#.to_owned(), "timeLimit: "),
        (format!("{{\"{}\": 1}}", "é".repeat(100_000)), "unknown field"),
        ("[".repeat(100_000), "not JSON"),
        ("[]".to_owned(), "FindRoutesRequest"),
    ] {
        assert_fails(http.post("/v1/routes", body).await, 400, "INVALID_ARGUMENT", words).await;
    }
    assert_fails(http.post("/v1/routes", " ".repeat((2 << 20) + 1)).await, 413, "OUT_OF_RANGE", "2097152")
        .await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_wrong_path_or_method_is_told_the_right_one() {
    let http = Http::serve(&town(2));
    assert_fails(http.get("/v1/route").await, 404, "NOT_FOUND", "POST /v1/routes").await;
    assert_fails(http.get("/v1/routes").await, 405, "UNIMPLEMENTED", "try POST").await;
    assert_fails(http.post("/v1/index", "").await, 405, "UNIMPLEMENTED", "try GET").await;
    for sides in ["", "south=NaN&west=0&north=1&east=1", "south=2&west=0&north=1&east=1"] {
        assert_fails(http.get(&format!("/explorer/view?{sides}")).await, 400, "INVALID_ARGUMENT", "south")
            .await;
    }
}
