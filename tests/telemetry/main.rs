//! Logs, traces and metrics of real servers, as a real OTLP receiver and a Prometheus scrape get them.

mod collector;
mod export;
mod logs;
mod metrics;
#[path = "../support/mod.rs"]
mod support;
mod traces;

use korsp::api::{
    FindRoutesRequest, Location, Need, Point, SearchStats, find_routes_response::Event, location,
};
use support::{Cluster, Launch, Process};
use tonic::{Request, Status};

const TRACE_ID: &str = "4bf92f3577b34da6a3ce929d0e0e4736";
const CALLER_SPAN_ID: &str = "00f067aa0ba902b7";
const FIND_ROUTES: &str = "korsp.v1.RouteService/FindRoutes";
const SHARD_CALL: &str = "korsp.shard.v1.ShardService/Answer";

/// Two shards and a coordinator, each set up by `configure`.
fn cluster(configure: impl Fn(Launch) -> Launch) -> Cluster {
    let index = support::town(2);
    let shards: Vec<_> = (0..2).map(|shard| configure(Launch::shard(&index.path, shard)).start()).collect();
    Cluster { coordinator: configure(Launch::coordinator(&index.path, &shards)).start(), shards }
}

fn single() -> Launch {
    Launch::serve(&support::town(2).path)
}

/// Stops every process, which makes it export all that it holds, and returns their logs.
fn stop(mut cluster: Cluster) -> Vec<String> {
    let stop = |process: &mut Process| {
        assert!(process.terminate().success());
        process.log()
    };
    [&mut cluster.coordinator].into_iter().chain(&mut cluster.shards).map(stop).collect()
}

fn query(lat: f64, lon: f64, needs: &[&str]) -> FindRoutesRequest {
    FindRoutesRequest {
        origin: Some(Location { kind: Some(location::Kind::Point(Point { lat, lon })) }),
        needs: needs.iter().map(|&text| Need { text: text.into(), ..Default::default() }).collect(),
        include_geometry: true,
        // So many that the routes reach into both shards.
        k: 100,
        ..Default::default()
    }
}

fn errands() -> FindRoutesRequest {
    query(46.5, -18.25, &["pharmacy", "bakery"])
}

/// A request from a caller with a trace of its own, which it does or does not record.
fn traced(query: FindRoutesRequest, sampled: bool) -> Request<FindRoutesRequest> {
    let mut request = Request::new(query);
    let parent = format!("00-{TRACE_ID}-{CALLER_SPAN_ID}-{:02x}", u8::from(sampled));
    request.metadata_mut().insert("traceparent", parent.parse().unwrap());
    request
}

fn ask(server: &Process, request: impl tonic::IntoRequest<FindRoutesRequest>) -> Result<SearchStats, Status> {
    let request = request.into_request();
    support::block_on(async {
        let mut stream = server.client().await.find_routes(request).await?.into_inner();
        let mut stats = None;
        while let Some(response) = stream.message().await? {
            if let Some(Event::Summary(summary)) = response.event {
                stats = summary.stats;
            }
        }
        Ok(stats.expect("a summary"))
    })
}
