//! What a server makes of requests that are compressed, too large, or no requests at all.

use std::io::Write;

use flate2::write::GzEncoder;
use korsp::api::{Condition, DescribeIndexRequest, FindRoutesRequest, Location, MatchKeywordsRequest, Need};
use prost::Message;
use tonic::Code;
use tonic::codec::CompressionEncoding::Gzip;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_client::HealthClient;
use tonic_types::StatusExt;

use crate::city::{self, Metrics, ask, errand};
use crate::raw::{self, Connection, assert_has, framed};
use crate::support::{Launch, Process, free_address};

fn serve() -> Launch {
    Launch::serve(&city::index(1).path)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_with_gzip_on_gets_the_same_answers() {
    let server = serve().start();
    let plain = server.client().await;
    let mut zipped = plain.clone().send_compressed(Gzip).accept_compressed(Gzip);
    assert_eq!(ask(&zipped, errand(0)).await.unwrap(), ask(&plain, errand(0)).await.unwrap());
    zipped.describe_index(DescribeIndexRequest {}).await.unwrap();
    let mut health = HealthClient::new(server.channel().await).send_compressed(Gzip);
    health.check(HealthCheckRequest::default()).await.unwrap();

    let unknown = Connection::to(&server).await.begin("FindRoutes", &[("grpc-encoding", "snappy")]).await;
    let refusal = unknown.failure().await;
    assert_eq!(refusal.code(), Code::Unimplemented);
    assert_eq!(refusal.metadata().get("grpc-accept-encoding").unwrap(), "gzip");
}

#[tokio::test(flavor = "multi_thread")]
async fn an_oversized_message_is_refused_for_good_however_it_is_packed() {
    let server = serve().start();
    let plain = server.client().await;
    for mut client in [plain.clone().send_compressed(Gzip), plain] {
        let request = MatchKeywordsRequest { text: "x".repeat(3 << 20), ..Default::default() };
        let refusal = client.match_keywords(request).await.unwrap_err();
        assert_eq!(refusal.code(), Code::ResourceExhausted, "{refusal}");
        assert_eq!(refusal.metadata().get("grpc-retry-pushback-ms").unwrap(), "-1");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_undecodable_request_is_the_fault_of_its_caller() {
    let metrics = Metrics::new();
    let server = serve().args(metrics.flag()).start();
    let (connection, whole) = (Connection::to(&server).await, framed(false, &errand(0).encode_to_vec()));
    let bodies = [
        ("identity", Vec::new()),
        ("identity", whole[..3].to_vec()),
        ("identity", whole[..whole.len() - 1].to_vec()),
        ("identity", whole.repeat(2)),
        ("identity", framed(false, &[0xff; 3])),
        ("identity", framed(false, &[0xff; 3_000])),
        // A need whose text is not UTF-8.
        ("identity", framed(false, b"\x1a\x03\x0a\x01\xff")),
        ("identity", framed(true, &gzip(&whole[5..]))),
        ("gzip", framed(true, &whole[5..])),
        ("gzip", framed(true, &gzip(&[0xff; 3]))),
    ];
    let count = bodies.len();
    for (encoding, body) in bodies {
        let failure =
            connection.call("FindRoutes", &[("grpc-encoding", encoding)], body).await.failure().await;
        assert_eq!(failure.code(), Code::InvalidArgument, "{failure}");
    }
    assert_eq!(metrics.sum(&["duration_seconds_count{", "INVALID_ARGUMENT"]), count as f64);
}

#[cfg(target_os = "linux")]
fn peak_megabytes(server: &Process) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.pid())).unwrap();
    status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse::<u64>().unwrap() >> 10
}

#[cfg(target_os = "linux")]
#[tokio::test(flavor = "multi_thread")]
async fn a_list_far_over_its_limit_is_refused_before_it_is_decoded() {
    let http = free_address();
    let server = serve().args(["--http", &http]).env("TOKIO_WORKER_THREADS", "1").start();
    let (connection, before) = (Connection::to(&server).await, peak_megabytes(&server));

    let empty_needs =
        FindRoutesRequest { needs: vec![Need::default()], ..Default::default() }.encode_to_vec();
    let flood = connection.call("FindRoutes", &[], framed(false, &empty_needs.repeat(1_000_000))).await;
    assert_eq!(flood.failure().await.message(), "needs: at most 16 needs are allowed, not 1000000");
    for (field, words) in
        [("needs", "needs: at most 16"), ("k", "k: is not a number"), ("other", "unknown field")]
    {
        let body = format!(r#"{{"{field}":[{}{{}}]}}"#, "{},".repeat(600_000));
        assert_has(&raw::exchange(&http, "POST /v1/routes", &body), &["HTTP/1.1 400", words]);
    }
    // Decoding the first alone would take over 100.
    assert!(peak_megabytes(&server) - before < 50);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_largest_search_that_the_limits_allow_is_read_on_both_ports() {
    let http = free_address();
    let server = serve().args(["--http", &http]).start();
    let uuid = "0".repeat(36);
    let condition = Condition { attribute: "name".into(), values: vec![uuid.clone(); 64], negate: true };
    let need = Need {
        at: vec![Location::place(&uuid); 1_000],
        conditions: vec![condition; 16],
        ..Default::default()
    };
    let request = FindRoutesRequest {
        needs: vec![need; 16],
        precedences: vec![korsp::api::Precedence { before: 14, after: 15 }; 256],
        avoid_places: vec![uuid; 10_000],
        ..errand(0)
    };
    let reply = raw::exchange(&http, "POST /v1/routes", &serde_json::to_string(&request).unwrap());
    let refusal = ask(&server.client().await, request).await.unwrap_err();
    // It is refused for what its first need names, which takes decoding it.
    let field = refusal.get_details_bad_request().unwrap().field_violations.remove(0).field;
    assert!(field.starts_with("needs[0]") && !refusal.message().contains("are allowed"), "{refusal}");
    assert_has(&reply, &[&format!(r#""field":"{field}""#)]);
}

#[test]
fn headers_that_fill_the_buffer_are_refused() {
    let http = free_address();
    let _server = serve().args(["--http", &http]).start();
    // No more than the server reads, as closing on unread bytes would reset the connection.
    let mut unending = b"GET /v1/index HTTP/1.1\r\nHost: localhost\r\nCookie: ".to_vec();
    unending.resize(64 << 10, b'x');
    assert_has(&raw::rest(raw::send(&http, unending)), &["HTTP/1.1 431"]);
}
