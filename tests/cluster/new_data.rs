//! Changing the index without failing a request.

use std::fs;

use crate::city::{self, Metrics, StalledMatrix, Traffic, ask, errand, truth};
use crate::support::{Launch, build_index, start_shards};

#[tokio::test(flavor = "multi_thread")]
async fn sighup_loads_a_new_index_while_running_streams_finish_on_the_old() {
    let (old, new) = (truth(&city::index(1)).await, truth(&city::index(2)).await);
    let folder = tempfile::tempdir().unwrap();
    let path = build_index(city::network(1), 2, &folder.path().join("index")).path;
    let server = Launch::serve(&path).args(["--stall-timeout", "1h"]).start();
    let client = server.client().await;
    let old_matrix = StalledMatrix::start(&server).await.read().await.unwrap();
    let running = StalledMatrix::start(&server).await;
    let traffic = Traffic::start(&client, &[&old, &new]);

    build_index(city::network(2), 2, &path);
    assert_eq!(ask(&client, errand(0)).await.unwrap(), old[0]);
    server.signal("HUP");
    server.wait_for_log("reloaded the index");
    assert_eq!(ask(&client, errand(0)).await.unwrap(), new[0]);
    assert!(running.read().await.unwrap() == old_matrix);
    traffic.finish().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_damaged_or_missing_index_is_refused_and_the_old_one_serves_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = build_index(city::network(1), 2, &folder.path().join("index")).path;
    let server = Launch::serve(&path).start();
    let mut traffic = Traffic::start(&server.client().await, &[&truth(&city::index(1)).await]);

    let damaged = build_index(city::network(2), 2, &path);
    let file = damaged.manifest.files.keys().find(|name| name.starts_with("shard-1/")).unwrap();
    let mut bytes = fs::read(path.join(file)).unwrap();
    bytes[100] ^= 1;
    fs::write(path.join(file), bytes).unwrap();
    server.signal("HUP");
    server.wait_for_log(file);
    traffic.flows();

    fs::remove_dir_all(&path).unwrap();
    server.signal("HUP");
    server.wait_for_log("no index here");
    traffic.finish().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn blue_and_green_share_one_list_of_shards_and_each_uses_only_its_own() {
    let (blue, green) = (city::index(1), city::index(2));
    let (blue_shards, green_shards) = (start_shards(&blue), start_shards(&green));
    let all = || blue_shards.iter().chain(&green_shards);
    let mut blue_coordinator = Launch::coordinator(&blue.path, all()).start();
    let mut blue_traffic = Traffic::start(&blue_coordinator.client().await, &[&truth(&blue).await]);
    blue_traffic.flows();

    let metrics = Metrics::new();
    let green_coordinator = Launch::coordinator(&green.path, all()).args(metrics.flag()).start();
    let green_traffic = Traffic::start(&green_coordinator.client().await, &[&truth(&green).await]);
    metrics.wait_for_healthy_replicas(2);

    // The signal that reloads `serve` must not be the end of a cluster's process.
    for process in [&green_coordinator, &green_shards[0]] {
        process.signal("HUP");
        process.wait_for_log("SIGHUP is ignored");
    }
    blue_traffic.finish().await;
    assert!(blue_coordinator.terminate().success());
    drop(blue_shards);
    green_traffic.finish().await;
}
