//! More work than a server can take, and clients that give up or fall behind.

use std::time::Duration;

use korsp::api::{ComputeDistancesRequest, DescribeIndexRequest, MatchKeywordsRequest, Outcome};
use tonic::{Code, Request};
use tonic_types::StatusExt;

use crate::city::{self, Metrics, StalledMatrix, ask, errand, ordeal, truth};
use crate::raw::{self, Connection, assert_has};
use crate::support::{Cluster, Launch, Process, eventually, free_address};

fn within<T>(time: Duration, message: T) -> Request<T> {
    let mut request = Request::new(message);
    request.set_timeout(time);
    request
}

fn serve(metrics: &Metrics, flags: &[&str]) -> Process {
    Launch::serve(&city::index(1).path).args(metrics.flag()).args(flags.iter().copied()).start()
}

/// Its queries run for as long as the test likes: they wait for frozen shards, and never give up on them.
fn stuck_cluster(metrics: &Metrics, flags: &[&str]) -> Cluster {
    let flags = [&metrics.flag(), &["--replica-timeout", "1h"][..], flags].concat();
    let cluster = Cluster::start(&city::index(1), &flags);
    cluster.shards.iter().for_each(|shard| shard.signal("STOP"));
    cluster
}

#[tokio::test(flavor = "multi_thread")]
async fn calls_beyond_the_queue_are_refused_while_those_admitted_are_answered() {
    let (metrics, http) = (Metrics::new(), free_address());
    let flags = ["--max-calls", "2", "--max-queued", "1", "--queue-timeout", "1h", "--http", &http];
    let cluster = stuck_cluster(&metrics, &flags);
    let client = cluster.coordinator.client().await;
    let admitted = [0, 1, 2].map(|number| {
        let client = client.clone();
        tokio::spawn(async move { ask(&client, errand(number)).await })
    });
    metrics.wait_for_calls("running", 2);
    metrics.wait_for_calls("queued", 1);
    assert_eq!(ask(&client, errand(3)).await.unwrap_err().code(), Code::ResourceExhausted);

    // The headers are enough for a refusal, which says when to come back.
    let refusal = Connection::to(&cluster.coordinator).await.begin("FindRoutes", &[]).await.failure().await;
    let pause = refusal.get_details_retry_info().unwrap().retry_delay.unwrap();
    assert!(refusal.code() == Code::ResourceExhausted && !pause.is_zero());
    assert_eq!(refusal.metadata().get("grpc-retry-pushback-ms").unwrap(), &*pause.as_millis().to_string());
    let headers = raw::request("POST /v1/routes", "{}").replace("{}", "");
    assert_has(&raw::rest(raw::send(&http, headers)), &["HTTP/1.1 429", "retry-after: 1\r\n"]);
    assert_eq!(metrics.sum(&["korsp_refusals_total{", "queue"]), 3.0);
    assert!(cluster.coordinator.health("").is_some());
    client.clone().describe_index(DescribeIndexRequest {}).await.unwrap();

    cluster.shards.iter().for_each(|shard| shard.signal("CONT"));
    for (call, expected) in admitted.into_iter().zip(truth(&city::index(1)).await) {
        assert_eq!(call.await.unwrap().unwrap(), expected);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_deadline_or_a_cancellation_ends_the_wait_for_a_shard() {
    let metrics = Metrics::new();
    let cluster = stuck_cluster(&metrics, &[]);
    let client = cluster.coordinator.client().await;

    // The client enforces its deadline only until the stream begins. After that, it is up to the server.
    let refusal = ask(&client, within(Duration::from_millis(300), errand(0))).await.unwrap_err();
    assert!(matches!(refusal.code(), Code::DeadlineExceeded | Code::Cancelled), "{refusal}");
    metrics.wait_for_calls("running", 0);

    let call = tokio::spawn(async move { ask(&client, errand(0)).await });
    metrics.wait_for_calls("running", 1);
    call.abort();
    metrics.wait_for_calls("running", 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn heavy_queries_leave_room_for_cheap_calls() {
    let metrics = Metrics::new();
    let cluster =
        stuck_cluster(&metrics, &["--max-calls", "1", "--max-heavy-calls", "2", "--max-queued", "0"]);
    let mut client = cluster.coordinator.client().await;
    for client in [client.clone(), client.clone()] {
        tokio::spawn(async move { ask(&client, ordeal()).await });
    }
    metrics.wait_for_calls("running", 2);
    assert_eq!(ask(&client, ordeal()).await.unwrap_err().code(), Code::ResourceExhausted);

    // The one cheap call that needs no shard.
    let request = MatchKeywordsRequest { text: "kind1".into(), ..Default::default() };
    assert_eq!(client.match_keywords(request).await.unwrap().get_ref().accepted[0].keyword, "kind1");
    metrics.wait_for_calls("running", 2);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_cancels_stops_its_search() {
    let metrics = Metrics::new();
    let server = serve(&metrics, &["--default-time-limit", "1h", "--max-time-limit", "1h"]);
    let mut client = server.client().await;
    drop(client.find_routes(ordeal()).await.unwrap());
    metrics.wait_for_calls("running", 0);
    ask(&client, errand(0)).await.unwrap();
    assert_eq!(metrics.sum(&["korsp_searches_total{", "complete"]), 1.0, "only the errand ran to its end");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_pauses_holds_nobody_up_and_loses_nothing() {
    let metrics = Metrics::new();
    let server = serve(&metrics, &["--max-heavy-calls", "1", "--stall-timeout", "1h"]);
    let paused = StalledMatrix::start(&server).await;
    metrics.wait_for_calls("running", 0);

    let mut client = server.client().await;
    let locations: Vec<_> = (0..StalledMatrix::ROWS).map(city::vertex).collect();
    let heavy = ComputeDistancesRequest { sources: locations[..20].into(), targets: locations };
    let mut rows = client.compute_distances(heavy).await.unwrap().into_inner();
    let first_row = rows.message().await.unwrap().unwrap().costs;
    drop(rows);
    metrics.wait_for_calls("running", 0);

    let matrix = paused.read().await.unwrap();
    assert_eq!((matrix.len(), &matrix[0]), (StalledMatrix::ROWS, &first_row));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_stops_reading_stops_its_work() {
    let metrics = Metrics::new();
    let flags = ["--max-heavy-calls", "1", "--queue-timeout", "1h", "--stall-timeout", "1h"];
    let server = serve(&metrics, &flags);
    // The first takes the one place in which a call may wait for its reader.
    let _waiting = StalledMatrix::start(&server).await;
    let stopped = StalledMatrix::start(&server).await;
    metrics.wait_for_calls("running", 0);

    let refusal = stopped.read().await.unwrap_err();
    assert_eq!(refusal.code(), Code::ResourceExhausted);
    assert!(refusal.message().contains("stopped reading"), "{refusal}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_queue_that_stays_long_is_refused_more_long_before_it_is_full() {
    let metrics = Metrics::new();
    let flags =
        ["--max-calls", "1", "--max-queued", "100000", "--queue-timeout", "1h", "--queue-target", "0s"];
    let cluster = stuck_cluster(&metrics, &flags);
    let (client, mut calls) = (cluster.coordinator.client().await, tokio::task::JoinSet::new());
    eventually("a call is refused", || {
        let client = client.clone();
        calls.spawn(async move { ask(&client, errand(0)).await });
        calls.try_join_next().is_some_and(|call| call.unwrap().unwrap_err().code() == Code::ResourceExhausted)
    });
}

#[tokio::test(flavor = "multi_thread")]
async fn a_search_stops_at_the_memory_of_all_searches_and_gives_it_back() {
    let metrics = Metrics::new();
    let flags =
        ["--default-time-limit", "1h", "--max-time-limit", "1h", "--total-search-memory-bytes", "1MiB"];
    let server = serve(&metrics, &flags);
    let client = server.client().await;
    assert_eq!(ask(&client, ordeal()).await.unwrap().outcome, Outcome::LimitReached);
    eventually("the memory is free", || metrics.sum(&["korsp_search_memory_bytes"]) == 0.0);
    assert_eq!(ask(&client, errand(0)).await.unwrap().outcome, Outcome::Complete);
}
