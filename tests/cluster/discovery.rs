//! One name for all shards. A test cannot change the system's DNS, so here the coordinator runs in the
//! test's process with a resolver of its own; the shards are real.

use std::io;
use std::sync::{Arc, Mutex};

use korsp::internals::cluster::{Cluster, Settings};
use korsp::internals::coordinator::Limits;
use korsp::internals::server::{self, Capacity, ClientTls, Listener, Routes, Server};

use crate::city::{self, Client, Traffic, truth};
use crate::support::{Process, eventually, start_shards};

#[tokio::test(flavor = "multi_thread")]
async fn the_coordinator_follows_a_name_as_its_addresses_change() {
    let index = city::index(1);
    let (old, new, strangers) = (start_shards(&index), start_shards(&index), start_shards(&city::index(2)));
    // `None` while the name does not resolve, and how often it has been asked for.
    let dns = Arc::new(Mutex::new((None, 0)));
    let publish = |groups: &[&[Process]]| {
        let addresses = groups.iter().copied().flatten().map(|shard| shard.address.parse().unwrap());
        dns.lock().unwrap().0 = Some(addresses.collect::<Vec<_>>());
    };
    let records = dns.clone();
    let resolver = Arc::new(move |name: &str| {
        assert_eq!(name, "shards.test:50051");
        let (addresses, lookups) = &mut *records.lock().unwrap();
        *lookups += 1;
        addresses.clone().ok_or_else(|| io::Error::other("no such name"))
    });
    let outage = || {
        *dns.lock().unwrap() = (None, 0);
        eventually("the name has failed to resolve", || dns.lock().unwrap().1 >= 1);
    };

    let settings = Settings { resolver, ..Settings::new(vec!["shards.test:50051".into()]) };
    let cluster = Cluster::join(&index.manifest, settings).unwrap();
    let each_shard_has = |count| {
        let has = || cluster.census().iter().all(|shard| (shard.healthy, shard.unhealthy) == (count, 0));
        eventually(&format!("each shard has {count} replicas"), has);
    };
    let routes = Routes::remote(&index, Limits::default(), &Capacity::default(), cluster.clone()).unwrap();
    let listener = Listener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.address().to_string();
    let server = Server::routes(listener, routes).await;

    outage();
    publish(&[&strangers, &old]);
    server.ready().await;
    let client = Client::new(server::connect(&address, &ClientTls::default()).await.unwrap());
    let mut traffic = Traffic::start(&client, &[&truth(&index).await]);

    publish(&[&strangers, &old, &new]);
    each_shard_has(2);
    publish(&[&new]);
    each_shard_has(1);
    traffic.flows();
    drop(old);
    outage();
    traffic.finish().await;
}
