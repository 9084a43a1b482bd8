//! What is logged, and how: one line of text or JSON for each event, with the current trace's ids.

use std::fmt::{self, Write as _};
use std::io::{self, Write as _};
use std::time::SystemTime;

use opentelemetry::trace::TraceContextExt;
use serde::{Serialize, Serializer};
use serde_json::Value;
use tracing::field::{Field, Visit};
use tracing::{Event, Level, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer};

use super::{QUERY_TARGET, RPC_TARGET};

/// Decides once for each call site, so a disabled one costs a branch.
#[derive(Clone, Copy)]
pub struct Filter {
    pub level: Level,
    pub queries: bool,
    pub spans: bool,
}

impl Filter {
    pub fn allows(&self, metadata: &Metadata) -> bool {
        let (target, level) = (metadata.target(), *metadata.level());
        let is_ours = target.split("::").next() == Some("korsp");
        if target == QUERY_TARGET {
            self.queries
        } else if metadata.is_span() {
            target == RPC_TARGET || (self.spans && is_ours)
        } else {
            // Below warnings, the HTTP libraries print headers, and a status message may quote a query.
            level <= self.level && (is_ours || level <= Level::WARN)
        }
    }
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
pub enum Format {
    Text,
    Json,
}

/// Writes events to standard error.
pub struct Writer(pub Format);

impl<S: Subscriber> Layer<S> for Writer {
    fn on_event(&self, event: &Event, _: Context<S>) {
        let line = Line::new(event);
        let mut text = match self.0 {
            Format::Text => line.to_string(),
            Format::Json => serde_json::to_string(&line).expect("plain data"),
        };
        text.push('\n');
        // A closed log is no reason to stop serving.
        let _ = io::stderr().write_all(text.as_bytes());
    }
}

#[derive(Serialize)]
struct Line {
    timestamp: String,
    level: &'static str,
    target: &'static str,
    message: String,
    #[serde(flatten, serialize_with = "as_map")]
    fields: Vec<(&'static str, Value)>,
}

fn as_map<S: Serializer>(fields: &[(&str, Value)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fields.iter().map(|(name, value)| (name, value)))
}

impl Line {
    fn new(event: &Event) -> Self {
        let mut line = Self {
            timestamp: humantime::format_rfc3339_millis(SystemTime::now()).to_string(),
            level: event.metadata().level().as_str(),
            target: event.metadata().target(),
            message: String::new(),
            fields: Vec::new(),
        };
        event.record(&mut line);
        let ids = opentelemetry::Context::map_current(|context| context.span().span_context().clone());
        if ids.is_valid() {
            line.fields.push(("trace_id", ids.trace_id().to_string().into()));
            line.fields.push(("span_id", ids.span_id().to_string().into()));
        }
        line
    }
}

impl Visit for Line {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        self.record_str(field, &format!("{value:?}"));
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        match field.name() {
            "message" => value.clone_into(&mut self.message),
            name => self.fields.push((name, value.into())),
        }
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.fields.push((field.name(), value.into()));
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.fields.push((field.name(), value.into()));
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.fields.push((field.name(), value.into()));
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.fields.push((field.name(), value.into()));
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut text = format!("{} {:>5} {}", self.timestamp, self.level, self.message);
        for (name, value) in &self.fields {
            let is_word = |text: &&str| !text.is_empty() && !text.contains([' ', '"', '=']);
            match value.as_str().filter(is_word) {
                Some(word) => write!(text, " {name}={word}")?,
                None => write!(text, " {name}={value}")?,
            }
        }
        // Nothing that is logged can start a line of its own or steer a terminal.
        text.chars().try_for_each(|character| match character.is_control() {
            true => write!(out, "{}", character.escape_default()),
            false => out.write_char(character),
        })
    }
}

#[cfg(test)]
mod tests;
