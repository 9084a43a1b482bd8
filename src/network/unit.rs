//! Which units of cost are units of time, and what a walk costs in them.

/// 5 km/h.
const WALKING_SECONDS_PER_METER: f64 = 0.72;

/// The stretch between the road and a door, one way. It is free unless the unit is one of time.
pub fn walking_cost(meters: f64, cost_unit: &str) -> f64 {
    seconds_per_cost(cost_unit).map_or(0.0, |seconds| meters * WALKING_SECONDS_PER_METER / seconds)
}

/// `None` unless the unit is one of time. A bare "m" is left to metres.
pub fn seconds_per_cost(cost_unit: &str) -> Option<f64> {
    let unit = cost_unit.trim().trim_end_matches('.').to_lowercase();
    Some(match unit.as_str() {
        "us" | "µs" | "μs" | "microsecond" | "microseconds" => 1e-6,
        "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => 0.001,
        "cs" | "centisecond" | "centiseconds" | "hundredths of a second" => 0.01,
        "ds" | "decisecond" | "deciseconds" | "tenths of a second" => 0.1,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" => 3_600.0,
        _ => return None,
    })
}
