//! The Prometheus endpoint.

use std::io::{Read, Write};
use std::net::TcpStream;

use http::uri::PathAndQuery;
use tonic::{Code, Request};

use crate::support::{self, Launch, Process, eventually};
use crate::{FIND_ROUTES, SHARD_CALL, ask, errands, query, single};

const SERVED: &str = "rpc_server_call_duration_seconds_count";

struct Scraped {
    server: Process,
    address: String,
}

impl Scraped {
    fn start(launch: Launch) -> Self {
        let address = support::free_address();
        Self { server: launch.args(["--metrics-listen", &address]).start(), address }
    }

    fn text(&self) -> String {
        let (mut socket, mut text) = (TcpStream::connect(&self.address).unwrap(), String::new());
        socket.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
        socket.read_to_string(&mut text).unwrap();
        text
    }

    /// The sum over the series of a metric that have all of these label values. `None` if there is none.
    fn sum(&self, metric: &str, values: &[&str]) -> Option<f64> {
        let text = self.text();
        let series = text.lines().filter(|line| line.split(['{', ' ']).next() == Some(metric));
        let chosen = series.filter(|line| values.iter().all(|value| line.contains(&format!("=\"{value}\""))));
        chosen.map(|line| line.rsplit(' ').next().unwrap().parse::<f64>().unwrap()).reduce(|a, b| a + b)
    }
}

#[test]
fn a_coordinator_reports_its_searches_cache_and_replicas() {
    let index = support::town(2);
    let mut shards = support::start_shards(&index);
    let scraped = Scraped::start(Launch::coordinator(&index.path, &shards));
    let stats = [(); 2].map(|()| ask(&scraped.server, errands()).unwrap());
    ask(&scraped.server, query(46.5, -18.25, &["xqzzyw"])).unwrap_err();

    let total = |count: fn(&korsp::api::SearchStats) -> u32| f64::from(stats.iter().map(count).sum::<u32>());
    for (metric, values, expected) in [
        (SERVED, &[FIND_ROUTES, "OK"][..], 2.0),
        (SERVED, &[FIND_ROUTES, "NOT_FOUND"], 1.0),
        ("rpc_client_call_duration_seconds_count", &[SHARD_CALL, "OK"], total(|stats| stats.shard_calls)),
        ("korsp_search_rounds_sum", &[], total(|stats| stats.shard_rounds)),
        ("korsp_searches_total", &["complete"], 2.0),
        ("korsp_search_first_route_seconds_count", &[], 2.0),
        ("korsp_search_last_route_seconds_count", &[], 2.0),
        ("korsp_calls", &["queued"], 0.0),
        ("korsp_shard_replicas", &["healthy"], 2.0),
        ("korsp_index_info", &[&index.manifest.build_id], 1.0),
    ] {
        assert_eq!(scraped.sum(metric, values), Some(expected), "{metric} {values:?} in {}", scraped.text());
    }
    let [first, last] =
        ["first", "last"].map(|end| scraped.sum(&format!("korsp_search_{end}_route_seconds_sum"), &[]));
    assert!(Some(0.0) < first && first < last);
    for result in ["hit", "miss"] {
        assert!(scraped.sum("korsp_cache_lookups_total", &[result]) > Some(0.0), "{result}");
    }

    // An alert on a misspelt metric would never fire.
    let rules = include_str!("../../deploy/monitoring/alerts.yaml");
    let words = rules.split(|character: char| !character.is_alphanumeric() && character != '_');
    let text = scraped.text();
    // Only a server with a certificate has its expiry, and the tests of TLS look for that.
    let names = words.filter(|&word| word != "korsp_tls_certificate_expiry_seconds");
    for name in names.filter(|word| word.starts_with("korsp_") || word.starts_with("rpc_")) {
        assert!(text.contains(&format!("{name}{{")) || text.contains(&format!("{name}=")), "{name}");
    }

    shards.pop();
    eventually("shard 1 has no replica", || {
        scraped.sum("korsp_shard_replicas", &["1", "healthy"]) == Some(0.0)
    });
    assert_eq!(scraped.sum("korsp_shard_replicas", &["0", "healthy"]), Some(1.0));
}

#[test]
fn calls_that_go_round_a_frozen_replica_are_counted() {
    let index = support::town(1);
    let replicas = [(); 2].map(|()| Launch::shard(&index.path, 0).start());
    let scraped = Scraped::start(Launch::coordinator(&index.path, &replicas));
    eventually("both are known", || scraped.sum("korsp_shard_replicas", &["healthy"]) == Some(2.0));
    eventually("a call is hedged", || {
        // A health check may find the replica frozen before any call does, so it thaws between tries.
        replicas[0].signal("STOP");
        ask(&scraped.server, errands()).unwrap();
        replicas[0].signal("CONT");
        scraped.sum("korsp_shard_retries_total", &["0", "hedge"]) > Some(0.0)
    });
}

#[test]
fn reloads_are_counted_from_zero() {
    let scraped = Scraped::start(single());
    assert_eq!(scraped.sum("korsp_index_reloads_total", &["refused"]), Some(0.0));
    scraped.server.signal("HUP");
    eventually("it has reloaded", || scraped.sum("korsp_index_reloads_total", &["loaded"]) == Some(1.0));
}

#[test]
fn callers_cannot_make_up_time_series() {
    let scraped = Scraped::start(single());
    let status = support::block_on(async {
        let mut client = tonic::client::Grpc::new(scraped.server.channel().await);
        client.ready().await.unwrap();
        let path = PathAndQuery::from_static("/korsp.v1.RouteService/MadeUp");
        client.unary::<(), (), _>(Request::new(()), path, tonic_prost::ProstCodec::default()).await
    });
    assert_eq!(status.unwrap_err().code(), Code::Unimplemented);
    assert_eq!(scraped.sum(SERVED, &["_OTHER", "UNIMPLEMENTED"]), Some(1.0));
    assert!(!scraped.text().contains("MadeUp"));
}
