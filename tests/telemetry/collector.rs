//! An OTLP receiver on loopback that keeps what it is sent.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::{Arc, Mutex};

use opentelemetry_proto::tonic::collector::metrics::v1 as metrics;
use opentelemetry_proto::tonic::collector::trace::v1 as trace;
use opentelemetry_proto::tonic::common::v1::{KeyValue, any_value::Value};
use opentelemetry_proto::tonic::trace::v1::{self as otlp, span::SpanKind, status::StatusCode};
use tokio::net::TcpListener;
use tokio::runtime::{self, Runtime};
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Server, ServerTlsConfig};
use tonic::{Request, Response, Status, async_trait};

use crate::support::Launch;

pub struct Collector {
    pub address: SocketAddr,
    received: Arc<Received>,
    _runtime: Runtime,
}

#[derive(Default)]
struct Received {
    traces: Mutex<Vec<trace::ExportTraceServiceRequest>>,
    metrics: Mutex<Vec<metrics::ExportMetricsServiceRequest>>,
}

#[derive(Debug)]
pub struct Span {
    pub name: String,
    pub kind: SpanKind,
    pub trace: String,
    pub id: String,
    pub parent: String,
    pub failed: bool,
    /// Its own, and those of the process that sent it.
    pub attributes: BTreeMap<String, String>,
}

impl Collector {
    pub fn start() -> Self {
        Self::serving(Server::builder())
    }

    pub fn with_tls(tls: ServerTlsConfig) -> Self {
        Self::serving(Server::builder().tls_config(tls).unwrap())
    }

    fn serving(mut server: Server) -> Self {
        let runtime = runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build().unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let (address, received) = (listener.local_addr().unwrap(), Arc::<Received>::default());
        let services = server
            .add_service(trace::trace_service_server::TraceServiceServer::from_arc(received.clone()))
            .add_service(metrics::metrics_service_server::MetricsServiceServer::from_arc(received.clone()));
        runtime.spawn(services.serve_with_incoming(TcpIncoming::from(listener)));
        Self { address, received, _runtime: runtime }
    }

    /// Makes a server export to this collector.
    pub fn attach(&self, launch: Launch) -> Launch {
        launch.env("OTEL_EXPORTER_OTLP_ENDPOINT", format!("http://{}", self.address))
    }

    pub fn spans(&self) -> Vec<Span> {
        let traces = self.received.traces.lock().unwrap();
        let mut spans = Vec::new();
        for batch in traces.iter().flat_map(|request| &request.resource_spans) {
            let process = &batch.resource.as_ref().unwrap().attributes;
            spans
                .extend(batch.scope_spans.iter().flat_map(|scope| &scope.spans).map(|s| flatten(s, process)));
        }
        spans
    }

    pub fn metric_names(&self) -> Vec<String> {
        let requests = self.received.metrics.lock().unwrap();
        let scopes = requests.iter().flat_map(|r| &r.resource_metrics).flat_map(|batch| &batch.scope_metrics);
        scopes.flat_map(|scope| &scope.metrics).map(|metric| metric.name.clone()).collect()
    }

    /// Every field of all that was received, as text.
    pub fn everything(&self) -> String {
        format!("{:?} {:?}", self.received.traces.lock().unwrap(), self.received.metrics.lock().unwrap())
    }
}

fn flatten(span: &otlp::Span, process: &[KeyValue]) -> Span {
    let hex = |id: &[u8]| id.iter().map(|byte| format!("{byte:02x}")).collect();
    let entry = |pair: &KeyValue| match pair.value.clone().and_then(|any| any.value) {
        Some(Value::StringValue(text)) => (pair.key.clone(), text),
        Some(Value::IntValue(number)) => (pair.key.clone(), number.to_string()),
        other => (pair.key.clone(), format!("{other:?}")),
    };
    Span {
        name: span.name.clone(),
        kind: span.kind(),
        trace: hex(&span.trace_id),
        id: hex(&span.span_id),
        parent: hex(&span.parent_span_id),
        failed: span.status.as_ref().is_some_and(|status| status.code() == StatusCode::Error),
        attributes: process.iter().chain(&span.attributes).map(entry).collect(),
    }
}

#[async_trait]
impl trace::trace_service_server::TraceService for Received {
    async fn export(
        &self,
        request: Request<trace::ExportTraceServiceRequest>,
    ) -> Result<Response<trace::ExportTraceServiceResponse>, Status> {
        self.traces.lock().unwrap().push(request.into_inner());
        Ok(Response::new(Default::default()))
    }
}

#[async_trait]
impl metrics::metrics_service_server::MetricsService for Received {
    async fn export(
        &self,
        request: Request<metrics::ExportMetricsServiceRequest>,
    ) -> Result<Response<metrics::ExportMetricsServiceResponse>, Status> {
        self.metrics.lock().unwrap().push(request.into_inner());
        Ok(Response::new(Default::default()))
    }
}
