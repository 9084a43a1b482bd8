//! Starting, probing and stopping a server.

use std::process::Output;

use futures_util::{StreamExt, stream};
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus::{NotServing, ServiceUnknown, Serving};
use tonic_health::pb::health_client::HealthClient;
use tonic_reflection::pb::{v1, v1alpha};

use crate::city::{self, StalledMatrix, ask, errand};
use crate::raw::Connection;
use crate::support::{Launch, PATIENCE, Process, eventually, free_address, korsp};

fn serve(flags: &[&str]) -> Process {
    Launch::serve(&city::index(1).path).args(["--stall-timeout", "1h"]).args(flags.iter().copied()).start()
}

#[track_caller]
pub fn assert_fails(output: Output, words: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && message.contains(words), "expected {words:?} in: {message}");
}

#[tokio::test(flavor = "multi_thread")]
async fn sigterm_fails_readiness_while_calls_are_still_taken_and_a_second_one_ends_it() {
    let mut server = serve(&["--drain-delay", "1h"]);
    server.signal("TERM");
    eventually("readiness fails", || server.health("") == Some(NotServing));
    assert_fails(korsp().args(["health", &server.address]).output().unwrap(), "NOT_SERVING");
    assert!(
        korsp().args(["health", &server.address, "--service", "liveness"]).output().unwrap().status.success()
    );
    assert!(ask(&server.client().await, errand(0)).await.is_ok());
    assert!(server.terminate().success());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_drain_waits_for_running_calls_but_not_for_idle_clients_or_health_watchers() {
    let mut server = serve(&["--drain-timeout", "1h"]);
    let running = StalledMatrix::start(&server).await;
    let _silent = std::net::TcpStream::connect(&server.address).unwrap();
    let watch = HealthClient::new(server.channel().await).watch(HealthCheckRequest::default()).await;
    let mut statuses = watch.unwrap().into_inner().map(|response| response.unwrap().status());
    assert_eq!(statuses.next().await, Some(Serving));

    server.signal("TERM");
    assert_eq!(statuses.collect::<Vec<_>>().await, [NotServing]);
    eventually("new connections are refused", || server.health("").is_none());
    assert!(server.is_running());
    assert_eq!(running.read().await.unwrap().len(), StalledMatrix::ROWS);
    assert!(server.wait_for_exit().success());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_handover_stays_ready_and_sends_every_client_away_again_and_again() {
    let server = serve(&["--drain-handover", "1h"]);
    let (early, running) = (Connection::to(&server).await, StalledMatrix::start(&server).await);
    server.signal("TERM");
    tokio::time::timeout(PATIENCE, early.driver).await.unwrap().unwrap().unwrap();
    assert_eq!(server.health(""), Some(Serving));
    let late = Connection::to(&server).await;
    tokio::time::timeout(PATIENCE, late.driver).await.unwrap().unwrap().unwrap();
    assert_eq!(running.read().await.unwrap().len(), StalledMatrix::ROWS);
}

#[tokio::test(flavor = "multi_thread")]
async fn an_old_connection_is_ended_once_its_calls_are() {
    let server = serve(&["--max-connection-age", "2s"]);
    let running = StalledMatrix::start(&server).await;
    for _ in 0..2 {
        let idle = Connection::to(&server).await;
        tokio::time::timeout(PATIENCE, idle.driver).await.unwrap().unwrap().unwrap();
    }
    assert_eq!(running.read().await.unwrap().len(), StalledMatrix::ROWS);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_watch_of_an_unknown_service_says_so_and_stays_open() {
    let server = serve(&[]);
    let request = HealthCheckRequest { service: "nothing".into() };
    let mut watch = HealthClient::new(server.channel().await).watch(request).await.unwrap().into_inner();
    assert_eq!(watch.message().await.unwrap().unwrap().status(), ServiceUnknown);
    assert!(tokio::time::timeout(std::time::Duration::from_millis(100), watch.message()).await.is_err());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_drain_ends_at_its_deadline_whatever_is_running() {
    let mut server = serve(&["--drain-timeout", "100ms"]);
    let stalled = StalledMatrix::start(&server).await;
    let _searching = server.client().await.find_routes(city::ordeal()).await.unwrap();
    assert!(server.terminate().success());
    assert!(server.log().contains("the drain timeout has passed"));
    assert!(stalled.read().await.is_err(), "a stream that was cut off must not look complete");
}

#[tokio::test(flavor = "multi_thread")]
async fn both_versions_of_reflection_list_the_services() {
    macro_rules! services {
        ($version:ident, $server:expr) => {{
            use $version::server_reflection_request::MessageRequest::ListServices;
            use $version::server_reflection_response::MessageResponse::ListServicesResponse;
            let mut client =
                $version::server_reflection_client::ServerReflectionClient::new($server.channel().await);
            let request = $version::ServerReflectionRequest {
                message_request: Some(ListServices(String::new())),
                ..Default::default()
            };
            let mut replies =
                client.server_reflection_info(stream::iter([request])).await.unwrap().into_inner();
            match replies.message().await.unwrap().unwrap().message_response {
                Some(ListServicesResponse(list)) => {
                    list.service.into_iter().map(|service| service.name).collect()
                }
                other => panic!("{other:?}"),
            }
        }};
    }
    let shard = Launch::shard(&city::index(1).path, 0).start();
    for (server, name) in [(serve(&[]), "korsp.v1.RouteService"), (shard, "korsp.shard.v1.ShardService")] {
        let lists: [Vec<String>; 2] = [services!(v1, server), services!(v1alpha, server)];
        for list in lists {
            let ours: Vec<_> = list.iter().filter(|service| service.starts_with("korsp.")).collect();
            assert_eq!(ours, [name]);
            assert!(list.contains(&"grpc.health.v1.Health".to_owned()));
        }
        assert_eq!(server.health(name), Some(Serving));
    }
}

#[test]
fn every_server_flag_is_also_a_variable() {
    for role in ["serve", "shard", "coordinator"] {
        let help = String::from_utf8(korsp().args([role, "--help"]).output().unwrap().stdout).unwrap();
        let starts = help.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next());
        let variables: Vec<_> =
            starts.map(|flag| format!("KORSP_{}=", flag.to_uppercase().replace('-', "_"))).collect();
        assert!(variables.len() > 10, "{help}");
        for variable in variables {
            assert!(help.contains(&variable), "korsp {role} lacks {variable}");
        }
    }
}

#[test]
fn a_server_that_cannot_start_says_why() {
    let (index, taken) = (city::index(1), serve(&[]));
    let run = |args: &[&str]| {
        let mut command = korsp();
        command
            .env("KORSP_INDEX", &index.path)
            .env("KORSP_LISTEN", free_address())
            .args(args)
            .output()
            .unwrap()
    };
    assert_fails(run(&["serve", "--listen", &taken.address]), &format!("cannot listen on {}", taken.address));
    assert_fails(run(&["serve", "--http", &taken.address]), &format!("cannot listen on {}", taken.address));
    assert_fails(run(&["serve", "--index", "no-such-folder"]), "no-such-folder: no index here");
    assert_fails(run(&["serve", "--max-calls", "0"]), "--max-calls");
    assert_fails(run(&["serve", "--max-snap-meters", "NaN"]), "--max-snap-meters");
    assert_fails(run(&["shard", "--shard", "2"]), "no shard 2");
    assert_fails(run(&["coordinator", "--shard-addr", "localhost"]), "HOST:PORT");
}

#[test]
fn the_probe_fails_on_a_server_that_is_frozen_or_gone() {
    let server = serve(&[]);
    let address = server.address.clone();
    let probe = |flags: &[&str]| {
        korsp().env("KORSP_TLS", "0").args(["health", "--server", &address]).args(flags).output().unwrap()
    };
    assert_eq!(probe(&["--timeout", "1m"]).stdout, b"SERVING\n");
    assert_fails(probe(&["--timeout", "1m", "--service", "nothing"]), "no service \"nothing\"");
    server.signal("STOP");
    assert_fails(probe(&["--timeout", "100ms"]), "did not answer");
    drop(server);
    assert_fails(probe(&["--timeout", "1m"]), "cannot connect");
}
