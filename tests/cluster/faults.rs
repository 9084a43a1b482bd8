//! Replicas that die, freeze and come back.

use korsp::internals::index::Index;
use tonic::Code;
use tonic_health::pb::health_check_response::ServingStatus::{NotServing, Serving};

use crate::city::{self, Metrics, Traffic, VERTICES, ask, errand, first_answer, truth};
use crate::support::{Cluster, Launch, Process, eventually, free_address, start_shards};

/// Two replicas of each shard, as `[replica][shard]`, and a coordinator that has found all four.
fn replicated(index: &Index, metrics: &Metrics, flags: &[&str]) -> ([Vec<Process>; 2], Process) {
    let replicas = [start_shards(index), start_shards(index)];
    let launch = Launch::coordinator(&index.path, replicas.iter().flatten()).args(metrics.flag());
    let coordinator = launch.args(["--cache-bytes", "0"]).args(flags.iter().copied()).start();
    metrics.wait_for_healthy_replicas(4);
    (replicas, coordinator)
}

#[tokio::test(flavor = "multi_thread")]
async fn a_killed_replica_fails_no_query_and_is_used_again_when_it_returns() {
    let (index, metrics) = (city::index(1), Metrics::new());
    let ([first, second], coordinator) = replicated(&index, &metrics, &[]);
    let mut traffic = Traffic::start(&coordinator.client().await, &[&truth(&index).await]);
    traffic.flows();

    let addresses: Vec<_> = first.iter().map(|shard| shard.address.clone()).collect();
    drop(first);
    traffic.flows();
    coordinator.wait_for_log("lost a replica");

    // They come back at each other's addresses, as containers may.
    let _returned = [0, 1].map(|shard| Launch::shard(&index.path, shard).at(&addresses[1 - shard]).start());
    metrics.wait_for_healthy_replicas(4);
    drop(second);
    traffic.finish().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_frozen_replica_is_hedged_around_long_before_it_counts_as_lost() {
    let (index, metrics) = (city::index(1), Metrics::new());
    let (replicas, coordinator) = replicated(&index, &metrics, &["--replica-timeout", "1h"]);
    let mut traffic = Traffic::start(&coordinator.client().await, &[&truth(&index).await]);
    for replica in [&replicas[0][0], &replicas[1][0]] {
        replica.signal("STOP");
        traffic.flows();
        metrics.wait_for_healthy_replicas(3);
        replica.signal("CONT");
        metrics.wait_for_healthy_replicas(4);
    }
    traffic.finish().await;
    assert!(metrics.sum(&["korsp_shard_retries_total{", "hedge"]) >= 2.0);
}

#[tokio::test(flavor = "multi_thread")]
async fn restarting_every_replica_in_turn_fails_no_query() {
    let (index, metrics) = (city::index(1), Metrics::new());
    let (mut replicas, coordinator) = replicated(&index, &metrics, &[]);
    let traffic = Traffic::start(&coordinator.client().await, &[&truth(&index).await]);
    for side in &mut replicas {
        for (number, shard) in side.iter_mut().enumerate() {
            assert!(shard.terminate().success());
            *shard = Launch::shard(&index.path, number).at(&shard.address).start();
        }
        metrics.wait_for_healthy_replicas(4);
    }
    traffic.finish().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn calls_spread_over_the_replicas_and_avoid_one_that_drains() {
    let (index, seen) = (city::index(1), Metrics::new());
    let counts = [Metrics::new(), Metrics::new()];
    let start =
        |metrics: &Metrics| Launch::shard(&index.path, 0).args(metrics.flag()).args(["--drain-delay", "1h"]);
    let shards = [start(&counts[0]), start(&counts[1]), Launch::shard(&index.path, 1)].map(Launch::start);
    let coordinator =
        Launch::coordinator(&index.path, &shards).args(seen.flag()).args(["--hedge-after", "1h"]).start();
    seen.wait_for_healthy_replicas(3);

    let client = coordinator.client().await;
    let shares = async || {
        let before = counts.each_ref().map(Metrics::batches_answered);
        for number in 0..10 {
            ask(&client, errand(number)).await.unwrap();
        }
        [0, 1].map(|replica| counts[replica].batches_answered() - before[replica])
    };
    let [first, second] = shares().await;
    assert!(first.min(second) >= 4.0, "{first} and {second}");

    shards[0].signal("TERM");
    seen.wait_for_healthy_replicas(2);
    assert_eq!(shares().await[0], 0.0);
}

#[tokio::test(flavor = "multi_thread")]
async fn without_a_shard_only_the_queries_that_need_it_fail_and_no_other_build_stands_in() {
    let index = city::index(1);
    let Cluster { mut shards, coordinator } = Cluster::start(&index, &["--cache-bytes", "0"]);
    let (client, expected) = (coordinator.client().await, truth(&index).await);
    let address = shards.remove(1).address.clone();
    let stranger = Launch::shard(&city::index(2).path, 1).at(&address).start();

    let refusal = ask(&client, errand(0)).await.unwrap_err();
    assert_eq!(refusal.code(), Code::Unavailable);
    assert!(refusal.message().contains("shard 1"), "{refusal}");
    coordinator.wait_for_log(&city::index(2).manifest.build_id);
    assert_eq!(coordinator.health(""), Some(Serving));

    let mut codes = Vec::new();
    for vertex in (0..VERTICES).step_by(25) {
        match ask(&client, city::query(vertex, [format!("only{vertex}")])).await {
            Ok(answer) => assert_eq!(answer.routes[0].cost, 0.0),
            Err(status) => codes.push(status.code()),
        }
    }
    assert!((6..18).contains(&codes.len()), "about half of the 24 origins are on shard 1: {codes:?}");
    assert!(codes.iter().all(|&code| code == Code::Unavailable));

    drop(stranger);
    let _returned = Launch::shard(&index.path, 1).at(&address).start();
    assert_eq!(first_answer(&client, errand(0)).await, expected[0]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_shard_whose_only_replica_freezes_is_unavailable_until_it_thaws() {
    let index = city::index(1);
    let Cluster { shards, coordinator } = Cluster::start(&index, &["--replica-timeout", "500ms"]);
    let client = coordinator.client().await;
    shards[0].signal("STOP");
    assert_eq!(ask(&client, errand(0)).await.unwrap_err().code(), Code::Unavailable);
    shards[0].signal("CONT");
    assert_eq!(first_answer(&client, errand(0)).await, truth(&index).await[0]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_coordinator_may_start_first_and_is_ready_once_it_has_reached_every_shard() {
    let (index, addresses) = (city::index(1), [free_address(), free_address()]);
    let mut coordinator = Launch::coordinator(&index.path, &addresses).spawn();
    eventually("it is alive", || coordinator.health("liveness") == Some(Serving));

    let _second = Launch::shard(&index.path, 1).at(&addresses[1]).start();
    coordinator.wait_for_log("found a replica");
    assert_eq!(coordinator.health(""), Some(NotServing));
    assert_eq!(coordinator.health("korsp.v1.RouteService"), Some(NotServing));
    let client = coordinator.client().await;
    assert_eq!(ask(&client, errand(0)).await.unwrap_err().code(), Code::Unavailable);

    let _first = Launch::shard(&index.path, 0).at(&addresses[0]).start();
    coordinator.wait_until_serving();
    assert_eq!(ask(&client, errand(0)).await.unwrap(), truth(&index).await[0]);
}
