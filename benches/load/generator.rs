//! Sends queries, and checks each answer against the one that the idle servers gave.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{mem, thread};

use anyhow::{Context, Result};
use futures_util::future::join_all;
use korsp::api::find_routes_response::Event;
use korsp::api::route_service_client::RouteServiceClient;
use korsp::api::{FindRoutesRequest, Outcome};
use rand::{RngExt, SeedableRng};
use tokio::runtime::{self, Runtime};
use tokio::sync::Semaphore;
use tonic::transport::Channel;
use tonic::{Code, Status};

use crate::Random;
use crate::support::Process;

const CONNECTIONS: usize = 4;
/// Bounds the generator's own memory should the servers stop answering.
const MAX_UNANSWERED: u32 = 20_000;
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Tally {
    pub seconds: f64,
    /// Milliseconds from when each query was due until its last message.
    pub answered: Vec<f32>,
    /// The same for those that got RESOURCE_EXHAUSTED.
    pub refused: Vec<f32>,
    /// How often anything else happened.
    pub faults: BTreeMap<String, usize>,
}

impl Tally {
    pub fn sent(&self) -> usize {
        self.answered.len() + self.refused.len() + self.faults.values().sum::<usize>()
    }

    pub fn answered_per_second(&self) -> f64 {
        self.answered.len() as f64 / self.seconds
    }

    pub fn add(&mut self, other: Self) {
        self.seconds += other.seconds;
        self.answered.extend(other.answered);
        self.refused.extend(other.refused);
        for (what, count) in other.faults {
            *self.faults.entry(what).or_default() += count;
        }
    }

    fn fault(&mut self, what: &str) {
        *self.faults.entry(what.to_owned()).or_default() += 1;
    }
}

pub struct Generator {
    runtime: Runtime,
    work: Arc<Work>,
}

struct Work {
    clients: Vec<RouteServiceClient<Channel>>,
    cases: Vec<(FindRoutesRequest, Vec<f64>)>,
    tally: Mutex<Tally>,
}

impl Generator {
    pub fn new(server: &Process, queries: Vec<FindRoutesRequest>) -> Result<Self> {
        // One thread, to leave the servers as much of the machine as can be.
        let runtime = runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        let clients = runtime.block_on(join_all((0..CONNECTIONS).map(|_| server.client())));
        let mut cases = Vec::new();
        for query in queries {
            let costs = runtime.block_on(costs(clients[0].clone(), query.clone()));
            cases.push((query, costs.context("the idle servers failed a query")?));
        }
        Ok(Self { runtime, work: Arc::new(Work { clients, cases, tally: Mutex::default() }) })
    }

    /// Each client sends its next query once it has an answer, so the servers set the pace.
    pub fn closed_loop(&self, clients: usize, duration: Duration) -> Tally {
        let began = Instant::now();
        let client = |first| {
            let work = self.work.clone();
            self.runtime.spawn(async move {
                for number in (first..).step_by(clients).take_while(|_| began.elapsed() < duration) {
                    work.send(number, Instant::now()).await;
                }
            })
        };
        self.runtime.block_on(join_all((0..clients).map(client)));
        self.take_tally(began)
    }

    /// Queries arrive as a Poisson process. Each is timed from when it was due, so that a generator which
    /// falls behind cannot hide the wait.
    pub fn open_loop(&self, per_second: f64, duration: Duration) -> Tally {
        let unanswered = Arc::new(Semaphore::new(MAX_UNANSWERED as usize));
        let (began, mut random) = (Instant::now(), Random::seed_from_u64(per_second.to_bits()));
        let mut due = began;
        for number in 0.. {
            due += Duration::from_secs_f64(-(1.0 - random.random::<f64>()).ln() / per_second);
            if due > began + duration {
                break;
            }
            // The runtime's timers are a millisecond coarse.
            thread::sleep(due.saturating_duration_since(Instant::now()));
            let work = self.work.clone();
            match unanswered.clone().try_acquire_owned() {
                Ok(place) => {
                    drop(self.runtime.spawn(async move { (work.send(number, due).await, drop(place)) }))
                }
                Err(_) => work.tally.lock().unwrap().fault("not sent, as too many were unanswered"),
            }
        }
        drop(self.runtime.block_on(unanswered.acquire_many(MAX_UNANSWERED)));
        self.take_tally(began)
    }

    fn take_tally(&self, began: Instant) -> Tally {
        Tally { seconds: began.elapsed().as_secs_f64(), ..mem::take(&mut *self.work.tally.lock().unwrap()) }
    }
}

impl Work {
    async fn send(&self, number: usize, due: Instant) {
        let (query, expected) = &self.cases[number % self.cases.len()];
        let call = costs(self.clients[number % CONNECTIONS].clone(), query.clone());
        let result = tokio::time::timeout(PATIENCE, call).await;
        let milliseconds = due.elapsed().as_secs_f32() * 1e3;
        let mut tally = self.tally.lock().unwrap();
        match result {
            Ok(Ok(costs)) if costs == *expected => tally.answered.push(milliseconds),
            Ok(Ok(_)) => tally.fault("a different answer"),
            Ok(Err(status)) if status.code() == Code::ResourceExhausted => tally.refused.push(milliseconds),
            Ok(Err(status)) => tally.fault(&format!("{:?}", status.code())),
            Err(_) => tally.fault("no answer"),
        }
    }
}

async fn costs(
    mut client: RouteServiceClient<Channel>,
    query: FindRoutesRequest,
) -> Result<Vec<f64>, Status> {
    let mut stream = client.find_routes(query).await?.into_inner();
    let mut costs = Vec::new();
    while let Some(response) = stream.message().await? {
        match response.event {
            Some(Event::Route(route)) => costs.push(route.cost),
            // Its routes need not be the best, so they must not be taken for a wrong answer.
            Some(Event::Summary(summary)) if summary.outcome() == Outcome::LimitReached => {
                return Err(Status::deadline_exceeded("the search reached its limit"));
            }
            _ => {}
        }
    }
    Ok(costs)
}
