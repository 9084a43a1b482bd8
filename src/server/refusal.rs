//! RESOURCE_EXHAUSTED, with word of when to come back.

use std::time::Duration;

use axum::response::Response;
use http::header::RETRY_AFTER;
use http::{HeaderValue, StatusCode};
use tonic::metadata::MetadataValue;
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::telemetry::{self, Refusal};

/// What the retry policies of gRPC clients heed. A negative value means never.
const PUSHBACK: &str = "grpc-retry-pushback-ms";

/// Many times what a queue holds, and spread out so that those refused together do not return together.
const PAUSE_MILLISECONDS: std::ops::Range<u64> = 100..500;

/// For want of capacity, which may soon be there.
pub fn for_now(reason: Refusal, message: impl Into<String>) -> Status {
    telemetry::count_refusal(reason);
    with_pause(message)
}

/// For a request that would be too large at any time.
pub fn oversized(limit: usize) -> Status {
    telemetry::count_refusal(Refusal::Oversized);
    let mut status = Status::resource_exhausted(format!("the request is over {limit} bytes; send less"));
    status.metadata_mut().insert(PUSHBACK, MetadataValue::from_static("-1"));
    status
}

/// A refusal by a shard, which has counted it, gets a pause like our own. Other failures stay as they are.
pub fn passed_on(status: Status) -> Status {
    if status.code() == Code::ResourceExhausted { with_pause(status.message()) } else { status }
}

/// HTTP has only whole seconds for the pause.
pub async fn add_retry_after(mut response: Response) -> Response {
    if response.status() == StatusCode::TOO_MANY_REQUESTS {
        response.headers_mut().entry(RETRY_AFTER).or_insert(HeaderValue::from_static("1"));
    }
    response
}

fn with_pause(message: impl Into<String>) -> Status {
    let milliseconds = rand::random_range(PAUSE_MILLISECONDS);
    let details = ErrorDetails::with_retry_info(Some(Duration::from_millis(milliseconds)));
    let mut status = Status::with_error_details(Code::ResourceExhausted, message, details);
    status.metadata_mut().insert(PUSHBACK, milliseconds.into());
    status
}
