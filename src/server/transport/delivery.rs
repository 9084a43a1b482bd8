//! A response on its way out: its bytes are counted until they are written, and a client that stops
//! taking them loses it.
//!
//! HTTP/2 keeps whatever it was handed for as long as the client withholds its window, even after the
//! body has ended, when nothing can reset the stream any more. So it is handed one piece at a time, and
//! the end only once the last piece is written.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use axum::BoxError;
use bytes::Bytes;
use futures_util::FutureExt;
use http_body::{Body, Frame, SizeHint};
use tokio::sync::oneshot;

use super::watchdog::expire_at;
use crate::cluster::has_passed;
use crate::server::deadline;
use crate::server::pool::Pool;
use crate::telemetry::{self, Stall};

/// A client that takes this much within the stall timeout has not stalled.
const PIECE_BYTES: usize = 256 << 10;
/// While a connection has no more than this unsent, the end of a response need not wait. A short one then
/// leaves in a single write.
const NEGLIGIBLE_BYTES: usize = 64 << 10;
/// Lets a call that ran into its deadline say so.
const DEADLINE_GRACE: Duration = Duration::from_secs(1);

pub struct Terms {
    /// Keeps a connection open that is waiting for its calls to end.
    pub _call: Option<Arc<()>>,
    /// HTTP/2. Otherwise the socket's own timeout covers whatever hyper has been handed.
    pub is_multiplexed: bool,
    pub deadline: Option<Instant>,
    pub stall_timeout: Duration,
    /// The server's, for all clients.
    pub buffers: Pool,
    /// What hyper holds of all responses on this connection.
    pub unsent: Pool,
}

pub struct Delivery {
    body: axum::body::Body,
    terms: Terms,
    next: Option<Next>,
    /// The last piece handed over, until it is known to be written.
    pending: Option<Receipt>,
}

enum Next {
    Data(Bytes),
    /// Trailers, an error or nothing.
    End(Option<Result<Frame<Bytes>, BoxError>>),
}

struct Receipt {
    written: oneshot::Receiver<()>,
    due: Instant,
}

impl Delivery {
    pub fn new(body: axum::body::Body, terms: Terms) -> Self {
        Self { body, terms, next: None, pending: None }
    }

    fn cutoff(&self) -> Option<Instant> {
        self.terms.deadline.map(|deadline| deadline + DEADLINE_GRACE)
    }

    fn read_ahead(&mut self, context: &mut Context) {
        let Poll::Ready(frame) = Pin::new(&mut self.body).poll_frame(context) else { return };
        self.next = Some(match frame.map(|frame| frame.map(Frame::into_data)) {
            Some(Ok(Ok(data))) => Next::Data(accompanied(self.terms.buffers.hold(data.len()), data)),
            Some(Ok(Err(trailers))) => Next::End(Some(Ok(trailers))),
            Some(Err(error)) => Next::End(Some(Err(error.into()))),
            None => Next::End(None),
        });
    }

    /// Whether what comes next has to wait for the last piece to be written.
    fn must_wait(&mut self, context: &mut Context) -> bool {
        let is_negligible =
            matches!(self.next, Some(Next::End(_))) && self.terms.unsent.used() <= NEGLIGIBLE_BYTES;
        self.terms.is_multiplexed
            && !is_negligible
            && self.pending.as_mut().is_some_and(|piece| piece.written.poll_unpin(context).is_pending())
    }

    fn hand_over(&mut self, mut data: Bytes) -> Bytes {
        let piece = data.split_to(data.len().min(PIECE_BYTES));
        self.next = (!data.is_empty()).then_some(Next::Data(data));
        let (on_drop, written) = oneshot::channel();
        let due = deadline::or_sooner(self.cutoff(), Instant::now() + self.terms.stall_timeout);
        self.pending = Some(Receipt { written, due });
        expire_at(Some(due));
        accompanied((self.terms.unsent.hold(piece.len()), on_drop), piece)
    }

    fn is_overdue(&self) -> bool {
        has_passed(self.pending.as_ref().map(|piece| piece.due))
    }

    /// gRPC clients report these as CANCELLED and RESOURCE_EXHAUSTED.
    fn reset(&self) -> h2::Error {
        if has_passed(self.cutoff()) { h2::Reason::CANCEL } else { h2::Reason::ENHANCE_YOUR_CALM }.into()
    }
}

impl Body for Delivery {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let this = self.get_mut();
        if this.next.is_none() {
            this.read_ahead(context);
        }
        if this.must_wait(context) {
            return if this.is_overdue() {
                Poll::Ready(Some(Err(this.reset().into())))
            } else {
                Poll::Pending
            };
        }
        this.pending = None;
        expire_at(this.cutoff());
        match this.next.take() {
            None => Poll::Pending,
            Some(Next::Data(data)) => Poll::Ready(Some(Ok(Frame::data(this.hand_over(data))))),
            Some(Next::End(end)) => Poll::Ready(end),
        }
    }

    fn is_end_stream(&self) -> bool {
        self.next.is_none() && self.pending.is_none() && self.body.is_end_stream()
    }

    /// hyper asks before the first frame only.
    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

impl Drop for Delivery {
    fn drop(&mut self) {
        if self.is_overdue() {
            telemetry::count_stall(Stall::Response);
        }
        expire_at(None);
    }
}

/// The same bytes, which keep `companion` until the last of them is dropped.
fn accompanied(companion: impl Send + 'static, bytes: Bytes) -> Bytes {
    struct Owner<T> {
        bytes: Bytes,
        _companion: T,
    }

    impl<T> AsRef<[u8]> for Owner<T> {
        fn as_ref(&self) -> &[u8] {
            &self.bytes
        }
    }

    Bytes::from_owner(Owner { bytes, _companion: companion })
}
