//! One gRPC call, described by OpenTelemetry's semantic conventions for RPC.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use http::{HeaderMap, HeaderName, HeaderValue, Request};
use opentelemetry::KeyValue;
use opentelemetry::propagation::{Extractor, Injector, TextMapPropagator};
use opentelemetry::trace::Status;
use opentelemetry_sdk::propagation::TraceContextPropagator;
use tonic::Code;
use tracing::{Level, Span};
use tracing_opentelemetry::OpenTelemetrySpanExt;

use crate::telemetry::{EXPORTS_TRACES, RPC_TARGET, metrics};

#[derive(Clone, Debug)]
pub enum Side {
    Server,
    Client { host: Arc<str>, port: u16 },
}

/// Reports itself when dropped.
pub struct Call {
    pub span: Span,
    /// Stays `Cancelled` for a call that is abandoned before its status is known.
    pub code: Code,
    side: Side,
    method: Arc<str>,
    began: Instant,
}

impl Call {
    /// `None` if nobody would see the result, and for health checks and reflection.
    pub fn begin<B>(side: &Side, request: &mut Request<B>) -> Option<Self> {
        let method = request.uri().path().strip_prefix('/').filter(|path| path.starts_with("korsp."))?;
        // Only public calls start traces: discovery would fill a backend with traces of one span.
        let is_traced = match side {
            Side::Server => {
                (EXPORTS_TRACES.load(Ordering::Relaxed) && method.starts_with("korsp.v1."))
                    || request.headers().contains_key("traceparent")
            }
            Side::Client { .. } => !Span::current().is_none(),
        };
        let is_logged = tracing::event_enabled!(target: RPC_TARGET, Level::DEBUG);
        if !is_traced && !is_logged && metrics::instruments().is_none() {
            return None;
        }
        let method = Arc::from(method);
        let span = if is_traced { open_span(side, &method, request.headers_mut()) } else { Span::none() };
        Some(Self { span, code: Code::Cancelled, side: side.clone(), method, began: Instant::now() })
    }

    fn has_failed(&self) -> bool {
        use Code::*;
        match self.side {
            // The other codes blame the caller.
            Side::Server => {
                matches!(
                    self.code,
                    Unknown | DeadlineExceeded | Unimplemented | Internal | Unavailable | DataLoss
                )
            }
            Side::Client { .. } => self.code != Ok,
        }
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        let _entered = self.span.enter();
        let seconds = self.began.elapsed().as_secs_f64();
        let status = status_name(self.code);
        // Callers choose the path, and must not be able to make up time series.
        let method = if self.code == Code::Unimplemented { "_OTHER".into() } else { self.method.clone() };
        let mut attributes = vec![
            KeyValue::new("rpc.system.name", "grpc"),
            KeyValue::new("rpc.method", method.clone()),
            KeyValue::new("rpc.response.status_code", status),
        ];
        if self.has_failed() {
            attributes.push(KeyValue::new("error.type", status));
            self.span.set_status(Status::error(""));
        }
        for KeyValue { key, value, .. } in &attributes {
            self.span.set_attribute(key.clone(), value.clone());
        }
        if let Some(instruments) = metrics::instruments() {
            // The peer is left out: pods come and go, and a series once begun is kept for ever.
            match self.side {
                Side::Server => instruments.server_calls.record(seconds, &attributes),
                Side::Client { .. } => instruments.client_calls.record(seconds, &attributes),
            }
        }
        if matches!(self.side, Side::Server) {
            tracing::debug!(target: RPC_TARGET, method = &*method, status, seconds, "served a call");
        }
    }
}

fn open_span(side: &Side, method: &str, headers: &mut HeaderMap) -> Span {
    let propagator = TraceContextPropagator::new();
    match side {
        Side::Server => {
            let span = tracing::info_span!(target: RPC_TARGET, parent: None, "rpc", otel.name = method, otel.kind = "server");
            // This fails only where telemetry was never set up, and then there is no trace to continue.
            let _ = span.set_parent(propagator.extract_with_context(&Default::default(), &Headers(headers)));
            span
        }
        Side::Client { host, port } => {
            let span = tracing::info_span!(
                target: RPC_TARGET,
                "rpc",
                otel.name = method,
                otel.kind = "client",
                server.address = &**host,
                server.port = i64::from(*port),
            );
            propagator.inject_context(&span.context(), &mut Headers(headers));
            span
        }
    }
}

struct Headers<'a>(&'a mut HeaderMap);

impl Extractor for Headers<'_> {
    fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name)?.to_str().ok()
    }

    fn keys(&self) -> Vec<&str> {
        self.0.keys().map(HeaderName::as_str).collect()
    }
}

impl Injector for Headers<'_> {
    fn set(&mut self, name: &str, value: String) {
        if let (Ok(name), Ok(value)) = (HeaderName::try_from(name), HeaderValue::try_from(value)) {
            self.0.insert(name, value);
        }
    }
}

/// A status code as gRPC spells it.
pub fn status_name(code: Code) -> &'static str {
    match code {
        Code::Ok => "OK",
        Code::Cancelled => "CANCELLED",
        Code::Unknown => "UNKNOWN",
        Code::InvalidArgument => "INVALID_ARGUMENT",
        Code::DeadlineExceeded => "DEADLINE_EXCEEDED",
        Code::NotFound => "NOT_FOUND",
        Code::AlreadyExists => "ALREADY_EXISTS",
        Code::PermissionDenied => "PERMISSION_DENIED",
        Code::ResourceExhausted => "RESOURCE_EXHAUSTED",
        Code::FailedPrecondition => "FAILED_PRECONDITION",
        Code::Aborted => "ABORTED",
        Code::OutOfRange => "OUT_OF_RANGE",
        Code::Unimplemented => "UNIMPLEMENTED",
        Code::Internal => "INTERNAL",
        Code::Unavailable => "UNAVAILABLE",
        Code::DataLoss => "DATA_LOSS",
        Code::Unauthenticated => "UNAUTHENTICATED",
    }
}
