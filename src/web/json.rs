//! Messages in the protocol's JSON mapping: read from a request, and written one to a line.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

use axum::body::Body;
use axum::extract::{FromRequest, Request};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use http::StatusCode;
use http::header::CONTENT_TYPE;
use http_body_util::{BodyExt, LengthLimitError, Limited};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::Value;
use serde_json::ser::{Formatter, Serializer};
use tonic::metadata::MetadataMap;
use tonic::{Code, Status, Streaming};
use tonic_types::{ErrorDetails, StatusExt};

use super::Failure;
use crate::server::MAX_REQUEST_BYTES;

const BODY_TIMEOUT: Duration = Duration::from_secs(30);

/// The headers that mean the same to an HTTP call as to a gRPC one.
const PASSED_ON: [&str; 3] = ["grpc-timeout", "traceparent", "tracestate"];

/// The gRPC request that an HTTP request stands for. Its content type is ignored, so that a plain
/// `curl -d` works, and an empty body is an empty message.
pub struct Rpc<T>(pub tonic::Request<T>);

impl<T: DeserializeOwned, State: Sync> FromRequest<State> for Rpc<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, _: &State) -> Result<Self, Failure> {
        let (parts, body) = request.into_parts();
        let body = read(body).await?;
        let message = parse(if body.is_empty() { b"{}" } else { &body })?;
        let passed_on = parts.headers.iter().filter(|(name, _)| PASSED_ON.contains(&name.as_str()));
        let headers = passed_on.map(|(name, value)| (name.clone(), value.clone())).collect();
        Ok(Self(tonic::Request::from_parts(MetadataMap::from_headers(headers), Default::default(), message)))
    }
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Status> {
    let mut reader = serde_json::Deserializer::from_slice(body);
    let mut fault = match serde_path_to_error::deserialize::<_, T>(&mut reader) {
        Ok(message) => return reader.end().map(|()| message).map_err(not_json),
        Err(fault) => fault,
    };
    // The mapping takes null for an unset field of any type, which the generated code does not.
    let mut value: Value = serde_json::from_slice(body).map_err(not_json)?;
    if remove_null_fields(&mut value) {
        match serde_path_to_error::deserialize(&value) {
            Ok(message) => return Ok(message),
            Err(other) => fault = other,
        }
    }
    // Both may quote any amount of the body.
    let (field, cause) = (format!("{:.100}", fault.path().to_string()), fault.inner().to_string());
    let problem = match cause.rsplit_once(" at line ").map_or(&*cause, |(problem, _)| problem) {
        obscure if obscure.contains("untagged enum") => "is not a number that this field can hold",
        problem => problem,
    };
    if field == "." {
        return Err(Status::invalid_argument(format!("the body: {problem:.400}")));
    }
    let message = format!("{field}: {problem:.400}");
    let details = ErrorDetails::with_bad_request_violation(field, &message);
    Err(Status::with_error_details(Code::InvalidArgument, message, details))
}

fn not_json(cause: serde_json::Error) -> Status {
    Status::invalid_argument(format!("the body is not JSON: {cause}"))
}

/// Whether there were any. The parser has bounded the depth.
fn remove_null_fields(value: &mut Value) -> bool {
    let descend = |found: bool, inner: &mut Value| remove_null_fields(inner) | found;
    match value {
        Value::Array(items) => items.iter_mut().fold(false, descend),
        Value::Object(fields) => {
            let count = fields.len();
            fields.retain(|_, field| !field.is_null());
            let found = fields.len() < count;
            fields.values_mut().fold(found, descend)
        }
        _ => false,
    }
}

async fn read(body: Body) -> Result<bytes::Bytes, Failure> {
    match tokio::time::timeout(BODY_TIMEOUT, Limited::new(body, MAX_REQUEST_BYTES).collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(cause)) if cause.is::<LengthLimitError>() => {
            let status =
                Status::out_of_range(format!("the body is over {MAX_REQUEST_BYTES} bytes; send less"));
            Err(Failure::new(StatusCode::PAYLOAD_TOO_LARGE, status))
        }
        Ok(Err(cause)) => Err(Status::invalid_argument(format!("the body is cut off: {cause}")).into()),
        Err(_) => {
            let status = Status::deadline_exceeded(format!("the body did not arrive in {BODY_TIMEOUT:?}"));
            Err(Failure::new(StatusCode::REQUEST_TIMEOUT, status))
        }
    }
}

pub fn reply(response: tonic::Response<impl Serialize>) -> Response {
    ([(CONTENT_TYPE, "application/json")], line(response.get_ref())).into_response()
}

/// Waits for the first message, so that a call which fails before it gets a failing HTTP status. A
/// later failure is the last line.
pub async fn reply_in_lines<T: Serialize + Send + 'static>(
    response: tonic::Response<Streaming<T>>,
) -> Result<Response, Failure> {
    let mut rest = response.into_inner();
    let first = rest.message().await?;
    let lines = stream::iter(first.map(Ok)).chain(rest).map(|item| {
        Ok::<_, Infallible>(
            item.map_or_else(|status| line(&Failure::from(status).to_json()), |sent| line(&sent)),
        )
    });
    // The second header stops nginx from holding lines back.
    let headers = [(CONTENT_TYPE.as_str(), "application/x-ndjson"), ("x-accel-buffering", "no")];
    Ok((headers, Body::from_stream(lines)).into_response())
}

fn line(message: &impl Serialize) -> Vec<u8> {
    let mut line = Vec::new();
    message
        .serialize(&mut Serializer::with_formatter(&mut line, Infinities))
        .expect("replies are plain data");
    line.push(b'\n');
    line
}

/// serde_json writes an infinite cost as `null`, where the mapping asks for `"Infinity"`. Nothing else
/// in a reply is ever null, as unset fields are left out.
struct Infinities;

impl Formatter for Infinities {
    fn write_null<W: io::Write + ?Sized>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(br#""Infinity""#)
    }
}
