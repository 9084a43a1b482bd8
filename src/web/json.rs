//! Messages in the protocol's JSON mapping: read from a request, and written one to a line.

mod tidy;

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::{FromRequest, Request};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use http::StatusCode;
use http::header::CONTENT_TYPE;
use http::request::Parts;
use http_body_util::BodyExt;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::ser::{Formatter, Serializer};
use tonic::metadata::MetadataMap;
use tonic::{Code, Status, Streaming};
use tonic_types::{ErrorDetails, StatusExt};

use super::Failure;
use crate::server::{Intake, Unread};

/// How long the rest of a refused body is read. Closing a connection with bytes unread resets it, and the
/// client may then never see why it was refused.
const LINGER: Duration = Duration::from_secs(1);

/// The headers that mean the same to an HTTP call as to a gRPC one.
const PASSED_ON: [&str; 3] = ["grpc-timeout", "traceparent", "tracestate"];

/// The gRPC request that an HTTP request stands for. Its content type is ignored, so that a plain
/// `curl -d` works, and an empty body is an empty message.
pub struct Rpc<T>(pub tonic::Request<T>);

impl<T: DeserializeOwned + prost::Name, State: Sync> FromRequest<State> for Rpc<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, _: &State) -> Result<Self, Failure> {
        let (parts, mut body) = request.into_parts();
        let result = read(&parts, &mut body).await;
        if result.is_err() {
            let discard = async move { while let Some(Ok(_)) = body.frame().await {} };
            tokio::spawn(tokio::time::timeout(LINGER, discard));
        }
        result.map(Self)
    }
}

async fn read<T: DeserializeOwned + prost::Name>(
    parts: &Parts,
    body: &mut Body,
) -> Result<tonic::Request<T>, Failure> {
    let intake: &Intake = parts.extensions.get().expect("the server gives every request its intake");
    let shape = intake.shape(&T::full_name()).expect("it is the request of some call");
    let mut arrival = intake.begin(&parts.headers, shape)?;
    let body = arrival.read(body, <[u8]>::len).await.map_err(|unread| match unread {
        Unread::Oversized(status) => {
            Failure::new(StatusCode::PAYLOAD_TOO_LARGE, Status::out_of_range(status.message()))
        }
        Unread::Stalled(status) => Failure::new(StatusCode::REQUEST_TIMEOUT, status),
        Unread::Other(status) => status.into(),
    })?;
    let tidied = tidy::tidy(shape, if body.is_empty() { b"{}" } else { &body })?;
    // It is decoded twice: here, and by the service that it is sent to.
    arrival.reserve(2 * tidied.json.len(), 2 * tidied.elements)?;

    let mut request = tonic::Request::new(parse(&tidied.json)?);
    let passed_on = parts.headers.iter().filter(|(name, _)| PASSED_ON.contains(&name.as_str()));
    let headers = passed_on.map(|(name, value)| (name.clone(), value.clone())).collect();
    *request.metadata_mut() = MetadataMap::from_headers(headers);
    request.extensions_mut().insert(Arc::new(arrival));
    Ok(request)
}

fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Status> {
    let fault = match serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json)) {
        Ok(message) => return Ok(message),
        Err(fault) => fault,
    };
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
