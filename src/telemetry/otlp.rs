//! OTLP exporters, set up by OpenTelemetry's standard environment variables.
//!
//! This departs from the standard in one way: there is no default endpoint, so nothing leaves the process unasked.

use std::{fs, future, thread};

use anyhow::{Context, Result, bail};
use opentelemetry::KeyValue;
use opentelemetry_otlp::{MetricExporter, SpanExporter, WithTonicConfig};
use opentelemetry_sdk::Resource;
use opentelemetry_sdk::resource::{EnvResourceDetector, TelemetryResourceDetector};
use tokio::runtime;
use tonic::transport::{Certificate, ClientTlsConfig, Identity};

use super::variables::{Variables, variable};

#[derive(Default)]
pub struct Exporters {
    pub spans: Option<SpanExporter>,
    pub metrics: Option<MetricExporter>,
}

impl Exporters {
    /// A signal whose exporter cannot be set up is left out with a warning: telemetry must not stop a server.
    pub fn from_env(variables: &mut Variables) -> Result<Self> {
        let (traces, metrics) = (Signal("TRACES"), Signal("METRICS"));
        let (wants_traces, wants_metrics) = (traces.is_wanted(variables), metrics.is_wanted(variables));
        let mut exporters = Self::default();
        if !wants_traces && !wants_metrics {
            return Ok(exporters);
        }
        variables.check_those_of_the_sdk();
        let runtime = start_runtime().context("cannot start the thread that exports telemetry")?;
        let _inside = runtime.enter();
        if wants_traces {
            let builder = traces.secure(SpanExporter::builder().with_tonic(), variables);
            exporters.spans = traces.or_warn(builder.and_then(|builder| Ok(builder.build()?)), variables);
        }
        if wants_metrics {
            let builder = metrics.secure(MetricExporter::builder().with_tonic(), variables);
            exporters.metrics = metrics.or_warn(builder.and_then(|builder| Ok(builder.build()?)), variables);
        }
        Ok(exporters)
    }
}

/// Who is reporting. The environment overrides each default.
pub fn resource(role: &str) -> Resource {
    let builder = Resource::builder_empty()
        .with_service_name(format!("korsp-{role}"))
        .with_attribute(KeyValue::new("service.version", env!("CARGO_PKG_VERSION")))
        // Without it a backend would mix up the counters of replicas.
        .with_attribute(KeyValue::new("service.instance.id", format!("{:032x}", rand::random::<u128>())))
        .with_detectors(&[Box::new(TelemetryResourceDetector), Box::new(EnvResourceDetector::new())]);
    match variable("OTEL_SERVICE_NAME") {
        Some(name) => builder.with_service_name(name).build(),
        None => builder.build(),
    }
}

/// Connections to the collector live on a thread of their own. So they take no turn from a query, and
/// outlive the server's runtime for the last flush.
fn start_runtime() -> Result<runtime::Handle> {
    let runtime = runtime::Builder::new_current_thread().enable_all().build()?;
    let handle = runtime.handle().clone();
    thread::Builder::new().name("otlp".into()).spawn(move || runtime.block_on(future::pending::<()>()))?;
    Ok(handle)
}

/// A kind of telemetry, as spelled in the variables' names.
struct Signal(&'static str);

impl Signal {
    /// The name and value of an exporter setting: this signal's own, or else the one for all signals.
    fn setting(&self, suffix: &str) -> Option<(String, String)> {
        [format!("OTEL_EXPORTER_OTLP_{}_{suffix}", self.0), format!("OTEL_EXPORTER_OTLP_{suffix}")]
            .into_iter()
            .find_map(|name| variable(&name).map(|value| (name, value)))
    }

    fn is_wanted(&self, variables: &mut Variables) -> bool {
        if variables.is_true("OTEL_SDK_DISABLED") {
            return false;
        }
        let exporters = variables.choices(&format!("OTEL_{}_EXPORTER", self.0), &["otlp", "none"]);
        if exporters.contains(&"none") || self.setting("ENDPOINT").is_none() {
            return false;
        }
        for (suffix, only) in [("PROTOCOL", "grpc"), ("COMPRESSION", "none")] {
            if let Some((name, _)) = self.setting(suffix) {
                variables.choice(&name, &[only]);
            }
        }
        true
    }

    fn or_warn<Exporter>(&self, built: Result<Exporter>, variables: &mut Variables) -> Option<Exporter> {
        let signal = self.0.to_lowercase();
        built.inspect_err(|cause| variables.warn(format!("{signal} are not exported: {cause:#}"))).ok()
    }

    /// Left to itself, the exporter would trust no certificate at all.
    fn secure<B: WithTonicConfig>(&self, builder: B, variables: &mut Variables) -> Result<B> {
        let (_, endpoint) = self.setting("ENDPOINT").unwrap_or_default();
        let is_plain = match endpoint.split_once("://") {
            Some((scheme, _)) => !scheme.eq_ignore_ascii_case("https"),
            None => self.setting("INSECURE").is_some_and(|(name, _)| variables.is_true(&name)),
        };
        if is_plain {
            return Ok(builder);
        }
        let tls = match self.file("CERTIFICATE")? {
            Some(authority) => ClientTlsConfig::new().ca_certificate(Certificate::from_pem(authority)),
            None => ClientTlsConfig::new().with_native_roots(),
        };
        Ok(builder.with_tls_config(match (self.file("CLIENT_CERTIFICATE")?, self.file("CLIENT_KEY")?) {
            (Some(certificate), Some(key)) => tls.identity(Identity::from_pem(certificate, key)),
            (None, None) => tls,
            _ => bail!("set both OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE and OTEL_EXPORTER_OTLP_CLIENT_KEY"),
        }))
    }

    fn file(&self, suffix: &str) -> Result<Option<Vec<u8>>> {
        self.setting(suffix)
            .map(|(name, path)| fs::read(&path).with_context(|| format!("{name}: cannot read {path}")))
            .transpose()
    }
}
