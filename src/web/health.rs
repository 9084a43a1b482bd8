//! The health checks, for probes and load balancers that speak no gRPC.

use axum::routing::get;
use axum::{Json, Router};
use serde_json::json;
use tonic::Status;

use super::Failure;

pub const LIVENESS_PATH: &str = "/healthz";
pub const READINESS_PATH: &str = "/readyz";

pub fn router(is_ready: impl Fn() -> bool + Clone + Send + Sync + 'static) -> Router {
    let serving = || Json(json!({ "status": "SERVING" }));
    let readiness = move || async move {
        let unready = || Status::unavailable("the server is waiting for its shards, or is stopping");
        is_ready().then(serving).ok_or_else(|| Failure::from(unready()))
    };
    Router::new().route(LIVENESS_PATH, get(serving())).route(READINESS_PATH, get(readiness))
}
