//! A small grid of streets, queries on it, and ways to watch a server answer them.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use futures_util::TryStreamExt;
use korsp::api::route_service_client::RouteServiceClient;
use korsp::api::{self, find_routes_response::Event, location::Kind};
use korsp::internals::index::Index;
use korsp::internals::network::{Edge, Network, Place, VertexId};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tonic::transport::{Channel, Endpoint};
use tonic::{Status, Streaming};

use crate::support::{self, Launch, PATIENCE, Process, eventually, free_address};

pub type Client = RouteServiceClient<Channel>;

const SIDE: usize = 24;
pub const VERTICES: usize = SIDE * SIDE;

/// Every junction has a place with one of 16 keywords, and with a keyword of its own. All costs are
/// multiples of `pace`, so that an answer tells which of two cities it came from.
pub fn network(pace: u32) -> Network {
    let mut random = SmallRng::seed_from_u64(1);
    let mut network = Network { from_edge_list: true, ..Default::default() };
    for number in 0..VERTICES {
        let from = VertexId::at(number);
        network.vertex_names.push(format!("v{number}"));
        let east = (number % SIDE + 1 < SIDE).then_some(number + 1);
        let south = (number + SIDE < VERTICES).then_some(number + SIDE);
        for to in east.into_iter().chain(south).map(VertexId::at) {
            let cost = f64::from(pace * random.random_range(90..110));
            network.edges.push(Edge { from, to, forward: cost, backward: cost, shape: [].into() });
        }
        let keywords = vec![format!("kind{}", random.random_range(0..16)), format!("only{number}")];
        network.places.push(Place { id: format!("p{number}"), vertex: from, keywords, ..Default::default() });
    }
    network
}

/// In two shards.
pub fn index(pace: u32) -> Index {
    support::shared_index(&format!("city-{pace}"), 2, || network(pace))
}

pub fn vertex(number: usize) -> api::Location {
    api::Location { kind: Some(Kind::Vertex(format!("v{}", number % VERTICES))) }
}

pub fn query(origin: usize, keywords: impl IntoIterator<Item = String>) -> api::FindRoutesRequest {
    let needs = keywords.into_iter().map(|text| api::Need { text, ..Default::default() }).collect();
    let matching = api::Matching::Exact.into();
    api::FindRoutesRequest { origin: Some(vertex(origin)), needs, matching, ..Default::default() }
}

/// A cheap query that crosses the city, and so needs both shards.
pub fn errand(number: usize) -> api::FindRoutesRequest {
    let keywords = (0..3).map(|need| format!("kind{}", (number + 5 * need) % 16));
    let ends = [0, VERTICES - 1].map(|corner| format!("only{corner}"));
    query(number * 37, keywords.chain(ends))
}

/// A heavy query: a thousand round trips through the far corners, with 16 needs in ordered pairs.
pub fn ordeal() -> api::FindRoutesRequest {
    let far =
        [SIDE - 1, VERTICES - SIDE, VERTICES - 1, VERTICES / 2 + SIDE / 2].map(|at| format!("only{at}"));
    api::FindRoutesRequest {
        destination: Some(vertex(0)),
        k: 1000,
        precedences: (0..8).map(|pair| api::Precedence { before: 2 * pair, after: 2 * pair + 1 }).collect(),
        ..query(0, far.into_iter().chain((0..12).map(|kind| format!("kind{kind}"))))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answer {
    pub build_id: String,
    pub routes: Vec<api::Route>,
    pub outcome: api::Outcome,
}

pub async fn ask(
    client: &Client,
    request: impl tonic::IntoRequest<api::FindRoutesRequest>,
) -> Result<Answer, Status> {
    let mut events = client.clone().find_routes(request).await?.into_inner();
    let mut answer = Answer::default();
    while let Some(response) = events.message().await? {
        match response.event.unwrap() {
            Event::Interpretation(interpretation) => answer.build_id = interpretation.build_id,
            Event::Route(route) => answer.routes.push(route),
            Event::Summary(summary) => answer.outcome = summary.outcome(),
        }
    }
    Ok(answer)
}

/// What one undisturbed process answers to each of the first few errands.
pub async fn truth(index: &Index) -> Vec<Answer> {
    let server = Launch::serve(&index.path).start();
    let (client, mut answers) = (server.client().await, Vec::new());
    for number in 0..8 {
        answers.push(ask(&client, errand(number)).await.unwrap());
        assert_eq!(answers[number].routes.len(), 3);
    }
    answers
}

/// Asks until the query is answered.
pub async fn first_answer(client: &Client, request: api::FindRoutesRequest) -> Answer {
    let retry = async {
        loop {
            match ask(client, request.clone()).await {
                Ok(answer) => return answer,
                Err(_) => tokio::time::sleep(Duration::from_millis(20)).await,
            }
        }
    };
    tokio::time::timeout(PATIENCE, retry).await.expect("the query is answered in the end")
}

/// Errands from two callers, without a pause. Each must get an answer that one of the truths gives.
pub struct Traffic {
    callers: JoinSet<()>,
    answered: Arc<AtomicUsize>,
    stop: CancellationToken,
}

impl Traffic {
    pub fn start(client: &Client, truths: &[&[Answer]]) -> Self {
        let mut traffic =
            Self { callers: JoinSet::new(), answered: Arc::default(), stop: CancellationToken::new() };
        for _ in 0..2 {
            let (client, answered, stop) = (client.clone(), traffic.answered.clone(), traffic.stop.clone());
            let truths: Vec<_> = truths.iter().map(|truth| truth.to_vec()).collect();
            traffic.callers.spawn(async move {
                for number in (0..truths[0].len()).cycle().take_while(|_| !stop.is_cancelled()) {
                    let answer = ask(&client, errand(number)).await.unwrap();
                    assert!(truths.iter().any(|truth| truth[number] == answer), "wrong: {answer:?}");
                    answered.fetch_add(1, Relaxed);
                }
            });
        }
        traffic
    }

    /// Waits until some more queries have been answered.
    #[track_caller]
    pub fn flows(&mut self) {
        let goal = self.answered.load(Relaxed) + 16;
        eventually("more queries are answered", || {
            assert!(self.callers.try_join_next().is_none(), "a query failed or was answered wrongly");
            self.answered.load(Relaxed) >= goal
        });
    }

    pub async fn finish(mut self) {
        self.flows();
        self.stop.cancel();
        self.callers.join_all().await;
    }
}

/// A matrix that has begun to arrive but is not being read, and is too big for any buffer on its way.
pub struct StalledMatrix(Streaming<api::ComputeDistancesResponse>);

impl StalledMatrix {
    pub const ROWS: usize = 600;

    pub async fn start(server: &Process) -> Self {
        let endpoint = Endpoint::from_shared(format!("http://{}", server.address)).unwrap();
        let channel = endpoint.initial_stream_window_size(1 << 16).connect().await.unwrap();
        let locations: Vec<_> = (0..Self::ROWS).map(vertex).collect();
        let request = api::ComputeDistancesRequest { sources: locations.clone(), targets: locations };
        Self(Client::new(channel).compute_distances(request).await.unwrap().into_inner())
    }

    pub async fn read(self) -> Result<Vec<Vec<f64>>, Status> {
        self.0.map_ok(|row| row.costs).try_collect().await
    }
}

/// A server's Prometheus endpoint.
pub struct Metrics(String);

impl Metrics {
    pub fn new() -> Self {
        Self(free_address())
    }

    pub fn flag(&self) -> [&str; 2] {
        ["--metrics-listen", &self.0]
    }

    /// The sum of the samples whose line has all of these in it.
    pub fn sum(&self, parts: &[&str]) -> f64 {
        let (mut socket, mut page) = (TcpStream::connect(&self.0).unwrap(), String::new());
        socket.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
        socket.read_to_string(&mut page).unwrap();
        let samples = page
            .lines()
            .filter(|line| !line.starts_with('#') && parts.iter().all(|part| line.contains(part)));
        samples.filter_map(|line| line.rsplit(' ').next()?.parse::<f64>().ok()).sum()
    }

    /// Waits until this many calls are `running` or `queued`.
    #[track_caller]
    pub fn wait_for_calls(&self, state: &str, count: u32) {
        eventually(&format!("{count} calls are {state}"), || {
            self.sum(&["korsp_calls{", state]) == f64::from(count)
        });
    }

    #[track_caller]
    pub fn wait_for_healthy_replicas(&self, count: u32) {
        let healthy = || self.sum(&["korsp_shard_replicas{", "\"healthy\""]);
        eventually(&format!("{count} replicas are healthy"), || healthy() == f64::from(count));
    }

    pub fn batches_answered(&self) -> f64 {
        self.sum(&["rpc_server_call_duration_seconds_count{", "Answer"])
    }
}
