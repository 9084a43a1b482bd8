//! The public API, as a gRPC client sees it from real shard and coordinator processes.

#[path = "../support/mod.rs"]
mod support;

mod awkward_graphs;
mod choices;
mod embedded;
mod limits;
mod other_calls;
mod refusals;
mod routes;
mod sketch;
mod times;

use korsp::Client;
use korsp::api::find_routes_response::Event;
use korsp::api::{self, FindRoutesRequest};
use serde_json::Value;
use sketch::Sketch;
use support::Cluster;
use tonic::{IntoRequest, Status};

/// A cluster and a client of it.
struct Served {
    client: Client,
    _cluster: Cluster,
    _sketch: Sketch,
}

impl Served {
    async fn start(sketch: Sketch) -> Self {
        let cluster = Cluster::start(&sketch.build(), &[]);
        Self { client: cluster.coordinator.client().await, _cluster: cluster, _sketch: sketch }
    }

    async fn routes(&self, request: Value) -> Answer {
        let request: FindRoutesRequest = message(request);
        let answer = self.try_routes(request.clone()).await.unwrap();
        for route in answer.routes.iter().filter(|_| request.departure_time.is_none()) {
            let legs: f64 = route.legs.iter().map(|leg| leg.cost).sum();
            let stops = request.stop_cost * route.stops.len() as f64;
            assert!((legs + stops - route.cost).abs() < 1e-6, "{route:?}");
        }
        answer
    }

    async fn try_routes(&self, request: impl IntoRequest<FindRoutesRequest>) -> Result<Answer, Status> {
        Answer::ask(&self.client, request).await
    }
}

/// A message from its JSON form.
fn message<Message: serde::de::DeserializeOwned>(json: Value) -> Message {
    serde_json::from_str(&json.to_string()).unwrap()
}

/// `base` with the fields of `change` in place of its own.
fn with(base: &Value, change: Value) -> Value {
    let fields = base.as_object().unwrap().clone().into_iter().chain(change.as_object().unwrap().clone());
    let mut merged: serde_json::Map<_, _> = fields.collect();
    merged.retain(|_, value| !value.is_null());
    merged.into()
}

#[derive(Debug)]
struct Answer {
    interpretation: api::Interpretation,
    routes: Vec<api::Route>,
    summary: api::Summary,
}

impl Answer {
    async fn ask(client: &Client, request: impl IntoRequest<FindRoutesRequest>) -> Result<Self, Status> {
        let mut stream = client.clone().find_routes(request).await?.into_inner();
        let mut events = Vec::new();
        while let Some(response) = stream.message().await? {
            events.push(response.event.unwrap());
        }
        Ok(Self::of(&events))
    }

    /// Checks what holds of every stream.
    fn of(events: &[Event]) -> Self {
        let [Event::Interpretation(interpretation), routes @ .., Event::Summary(summary)] = events else {
            panic!("not an interpretation, routes and a summary: {events:?}");
        };
        let route = |(event, rank): (&Event, u32)| match event {
            Event::Route(route) if route.rank == rank => route.clone(),
            other => panic!("expected route {rank}: {other:?}"),
        };
        let routes: Vec<_> = routes.iter().zip(1..).map(route).collect();
        for route in &routes {
            let legs: f64 = route.legs.iter().map(|leg| leg.cost).sum();
            assert!(legs < route.cost + 1e-6, "{route:?}");
        }
        assert_eq!(summary.lower_bound.is_some(), summary.outcome() == api::Outcome::LimitReached);
        assert_eq!(summary.stats.unwrap().first_route_time.is_some(), !routes.is_empty());
        Self { interpretation: interpretation.clone(), routes, summary: summary.clone() }
    }

    /// Each route as its stops and cost, such as `"atm cafe: 30"`.
    fn told(&self) -> Vec<String> {
        self.routes.iter().map(|route| format!("{}: {}", places(route).join(" "), route.cost)).collect()
    }
}

fn places(route: &api::Route) -> Vec<&str> {
    route.stops.iter().map(|stop| stop.place.as_ref().unwrap().id.as_str()).collect()
}
