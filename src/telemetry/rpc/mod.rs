//! Middleware that observes gRPC calls, on either side, from the request to the end of the stream.

mod call;

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use http::{Request, Response};
use http_body::{Body, Frame, SizeHint};
use pin_project_lite::pin_project;
use tonic::Code;
use tower::{Layer, Service};

pub use call::status_name;
use call::{Call, Side};

/// Gives each call a span, a duration metric and a debug line, and carries `traceparent` along.
#[derive(Clone, Debug)]
pub struct RpcLayer(Side);

impl RpcLayer {
    /// For a server. Handlers run inside the call's span.
    pub fn server() -> Self {
        Self(Side::Server)
    }

    /// For a channel to one peer. A call's span is a child of the span in which it is first polled.
    pub fn client(host: &str, port: u16) -> Self {
        Self(Side::Client { host: host.into(), port })
    }
}

impl<S> Layer<S> for RpcLayer {
    type Service = Traced<S>;

    fn layer(&self, inner: S) -> Traced<S> {
        Traced { inner, side: self.0.clone() }
    }
}

/// A server or a channel inside an [`RpcLayer`].
#[derive(Clone, Debug)]
pub struct Traced<S> {
    inner: S,
    side: Side,
}

impl<S, In, Out> Service<Request<In>> for Traced<S>
where
    S: Service<Request<In>, Response = Response<Out>>,
{
    type Response = Response<Observed<Out>>;
    type Error = S::Error;
    type Future = Observed<S::Future>;

    fn poll_ready(&mut self, context: &mut Context) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(context)
    }

    fn call(&mut self, mut request: Request<In>) -> Self::Future {
        let call = Call::begin(&self.side, &mut request);
        let entered = call.as_ref().map(|call| call.span.enter());
        let inner = self.inner.call(request);
        drop(entered);
        Observed { inner, call }
    }
}

pin_project! {
    /// The future of a response, and then its body. The call ends when it is dropped from here.
    pub struct Observed<T> {
        #[pin]
        inner: T,
        call: Option<Call>,
    }
}

impl<F, Out, E> Future for Observed<F>
where
    F: Future<Output = Result<Response<Out>, E>>,
{
    type Output = Result<Response<Observed<Out>>, E>;

    fn poll(self: Pin<&mut Self>, context: &mut Context) -> Poll<Self::Output> {
        let this = self.project();
        let entered = this.call.as_ref().map(|call| call.span.enter());
        let result = ready!(this.inner.poll(context));
        drop(entered);
        // A call that fails before its first message has its status in the headers.
        end(this.call, result.as_ref().map_or(Some(Code::Unavailable), |reply| status(reply.headers())));
        Poll::Ready(result.map(|response| response.map(|inner| Observed { inner, call: this.call.take() })))
    }
}

impl<B: Body> Body for Observed<B> {
    type Data = B::Data;
    type Error = B::Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<Result<Frame<B::Data>, B::Error>>> {
        let this = self.project();
        let frame = ready!(this.inner.poll_frame(context));
        let code = match &frame {
            Some(Ok(frame)) => frame.trailers_ref().and_then(status),
            Some(Err(_)) => Some(Code::Unavailable),
            None => Some(Code::Unknown),
        };
        end(this.call, code);
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.inner.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.inner.size_hint()
    }
}

fn status(headers: &http::HeaderMap) -> Option<Code> {
    headers.get("grpc-status").map(|value| Code::from_bytes(value.as_bytes()))
}

/// Ends the call if its status is now known.
fn end(call: &mut Option<Call>, code: Option<Code>) {
    if let Some(code) = code
        && let Some(mut call) = call.take()
    {
        call.code = code;
    }
}
