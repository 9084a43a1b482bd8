//! Stands before a gRPC service whose requests are single messages, and lets tonic see only those that
//! have arrived in full, unpacked and within their limits.

use std::convert::Infallible;
use std::io::Read;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use flate2::bufread::MultiGzDecoder;
use futures_util::future::BoxFuture;
use http::{HeaderValue, Request, Response};
use http_body_util::Full;
use tonic::body::Body;
use tonic::server::NamedService;
use tonic::{Code, Status};
use tower::{Service, ServiceExt};

use super::{Arrival, Intake, Shape, tally};
use crate::server::refusal;

/// Before each message: a byte that says whether it is compressed, and four of its length.
const PREFIX_BYTES: usize = 5;
/// How prost's errors begin.
const UNDECODABLE: &str = "failed to decode Protobuf message";

#[derive(Clone)]
pub struct Gate<S> {
    service: S,
    intake: Arc<Intake>,
}

impl<S> Gate<S> {
    pub fn new(service: S, intake: Intake) -> Self {
        Self { service, intake: Arc::new(intake) }
    }
}

impl<S: NamedService> NamedService for Gate<S> {
    const NAME: &'static str = S::NAME;
}

impl<S> Service<Request<Body>> for Gate<S>
where
    S: Service<Request<Body>, Response = Response<Body>, Error = Infallible, Future: Send>,
    S: Clone + Send + 'static,
{
    type Response = Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Response<Body>, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<Body>) -> Self::Future {
        let Self { service, intake } = self.clone();
        Box::pin(async move {
            // The service refuses an unknown method without reading anything.
            let Some(shape) = intake.schema.by_path(request.uri().path()) else {
                return service.oneshot(request).await;
            };
            let mut response = match admit(&intake, shape, request).await {
                Ok(request) => blame_the_caller(service.oneshot(request).await?),
                Err(status) => status.into_http(),
            };
            response.headers_mut().insert("grpc-accept-encoding", HeaderValue::from_static("gzip"));
            Ok(response)
        })
    }
}

async fn admit(intake: &Intake, shape: &Shape, request: Request<Body>) -> Result<Request<Body>, Status> {
    let (mut parts, mut body) = request.into_parts();
    let is_gzip = match parts.headers.remove("grpc-encoding").as_ref().map(HeaderValue::as_bytes) {
        None | Some(b"identity") => false,
        Some(b"gzip") => true,
        Some(_) => return Err(Status::unimplemented("this compression is not supported; use gzip or none")),
    };
    let mut arrival = intake.begin(&parts.headers, shape)?;

    let at_least =
        |begun: &[u8]| declared_bytes(begun).unwrap_or(0).max(begun.len().saturating_sub(PREFIX_BYTES));
    let mut framed = arrival.read(&mut body, at_least).await?;
    if declared_bytes(&framed).is_none_or(|declared| PREFIX_BYTES + declared != framed.len()) {
        return Err(Status::invalid_argument("the request must be exactly one whole message"));
    }
    match framed[0] {
        0 => {}
        1 if is_gzip => framed = inflate(&framed[PREFIX_BYTES..], &arrival)?,
        _ => return Err(Status::invalid_argument("the message is marked as compressed, but not how")),
    }
    let elements = tally::check(shape, &framed[PREFIX_BYTES..])?;
    arrival.reserve(framed.len(), elements)?;

    parts.extensions.insert(Arc::new(arrival));
    Ok(Request::from_parts(parts, Body::new(Full::new(Bytes::from(framed)))))
}

fn declared_bytes(framed: &[u8]) -> Option<usize> {
    let [_, length @ ..] = *framed.first_chunk::<PREFIX_BYTES>()?;
    Some(u32::from_be_bytes(length) as usize)
}

/// The message with the prefix of one that is not compressed.
fn inflate(compressed: &[u8], arrival: &Arrival) -> Result<Vec<u8>, Status> {
    let mut framed = vec![0; PREFIX_BYTES];
    let length =
        (MultiGzDecoder::new(compressed).take(arrival.max_bytes as u64 + 1).read_to_end(&mut framed))
            .map_err(|cause| Status::invalid_argument(format!("the message is not gzip: {cause}")))?;
    if length > arrival.max_bytes {
        return Err(refusal::oversized(arrival.max_bytes));
    }
    framed[1..PREFIX_BYTES].copy_from_slice(&(length as u32).to_be_bytes());
    Ok(framed)
}

/// tonic calls a request that it cannot decode INTERNAL, which would count as a fault of the server.
fn blame_the_caller(response: Response<Body>) -> Response<Body> {
    match response.extensions().get::<Status>() {
        Some(status) if status.code() == Code::Internal && status.message().starts_with(UNDECODABLE) => {
            Status::invalid_argument(status.message()).into_http()
        }
        _ => response,
    }
}
