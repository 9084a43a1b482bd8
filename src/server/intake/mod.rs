//! Reads requests, of gRPC and of JSON alike, so that none costs much before it is known to be wanted.
//!
//! A call may be refused on its headers. Its body is then read against a timeout and the buffers that all
//! clients share, and its lists are counted before anything is decoded.

mod gate;
mod schema;
mod tally;

use std::fmt::Display;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;
use http::HeaderMap;
use http_body::Body;
use http_body_util::BodyExt;
use tokio::time::timeout_at;
use tonic::Status;

use super::admission::Admission;
use super::pool::{Hold, Pool};
use super::{Capacity, deadline, refusal};
use crate::telemetry::{self, Refusal, Stall};
pub use gate::Gate;
use schema::Schema;
pub use schema::{Field, Kind, Shape};

/// For the requests that are never refused for load, and so must cost next to nothing.
pub const MAX_PROBE_BYTES: usize = 4 << 10;
/// An everyday call holds less than this, and has a part of the buffers kept for it.
const SMALL_CALL_BYTES: usize = 64 << 10;
/// About what a call takes before it has any request: its stream, headers and task.
const CALL_BYTES: usize = 8 << 10;
/// About what an element of a list takes when decoded, beyond its bytes on the wire.
const ELEMENT_BYTES: usize = 64;
/// However steadily it trickles in, a request may take this long, or else the stall timeout.
const UPLOAD_TIMEOUT: Duration = Duration::from_secs(30);

/// The terms on which one service takes requests. Clones share their buffers.
#[derive(Clone)]
pub struct Intake {
    schema: Arc<Schema>,
    max_request_bytes: usize,
    buffers: Pool,
    stall_timeout: Duration,
    /// Asked on the headers, unless some calls need no turn and those cannot tell which.
    admission: Option<Arc<Admission>>,
    is_for_probes: bool,
}

impl Intake {
    pub fn new(
        descriptors: &[u8],
        max_request_bytes: usize,
        capacity: &Capacity,
        admission: Option<Arc<Admission>>,
    ) -> Self {
        Self {
            schema: Arc::new(Schema::new(descriptors)),
            max_request_bytes,
            buffers: Pool::new(capacity.buffer_bytes, SMALL_CALL_BYTES),
            stall_timeout: capacity.stall_timeout,
            admission,
            is_for_probes: false,
        }
    }

    /// Refusing a health check for load would have a busy server restarted.
    pub(super) fn for_health(&self) -> Self {
        let schema = Arc::new(Schema::new(tonic_health::pb::FILE_DESCRIPTOR_SET));
        Self { schema, is_for_probes: true, ..self.clone() }
    }

    pub(super) fn buffers(&self) -> &Pool {
        &self.buffers
    }

    pub(super) fn stall_timeout(&self) -> Duration {
        self.stall_timeout
    }

    pub(super) fn export_metrics(&self) {
        let buffers = self.buffers.clone();
        telemetry::watch_buffers(move || buffers.used());
    }

    /// The shape of a request, by the full name of its message.
    pub fn shape(&self, message: &str) -> Option<&Shape> {
        self.schema.by_name(message)
    }

    /// Takes on a call, or refuses it, by its headers alone.
    pub fn begin(&self, headers: &HeaderMap, shape: &Shape) -> Result<Arrival, Status> {
        let mut arrival = Arrival {
            deadline: deadline::of(headers)?,
            max_bytes: self.max_request_bytes,
            stall_timeout: self.stall_timeout,
            hold: None,
        };
        // A request with no fields only asks what the server holds, as coordinators ask of shards.
        if self.is_for_probes || shape.fields.is_empty() {
            return Ok(Arrival { max_bytes: MAX_PROBE_BYTES, ..arrival });
        }
        self.admission.as_deref().map_or(Ok(()), Admission::shed)?;
        arrival.hold = Some(self.buffers.hold(0));
        arrival.reserve(0, 0)?;
        Ok(arrival)
    }
}

/// A call that has been taken on. It goes with the request as an extension, in an `Arc`, and so counts
/// against the buffers for as long as that exists.
pub struct Arrival {
    deadline: Option<Instant>,
    max_bytes: usize,
    stall_timeout: Duration,
    /// `None` for a probe.
    hold: Option<Hold>,
}

/// Why a body was not read. HTTP has a status code for each.
pub enum Unread {
    Oversized(Status),
    Stalled(Status),
    Other(Status),
}

impl From<Unread> for Status {
    fn from(unread: Unread) -> Self {
        let (Unread::Oversized(status) | Unread::Stalled(status) | Unread::Other(status)) = unread;
        status
    }
}

impl Arrival {
    /// When the caller of a request stops waiting, counted from its headers.
    pub(super) fn deadline_of<T>(request: &tonic::Request<T>) -> Result<Option<Instant>, Status> {
        match request.extensions().get::<Arc<Self>>() {
            Some(arrival) => Ok(arrival.deadline),
            None => deadline::of(request.metadata().as_ref()),
        }
    }

    /// Makes room for a request of so many bytes, with so many elements in its lists.
    pub fn reserve(&mut self, bytes: usize, elements: usize) -> Result<(), Status> {
        let wanted = CALL_BYTES + bytes + elements * ELEMENT_BYTES;
        if self.hold.as_mut().is_none_or(|hold| hold.grow_to(wanted)) {
            return Ok(());
        }
        Err(refusal::for_now(Refusal::Buffers, "the server holds too much for its clients; retry later"))
    }

    /// Reads a whole body. `message_bytes` tells from a beginning how long the message in it is at least.
    pub async fn read(
        &mut self,
        body: &mut (impl Body<Data = Bytes, Error: Display> + Unpin),
        message_bytes: fn(&[u8]) -> usize,
    ) -> Result<Vec<u8>, Unread> {
        let end = deadline::or_sooner(self.deadline, Instant::now() + UPLOAD_TIMEOUT.max(self.stall_timeout));
        let mut bytes = Vec::new();
        loop {
            let due = end.min(Instant::now() + self.stall_timeout);
            let frame = match timeout_at(due.into(), body.frame()).await {
                Ok(Some(Ok(frame))) => frame,
                Ok(None) => return Ok(bytes),
                Ok(Some(Err(cause))) => {
                    return Err(Unread::Other(Status::invalid_argument(format!(
                        "the body is cut off: {cause}"
                    ))));
                }
                Err(_) => {
                    telemetry::count_stall(Stall::Request);
                    return Err(Unread::Stalled(Status::deadline_exceeded(
                        "the request did not arrive in time",
                    )));
                }
            };
            bytes.extend_from_slice(frame.data_ref().map_or(&[], |data| data));
            if message_bytes(&bytes) > self.max_bytes {
                return Err(Unread::Oversized(refusal::oversized(self.max_bytes)));
            }
            self.reserve(bytes.capacity(), 0).map_err(Unread::Other)?;
        }
    }
}
