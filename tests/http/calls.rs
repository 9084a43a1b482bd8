//! Each RPC answers over HTTP as it does over gRPC.

use futures_util::TryStreamExt;
use korsp::api;
use korsp::internals::network::{Edge, Network, VertexId};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::client::Http;
use crate::support::{Launch, Process, free_address, shared_index, start_shards, town};

pub fn errand() -> Value {
    json!({
        "origin": { "place": "station" },
        "needs": [{ "text": "atm" }, { "text": "bakery" }],
        "includeGeometry": true,
    })
}

fn message<T: DeserializeOwned>(json: &Value) -> T {
    serde_json::from_value(json.clone()).unwrap()
}

/// A cluster whose shards are frozen, so that a search is sure to be still running.
async fn frozen_cluster() -> (Http, Vec<Process>) {
    let index = town(2);
    let shards = start_shards(&index);
    let patient = ["--replica-timeout", "60s", "--default-time-limit", "30s"];
    let http = Http::start(Launch::coordinator(&index.path, &shards).args(patient));
    // This caches the origin's label, which a call fetches before it sends anything.
    http.post("/v1/routes", errand()).await.lines().await;
    shards.iter().for_each(|shard| shard.signal("STOP"));
    (http, shards)
}

#[tokio::test(flavor = "multi_thread")]
async fn every_call_gives_what_grpc_gives() {
    let http = Http::serve(&town(2));
    let mut grpc = http.server.client().await;

    let reply = http.post("/v1/routes", errand()).await;
    assert_eq!(
        (reply.status, &reply.headers["content-type"]),
        (200, &"application/x-ndjson".parse().unwrap())
    );
    let lines = reply.lines().await;
    let events = grpc.find_routes(message::<api::FindRoutesRequest>(&errand())).await.unwrap();
    let events: Vec<_> = events.into_inner().try_collect().await.unwrap();
    assert_eq!(lines[..4].iter().map(message).collect::<Vec<api::FindRoutesResponse>>(), events[..4]);
    assert_eq!((lines.len(), &lines[4]["summary"]["outcome"]), (5, &json!("OUTCOME_COMPLETE")));

    // The mapping also takes the fields as the proto file spells them.
    let request = json!({ "origin": { "place": "mall" }, "need": { "text": "cafe" }, "min_similarity": 0.9 });
    let nearest = grpc.find_nearest(message::<api::FindNearestRequest>(&request)).await.unwrap().into_inner();
    assert_eq!(nearest.neighbors.len(), 10);
    assert_eq!(nearest, message(&http.post("/v1/nearest", request).await.json().await));

    let request = json!({ "text": "farmacy" });
    let matches =
        grpc.match_keywords(message::<api::MatchKeywordsRequest>(&request)).await.unwrap().into_inner();
    assert_eq!(matches.accepted[0].keyword, "pharmacy");
    assert_eq!(matches, message(&http.post("/v1/matches", request).await.json().await));

    let index = grpc.describe_index(api::DescribeIndexRequest {}).await.unwrap().into_inner();
    assert_eq!(index.profile, "car");
    assert_eq!(index, message(&http.get("/v1/index").await.json().await));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_stream_can_come_as_one_document() {
    let http = Http::serve(&town(2));
    let lines = http.post("/v1/routes?stream=true", errand()).await.lines().await;
    let reply = http.post("/v1/routes?stream=false", errand()).await;
    assert_eq!(reply.headers["content-type"], "application/json");
    let whole = reply.json().await;
    assert_eq!(whole["interpretation"], lines[0]["interpretation"]);
    assert_eq!(whole["routes"], Value::from_iter(lines[1..4].iter().map(|line| line["route"].clone())));
    assert_eq!(whole["summary"]["outcome"], "OUTCOME_COMPLETE");
    assert_eq!(http.post("/v1/routes?stream=no", errand()).await.status, 400);
}

#[tokio::test(flavor = "multi_thread")]
async fn what_is_found_by_name_can_be_set_out_from() {
    let http = Http::serve(&town(2));
    for (text, name, kind) in [
        ("kingfisher m", "Kingfisher Mall", "NAME_KIND_PLACE"),
        ("north qu", "North Quay", "NAME_KIND_STREET"),
        ("7 north qu", "North Quay 7", "NAME_KIND_ADDRESS"),
        ("old to", "Old Town", "NAME_KIND_DISTRICT"),
    ] {
        let best = http.post("/v1/names", json!({ "text": text })).await.json().await["matches"][0].take();
        assert_eq!([&best["name"], &best["kind"]], [name, kind]);
        let request = json!({ "origin": best["location"], "need": { "text": "cafe" } });
        assert_eq!(http.post("/v1/nearest", request).await.status, 200);
    }
    for (field, value) in
        [("k", json!(101)), ("near", json!({ "lat": 91 })), ("text", json!("a".repeat(257)))]
    {
        let refusal = http.post("/v1/names", json!({ field: value })).await.json().await;
        assert_eq!(refusal["error"]["details"][0]["fieldViolations"][0]["field"], field);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn keywords_and_attributes_are_listed_in_pages_with_their_counts() {
    let http = Http::serve(&town(2));
    let places = korsp::internals::demo::town().places;
    let all: api::ListKeywordsResponse = message(&http.get("/v1/keywords").await.json().await);
    assert!(all.keywords.is_sorted_by(|a, b| a.place_count >= b.place_count) && all.total_count > 30);
    for entry in &all.keywords {
        let count = places.iter().filter(|place| place.keywords.contains(&entry.keyword)).count();
        assert_eq!(entry.place_count as usize, count, "{entry:?}");
    }
    let page: api::ListKeywordsResponse =
        message(&http.get("/v1/keywords?offset=3&limit=2").await.json().await);
    assert_eq!((&page.keywords[..], page.total_count), (&all.keywords[3..5], all.total_count));
    assert_eq!(http.get("/v1/keywords?limit=1001").await.status, 400);

    let listed: api::ListAttributesResponse = message(&http.get("/v1/attributes").await.json().await);
    let hours = listed.attributes.iter().find(|entry| entry.attribute == "opening_hours").unwrap();
    let has_commonest = |(key, value): (&str, &str)| {
        key == "opening_hours" && value.split(';').any(|part| part.trim() == hours.values[0].value)
    };
    let count = places.iter().filter(|place| place.attributes.iter().any(has_commonest)).count();
    assert_eq!((hours.values.len(), hours.values[0].place_count as usize), (10, count));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_coordinator_is_alive_at_once_and_ready_when_it_has_its_shards() {
    let (index, address) = (town(1), free_address());
    let mut http = Http::spawn(Launch::coordinator(&index.path, [&address]));
    assert_eq!([http.get("/healthz").await.status, http.get("/readyz").await.status], [200, 503]);

    let _shard = Launch::shard(&index.path, 0).at(&address).start();
    http.server.wait_until_serving();
    assert_eq!(http.get("/readyz").await.json().await, json!({ "status": "SERVING" }));
}

#[tokio::test(flavor = "multi_thread")]
async fn null_leaves_any_field_unset() {
    let http = Http::serve(&town(2));
    let mut request = errand();
    for field in ["k", "destination", "precedences", "matching", "usePriorities", "maxCost", "timeLimit"] {
        request[field] = Value::Null;
    }
    request["needs"][0]["keywords"] = Value::Null;
    request["minSimilarity"] = json!("0.5");
    let plain = http.post("/v1/routes", errand()).await.lines().await;
    assert_eq!(http.post("/v1/routes", request).await.lines().await[..4], plain[..4]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_matrix_is_a_line_for_each_source_and_spells_infinity() {
    let street =
        Edge { from: VertexId(0), to: VertexId(1), forward: 2.5, backward: Edge::CLOSED, shape: [].into() };
    let network =
        || Network { vertex_names: vec!["a".into(), "b".into()], edges: vec![street], ..Default::default() };
    let http = Http::serve(&shared_index("one-way", 1, network));

    let ends = json!([{ "vertex": "a" }, { "vertex": "b" }]);
    let rows = http.post("/v1/distances", json!({ "sources": ends, "targets": ends })).await.lines().await;
    assert_eq!(rows, [json!({ "costs": [0.0, 2.5] }), json!({ "costs": ["Infinity", 0.0] })]);

    assert_eq!(http.get("/explorer/overview").await.json().await, json!({ "corners": null }));
    let whole = http.post("/v1/distances?stream=false", json!({ "sources": ends, "targets": ends })).await;
    assert_eq!(whole.json().await, json!({ "rows": rows }));
    let many = vec![&ends[0]; 1_001];
    let refusal = http.post("/v1/distances?stream=false", json!({ "sources": many, "targets": many })).await;
    assert!(refusal.text().await.contains("at most 1000000 costs"));

    let view = http.get("/explorer/view?south=-90&west=-180&north=90&east=180").await.json().await;
    assert_eq!(view, json!({ "lines": [[], [], []], "places": [], "features": null }));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_line_arrives_while_the_search_is_still_running() {
    let (http, shards) = frozen_cluster().await;
    let mut reply = http.post("/v1/routes", errand()).await;
    assert_eq!(reply.line().await.unwrap()["interpretation"]["needs"][0]["keywords"][0]["keyword"], "atm");

    shards.iter().for_each(|shard| shard.signal("CONT"));
    assert_eq!(reply.lines().await[3]["summary"]["outcome"], "OUTCOME_COMPLETE");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_failure_is_the_last_line_of_a_begun_stream_and_otherwise_the_status() {
    let (http, shards) = frozen_cluster().await;
    let reply = http.post("/v1/routes", errand()).await;
    let request = json!({ "origin": { "place": "mall" }, "need": { "text": "cafe" } });
    let hurried = http::Request::post("/v1/nearest").header("grpc-timeout", "50m");
    assert_eq!(http.send(hurried, &request).await.status, 504);

    drop(shards);
    assert_eq!(reply.status, 200);
    assert_eq!(reply.lines().await.last().unwrap()["error"]["status"], "UNAVAILABLE");
    assert_eq!(http.post("/v1/nearest", request).await.status, 503);
    assert_eq!(http.post("/v1/routes?stream=false", errand()).await.status, 503);
}
