//! Logs, traces and metrics.
//!
//! The rest of the crate opens plain `tracing` spans and calls the functions here. What nobody
//! collects is not measured: without an exporter a span is one cached branch, and so is a metric.
//!
//! Users' coordinates and need texts may only go to events of the target `korsp::query`, which
//! `--log-queries` alone lets through. Error messages may quote them, so a call is recorded by its
//! status code and never by its message.

mod gauges;
mod logs;
mod metrics;
mod otlp;
mod rpc;
mod variables;

use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::builder::BoolishValueParser;
use opentelemetry::metrics::MeterProvider;
use opentelemetry::trace::noop::NoopTracer;
use opentelemetry::trace::{Tracer, TracerProvider};
use opentelemetry_sdk::metrics::SdkMeterProvider;
use opentelemetry_sdk::trace::SdkTracerProvider;
use tracing::Level;
use tracing_subscriber::filter::filter_fn;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::{Layer, Registry};

pub use gauges::{
    Load, Replicas, watch_buffers, watch_build, watch_cache, watch_load, watch_replicas, watch_search_memory,
};
pub use metrics::{
    Refusal, Retry, Stall, count_certificate_reload, count_refusal, count_refused_handshake, count_reload,
    count_retry, count_stall, record_certificate_expiry, record_search,
};
pub use rpc::{RpcLayer, Traced, status_name};

const QUERY_TARGET: &str = "korsp::query";
const RPC_TARGET: &str = "korsp::rpc";

/// How long a process that is exiting waits for the collector to take its last spans and metrics.
const FLUSH_TIMEOUT: Duration = Duration::from_secs(1);

static EXPORTS_TRACES: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args, Clone, Debug)]
#[group(id = "telemetry")]
#[command(next_help_heading = "Telemetry (OTLP export is set up by the standard OTEL_* variables)")]
pub struct Args {
    /// The form of the log on standard error
    #[arg(long, env = "KORSP_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    log_format: logs::Format,
    /// The least severe level to log: error, warn, info or debug, which adds a line for each call
    #[arg(long, env = "KORSP_LOG_LEVEL", value_name = "LEVEL", default_value = "info")]
    log_level: Level,
    /// Put each request, with its coordinates and need texts, into logs and traces
    #[arg(long, env = "KORSP_LOG_QUERIES", value_parser = BoolishValueParser::new())]
    log_queries: bool,
    /// Serve Prometheus metrics at /metrics on this address, such as 127.0.0.1:9464
    #[arg(long, env = "KORSP_METRICS_LISTEN", value_name = "ADDR")]
    metrics_listen: Option<SocketAddr>,
}

/// Keeps the exporters running. Dropping it flushes them, for at most a second.
pub struct Telemetry {
    tracer_provider: Option<SdkTracerProvider>,
    meter_provider: Option<SdkMeterProvider>,
    prometheus: Option<(SocketAddr, prometheus::Registry)>,
}

/// Sets up telemetry for the whole process, once. `role` is the subcommand, such as `shard`.
pub fn init(args: &Args, role: &str) -> Result<Telemetry> {
    let mut variables = variables::Variables::default();
    let exporters = otlp::Exporters::from_env(&mut variables)?;
    let resource = otlp::resource(role);

    let tracer_provider = exporters.spans.map(|exporter| {
        let builder = SdkTracerProvider::builder().with_sampler(variables.sampler());
        builder.with_resource(resource.clone()).with_batch_exporter(exporter).build()
    });
    let exports_traces = tracer_provider.is_some();
    EXPORTS_TRACES.store(exports_traces, Ordering::Relaxed);
    let spans = match &tracer_provider {
        Some(provider) => span_layer(provider.tracer("korsp")),
        // Records nothing, but still hands a caller's trace id to the log and to the shards.
        None => span_layer(NoopTracer::new()),
    };
    let filter = logs::Filter { level: args.log_level, queries: args.log_queries, spans: exports_traces };
    let subscriber = Registry::default()
        .with(spans)
        .with(logs::Writer(args.log_format))
        .with(filter_fn(move |metadata| filter.allows(metadata)));
    tracing::subscriber::set_global_default(subscriber).context("telemetry was already set up")?;
    variables.log_warnings();

    let prometheus = args.metrics_listen.map(|address| (address, prometheus::Registry::new()));
    let mut meter_provider = None;
    if prometheus.is_some() || exporters.metrics.is_some() {
        let mut builder = SdkMeterProvider::builder().with_resource(resource);
        if let Some((_, registry)) = &prometheus {
            let reader = opentelemetry_prometheus::exporter().with_registry(registry.clone());
            builder = builder.with_reader(reader.scope_info_enabled(false).build()?);
        }
        if let Some(exporter) = exporters.metrics {
            builder = builder.with_periodic_exporter(exporter);
        }
        metrics::install(meter_provider.insert(builder.build()).meter("korsp"));
    }
    Ok(Telemetry { tracer_provider, meter_provider, prometheus })
}

fn span_layer<T>(tracer: T) -> Box<dyn Layer<Registry> + Send + Sync>
where
    T: Tracer<Span: Send + Sync> + Send + Sync + 'static,
{
    let layer = tracing_opentelemetry::layer().with_tracer(tracer);
    layer.with_location(false).with_threads(false).with_target(false).with_tracked_inactivity(false).boxed()
}

impl Telemetry {
    /// The address and routes of `--metrics-listen`. The server binds it, so that it has the same TLS
    /// as every other listener.
    pub fn metrics_endpoint(&self) -> Option<(SocketAddr, axum::Router)> {
        self.prometheus.clone().map(|(address, registry)| (address, metrics::router(registry)))
    }
}

impl Drop for Telemetry {
    fn drop(&mut self) {
        // The SDK's own timeouts are longer, and its meter provider ignores the one that it is given.
        // Each thread holds a sender, so the channel closes once all are done.
        let (running, all_done) = mpsc::channel::<()>();
        if let Some(provider) = self.tracer_provider.take() {
            let running = running.clone();
            thread::spawn(move || (provider.shutdown(), drop(running)));
        }
        if let Some(provider) = self.meter_provider.take() {
            let running = running.clone();
            thread::spawn(move || (provider.shutdown(), drop(running)));
        }
        drop(running);
        if all_done.recv_timeout(FLUSH_TIMEOUT) == Err(mpsc::RecvTimeoutError::Timeout) {
            tracing::warn!("the collector did not answer, so the last spans and metrics are lost");
        }
    }
}
