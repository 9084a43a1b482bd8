//! Carries a call's messages from the thread that computes them to the task that sends them.

use std::cell::RefCell;
use std::mem;
use std::ops::ControlFlow;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};
use std::vec;

use futures_util::Stream;
use prost::Message;
use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::time::timeout;
use tonic::Status;

use super::admission::{Turn, acquire, spawn_work};
use super::pool::{Hold, Pool};

/// The bytes that may wait for a client before the work pauses.
const BUFFER_BYTES: u32 = 1 << 20;

/// A call's messages leave at most this often, and first when it is this old. Most calls end sooner, and
/// so cost one wake-up and one write. It also lets an early failure be the call's only message, which
/// gRPC clients need in order to retry it.
const HOLD: Duration = Duration::from_millis(2);
/// Messages also leave once this many bytes are held, so that a slow reader is felt at once.
const MAX_HELD_BYTES: usize = 64 << 10;

/// How long a client may keep a call waiting when the call cannot step aside for others.
const BRIEF_STALL: Duration = Duration::from_millis(250);

/// What the outbox needs to know of a call.
pub struct Terms {
    pub turn: Turn,
    pub received: Instant,
    pub deadline: Option<Instant>,
    pub stall_timeout: Duration,
    /// The server's, for all clients.
    pub buffers: Pool,
}

/// Starts `work`, and returns once it has sent something or ended.
pub async fn run<T: Message + 'static>(
    terms: Terms,
    work: impl FnOnce(&Outbox<T>) -> Result<(), Status> + Send + 'static,
) -> Result<Events<T>, Status> {
    let (sender, mut receiver) = mpsc::unbounded_channel();
    spawn_work(move || {
        let room = Arc::new(Semaphore::new(BUFFER_BYTES as usize));
        let outbox = Outbox {
            sender,
            room,
            state: RefCell::new(State {
                due: terms.received + HOLD,
                terms,
                held: Vec::new(),
                held_bytes: 0,
                failure: None,
            }),
        };
        let result = work(&outbox);
        outbox.finish(result);
    });
    match receiver.recv().await.unwrap_or_else(Parcel::abandoned) {
        Parcel { end: Some(Err(status)), .. } => Err(status),
        first => Ok(Events { receiver: Some(receiver), current: Some(Box::new(first)) }),
    }
}

/// A message takes more memory here than on the wire, which matters when it is small.
fn footprint<T: Message>(message: &T) -> usize {
    size_of::<T>() + message.encoded_len()
}

struct Parcel<T> {
    messages: vec::IntoIter<T>,
    /// Set on the last parcel of a call.
    end: Option<Result<(), Status>>,
    room: Option<OwnedSemaphorePermit>,
    hold: Option<Hold>,
}

impl<T> Parcel<T> {
    /// Stands in for the last parcel of work that panicked.
    fn abandoned() -> Self {
        let status = Status::internal("the server failed; its log has the details");
        Self { messages: Vec::new().into_iter(), end: Some(Err(status)), room: None, hold: None }
    }
}

/// The working thread's end.
pub struct Outbox<T> {
    sender: mpsc::UnboundedSender<Parcel<T>>,
    room: Arc<Semaphore>,
    state: RefCell<State<T>>,
}

struct State<T> {
    terms: Terms,
    held: Vec<T>,
    held_bytes: usize,
    /// When held messages may next leave.
    due: Instant,
    /// Why the outbox gave up on the client.
    failure: Option<Status>,
}

impl<T: Message> Outbox<T> {
    /// Blocks while the client is behind. Breaks once it is gone.
    pub fn send(&self, message: T) -> ControlFlow<()> {
        let mut state = self.state.borrow_mut();
        state.held_bytes += footprint(&message);
        state.held.push(message);
        drop(state);
        if self.is_closed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Whether the client is gone. Work must ask often, as this is also what releases held messages.
    pub fn is_closed(&self) -> bool {
        let state = &mut *self.state.borrow_mut();
        let is_due = || state.held_bytes >= MAX_HELD_BYTES || Instant::now() >= state.due;
        if !state.held.is_empty() && state.failure.is_none() && is_due() {
            state.failure = self.flush(state).err();
            state.due = Instant::now() + HOLD;
        }
        state.failure.is_some() || self.sender.is_closed()
    }

    fn flush(&self, state: &mut State<T>) -> Result<(), Status> {
        let hold = state.terms.buffers.hold(state.held_bytes);
        let bytes = mem::take(&mut state.held_bytes).min(BUFFER_BYTES as usize) as u32;
        // While the server's buffers are short, a parcel waits until all before it have been taken.
        let bytes = if state.terms.buffers.is_roomy() { bytes } else { BUFFER_BYTES };
        let room = match self.room.clone().try_acquire_many_owned(bytes) {
            Ok(room) => room,
            Err(_) => Handle::current().block_on(async {
                tokio::select! {
                    room = self.wait_for_room(bytes, &mut state.terms) => room,
                    () = self.sender.closed() => Err(Status::cancelled("the client has left")),
                }
            })?,
        };
        let messages = mem::take(&mut state.held).into_iter();
        let _ = self.sender.send(Parcel { messages, end: None, room: Some(room), hold: Some(hold) });
        Ok(())
    }

    async fn wait_for_room(&self, bytes: u32, terms: &mut Terms) -> Result<OwnedSemaphorePermit, Status> {
        let aside = terms.turn.step_aside();
        let patience = if aside { terms.stall_timeout } else { terms.stall_timeout.min(BRIEF_STALL) };
        let left = terms.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let limit = left.map_or(patience, |left| left.min(patience));
        let room = timeout(limit, acquire(&self.room, bytes)).await.map_err(|_| match limit < patience {
            true => Status::deadline_exceeded("the deadline passed before the client had read the stream"),
            false => Status::resource_exhausted(format!("the client stopped reading for {patience:?}")),
        })?;
        if aside {
            terms.turn.resume().await;
        }
        Ok(room)
    }

    fn finish(self, result: Result<(), Status>) {
        let State { terms, held, held_bytes, failure, .. } = self.state.into_inner();
        let hold = Some(terms.buffers.hold(held_bytes));
        // The client's next call may follow at once, and must find this turn free.
        drop(terms);
        let end = Some(failure.map_or(result, Err));
        let _ = self.sender.send(Parcel { messages: held.into_iter(), end, room: None, hold });
    }
}

/// The messages of a call. Dropping it stops the work behind it.
pub struct Events<T> {
    /// `None` if the first parcel is the last.
    receiver: Option<mpsc::UnboundedReceiver<Parcel<T>>>,
    /// `None` once the stream has ended.
    current: Option<Box<Parcel<T>>>,
}

impl<T: Message> Events<T> {
    /// Of work that is done already.
    pub fn whole(messages: Vec<T>, buffers: &Pool) -> Self {
        let hold = Some(buffers.hold(messages.iter().map(footprint).sum()));
        let parcel = Parcel { messages: messages.into_iter(), end: Some(Ok(())), room: None, hold };
        Self { receiver: None, current: Some(Box::new(parcel)) }
    }
}

impl<T> Stream for Events<T> {
    type Item = Result<T, Status>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context) -> Poll<Option<Self::Item>> {
        let Self { receiver, current } = self.get_mut();
        while let Some(parcel) = current {
            if let Some(message) = parcel.messages.next() {
                return Poll::Ready(Some(Ok(message)));
            }
            if let Some(end) = parcel.end.take() {
                *current = None;
                return Poll::Ready(end.err().map(Err));
            }
            // The next parcel may be waiting for this one's room.
            (parcel.room, parcel.hold) = (None, None);
            let receiver = receiver.as_mut().expect("a parcel that is not the last has work behind it");
            **parcel = ready!(receiver.poll_recv(context)).unwrap_or_else(Parcel::abandoned);
        }
        Poll::Ready(None)
    }
}

#[cfg(test)]
mod tests;
