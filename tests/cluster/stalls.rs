//! Clients that stop half-way lose their call, and cannot take more than their share of memory meanwhile.

use korsp::api::{ComputeDistancesRequest, MatchKeywordsRequest};
use prost::Message;
use tonic::Code;

use crate::city::{self, Metrics, StalledMatrix, ask, errand};
use crate::raw::{self, Connection, assert_has, framed};
use crate::support::{Launch, Process, eventually, free_address};

struct Served {
    server: Process,
    http: String,
    metrics: Metrics,
}

impl Served {
    fn start(flags: &[&str]) -> Self {
        let (http, metrics) = (free_address(), Metrics::new());
        let launch = Launch::serve(&city::index(1).path).args(["--http", &http]).args(metrics.flag());
        Self { server: launch.args(flags.iter().copied()).start(), http, metrics }
    }

    fn buffered(&self) -> f64 {
        self.metrics.sum(&["korsp_buffered_bytes"])
    }

    #[track_caller]
    fn wait_until_ended(&self, stage: &str, count: u32) {
        eventually("the stalls are counted", || {
            self.metrics.sum(&["korsp_stalls_total{", stage]) >= count.into()
        });
        eventually("nothing is held", || self.buffered() == 0.0);
    }
}

fn matrix(side: usize) -> ComputeDistancesRequest {
    let locations: Vec<_> = (0..side).map(city::vertex).collect();
    ComputeDistancesRequest { sources: locations.clone(), targets: locations }
}

/// All but the last byte of a request of about this size.
fn unfinished(bytes: usize) -> bytes::Bytes {
    let mut body = framed(false, &vec![0; bytes]);
    body.pop();
    body.into()
}

/// The flags and the deadline of a call that only the one or only the other can end.
const BY_TIMEOUT_OR_DEADLINE: [(&str, &str); 2] = [("300ms", "1H"), ("1h", "2S")];

#[tokio::test(flavor = "multi_thread")]
async fn an_unfinished_request_ends_on_both_ports() {
    for (stall_timeout, deadline) in BY_TIMEOUT_OR_DEADLINE {
        let served = Served::start(&["--stall-timeout", stall_timeout]);
        let mut json =
            raw::request(&format!("POST /v1/routes\nHost: localhost\ngrpc-timeout: {deadline}"), "{}");
        json.pop();
        let json = raw::send(&served.http, json);
        let connection = Connection::to(&served.server).await;
        let mut grpc = connection.begin("MatchKeywords", &[("grpc-timeout", deadline)]).await;
        grpc.upload.send_data(unfinished(100_000), false).unwrap();

        assert_eq!(grpc.failure().await.code(), Code::DeadlineExceeded);
        assert_has(&raw::rest(json), &["HTTP/1.1 408", "DEADLINE_EXCEEDED"]);
        served.wait_until_ended("request", 2);
        assert_eq!(
            served.metrics.sum(&["duration_seconds_count{", "MatchKeywords", "DEADLINE_EXCEEDED"]),
            1.0
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn an_unread_stream_is_reset_and_its_connection_serves_on() {
    for (stall_timeout, deadline) in BY_TIMEOUT_OR_DEADLINE {
        let served = Served::start(&["--stall-timeout", stall_timeout, "--queue-timeout", "1h"]);
        let connection = Connection::to(&served.server).await;
        // The first uses up the connection's window, so the second cannot send a byte. Its work is soon
        // done, and only its reply is left.
        let mut unread = Vec::new();
        for side in [StalledMatrix::ROWS, 200] {
            let body = framed(false, &matrix(side).encode_to_vec());
            unread.push(
                connection.call("ComputeDistances", &[("grpc-timeout", deadline)], body).await.reply().await,
            );
        }
        served.wait_until_ended("response", 2);
        for mut reply in unread {
            let reset = loop {
                if let Err(reset) = reply.data().await.expect("the stream does not look complete") {
                    break reset;
                }
            };
            assert!(reset.is_reset() && reset.is_remote(), "{reset}");
        }
        drop(connection.call("DescribeIndex", &[], framed(false, &[])).await.reply().await);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_reads_on_too_late_is_told_why() {
    let served = Served::start(&["--stall-timeout", "300ms"]);
    let stalled = StalledMatrix::start(&served.server).await;
    served.wait_until_ended("response", 1);
    assert_eq!(stalled.read().await.unwrap_err().code(), Code::ResourceExhausted);
}

#[tokio::test(flavor = "multi_thread")]
async fn short_replies_cannot_pile_up_on_a_connection_either() {
    let served = Served::start(&["--stall-timeout", "300ms", "--queue-timeout", "1h"]);
    let connection =
        Connection::with(&served.server, h2::client::Builder::new().initial_window_size(1)).await;
    let mut unread = Vec::new();
    for _ in 0..40 {
        let body = framed(false, &matrix(40).encode_to_vec());
        unread.push(connection.call("ComputeDistances", &[], body).await.reply().await);
    }
    eventually("most are reset", || served.metrics.sum(&["korsp_stalls_total{", "response"]) >= 30.0);
    eventually("little is held", || served.buffered() <= 65_536.0);
}

#[test]
fn an_unread_http_reply_loses_its_connection() {
    let served = Served::start(&["--stall-timeout", "300ms"]);
    let body = serde_json::to_string(&matrix(3_000)).unwrap();
    let socket = raw::send(&served.http, raw::request("POST /v1/distances", &body));
    served.wait_until_ended("", 1);
    let reply = raw::rest(socket);
    assert!(
        reply.starts_with("HTTP/1.1 200") && !reply.ends_with("\r\n0\r\n\r\n"),
        "it must not look complete"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn large_requests_are_refused_beyond_the_buffers_while_everyday_ones_go_on() {
    let served = Served::start(&["--stall-timeout", "1h", "--max-buffered-bytes", "4MiB"]);
    let connection = Connection::to(&served.server).await;
    let mut uploads = Vec::new();
    for _ in 0..40 {
        uploads.push(connection.begin("MatchKeywords", &[]).await);
        let _ = uploads.last_mut().unwrap().upload.send_data(unfinished(200_000), false);
    }
    // No more than 15 of them fit.
    eventually("the rest are refused", || served.metrics.sum(&["korsp_refusals_total{", "buffers"]) >= 25.0);
    assert!((200_000.0..=f64::from(4 << 20)).contains(&served.buffered()));
    let mut client = served.server.client().await;
    ask(&client, errand(0)).await.unwrap();

    drop(uploads);
    eventually("nothing is held", || served.buffered() == 0.0);
    let large = MatchKeywordsRequest { text: "x".repeat(1 << 20), ..Default::default() };
    assert_eq!(client.match_keywords(large).await.unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn a_silent_connection_is_closed() {
    let served = Served::start(&[]);
    let sockets = [&served.server.address, &served.http].map(|address| raw::send(address, ""));
    assert_eq!(sockets.map(raw::rest), ["", ""]);
    served.wait_until_ended("connection", 2);
}
