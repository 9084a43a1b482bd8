//! OpenTelemetry's environment variables, read as its standard asks: an empty one is unset, letter case
//! does not matter, and a value that cannot be used is ignored with a warning.

use std::env;

use opentelemetry_sdk::trace::Sampler;

const SAMPLERS: [&str; 6] = [
    "always_on",
    "always_off",
    "traceidratio",
    "parentbased_always_on",
    "parentbased_always_off",
    "parentbased_traceidratio",
];

/// The SDK reads these, and passes over a bad value in silence.
const NUMBERS: [&str; 11] = [
    "OTEL_BSP_EXPORT_TIMEOUT",
    "OTEL_BSP_MAX_EXPORT_BATCH_SIZE",
    "OTEL_BSP_MAX_QUEUE_SIZE",
    "OTEL_BSP_SCHEDULE_DELAY",
    "OTEL_EXPORTER_OTLP_METRICS_TIMEOUT",
    "OTEL_EXPORTER_OTLP_TIMEOUT",
    "OTEL_EXPORTER_OTLP_TRACES_TIMEOUT",
    "OTEL_METRIC_EXPORT_INTERVAL",
    "OTEL_SPAN_ATTRIBUTE_COUNT_LIMIT",
    "OTEL_SPAN_EVENT_COUNT_LIMIT",
    "OTEL_SPAN_LINK_COUNT_LIMIT",
];

pub fn variable(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// Keeps its warnings, as the log can be set up only once the variables are read.
#[derive(Default)]
pub struct Variables {
    warnings: Vec<String>,
}

impl Variables {
    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn log_warnings(self) {
        for warning in self.warnings {
            tracing::warn!("{warning}");
        }
    }

    pub fn choice(&mut self, name: &str, known: &[&'static str]) -> Option<&'static str> {
        self.one_of(name, &variable(name)?, known)
    }

    /// The known ones in a list with commas.
    pub fn choices(&mut self, name: &str, known: &[&'static str]) -> Vec<&'static str> {
        let Some(list) = variable(name) else { return Vec::new() };
        list.split(',').filter_map(|value| self.one_of(name, value, known)).collect()
    }

    pub fn is_true(&mut self, name: &str) -> bool {
        self.choice(name, &["true", "false"]) == Some("true")
    }

    pub fn sampler(&mut self) -> Sampler {
        let name = self.choice("OTEL_TRACES_SAMPLER", &SAMPLERS).unwrap_or("parentbased_always_on");
        let root = match name.trim_start_matches("parentbased_") {
            "always_off" => Sampler::AlwaysOff,
            "traceidratio" => {
                Sampler::TraceIdRatioBased(self.share("OTEL_TRACES_SAMPLER_ARG").unwrap_or(1.0))
            }
            _ => Sampler::AlwaysOn,
        };
        if name.starts_with("parentbased_") { Sampler::ParentBased(Box::new(root)) } else { root }
    }

    pub fn check_those_of_the_sdk(&mut self) {
        for name in NUMBERS {
            if let Some(value) = variable(name).filter(|value| value.parse::<u64>().is_err()) {
                self.ignore(name, &value, "use a whole number");
            }
        }
        self.choice(
            "OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE",
            &["cumulative", "delta", "lowmemory"],
        );
        self.choices("OTEL_PROPAGATORS", &["tracecontext"]);
    }

    fn share(&mut self, name: &str) -> Option<f64> {
        let value = variable(name)?;
        let share = value.trim().parse().ok().filter(|share| (0.0..=1.0).contains(share));
        if share.is_none() {
            self.ignore(name, &value, "use a number from 0 to 1, or every query is traced");
        }
        share
    }

    fn one_of(&mut self, name: &str, value: &str, known: &[&'static str]) -> Option<&'static str> {
        let found = known.iter().copied().find(|known| known.eq_ignore_ascii_case(value.trim()));
        match found {
            Some(_) => {}
            None if value.trim() == "prometheus" => self.ignore(name, value, "use --metrics-listen"),
            None => self.ignore(name, value, &format!("use {}", known.join(" or "))),
        }
        found
    }

    fn ignore(&mut self, name: &str, value: &str, remedy: &str) {
        self.warn(format!("ignoring {value:?} in {name}; {remedy}"));
    }
}
