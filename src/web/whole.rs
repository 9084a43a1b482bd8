//! A stream as one document, for `?stream=false`. Nothing is sent until its end, so a failure at any point
//! gets a failing HTTP status.

use prost::Message;
use serde::Deserialize;
use tonic::{Status, Streaming};

use crate::api::{self, find_routes_response::Event};

/// A document is held in memory, where a stream waits for its reader. This is a million costs.
const MAX_BYTES: usize = 8_100_000;
const MAX_COSTS: usize = 1_000_000;

/// The query parameters of a streaming call. Others were always ignored, and still are.
#[derive(Deserialize)]
pub struct Delivery {
    stream: Option<bool>,
}

impl Delivery {
    pub fn is_stream(&self) -> bool {
        self.stream.unwrap_or(true)
    }
}

pub async fn routes(events: Streaming<api::FindRoutesResponse>) -> Result<api::AllRoutes, Status> {
    let mut all = api::AllRoutes::default();
    for event in collect(events).await?.into_iter().filter_map(|response| response.event) {
        match event {
            Event::Interpretation(interpretation) => all.interpretation = Some(interpretation),
            Event::Route(route) => all.routes.push(route),
            Event::Summary(summary) => all.summary = Some(summary),
        }
    }
    Ok(all)
}

/// Refuses a matrix that would not fit, before any of it is computed.
pub fn check_matrix(request: &api::ComputeDistancesRequest) -> Result<(), Status> {
    match request.sources.len().saturating_mul(request.targets.len()) {
        ..=MAX_COSTS => Ok(()),
        _ => Err(too_large(&format!("{MAX_COSTS} costs"))),
    }
}

pub async fn distances(rows: Streaming<api::ComputeDistancesResponse>) -> Result<api::AllDistances, Status> {
    Ok(api::AllDistances { rows: collect(rows).await? })
}

async fn collect<T: Message>(mut stream: Streaming<T>) -> Result<Vec<T>, Status> {
    let (mut messages, mut bytes) = (Vec::new(), 0);
    while let Some(message) = stream.message().await? {
        bytes += message.encoded_len();
        if bytes > MAX_BYTES {
            return Err(too_large("8 MB of messages"));
        }
        messages.push(message);
    }
    Ok(messages)
}

fn too_large(limit: &str) -> Status {
    Status::invalid_argument(format!(
        "stream: one document holds at most {limit}; ask for less, or read the stream"
    ))
}
