//! The spellings of speeds, durations and sizes.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::tags::parts;

static NAMED_LIMITS: LazyLock<BTreeMap<String, f64>> =
    LazyLock::new(|| toml::from_str(include_str!("speed_limits.toml")).expect("the tests load it"));

/// In km/h; the lowest of several. `None` for what no sign would say, such as `0` or `signals`.
pub fn speed_limit(value: &str) -> Option<f64> {
    let limits =
        parts(value).flat_map(|part| part.split('|')).filter_map(|part| one_limit(&part.to_lowercase()));
    limits.filter(|limit| (1.0..=300.0).contains(limit)).map(|limit| limit.clamp(5.0, 140.0)).reduce(f64::min)
}

fn one_limit(value: &str) -> Option<f64> {
    let kind = value.split_once(':').map_or(value, |(_, kind)| kind);
    if let Some(&limit) = NAMED_LIMITS.get(value).or(NAMED_LIMITS.get(kind)) {
        return Some(limit);
    }
    let amount = kind.trim_start_matches("zone").trim_start_matches(':');
    let (number, unit) = amount.split_at(amount.find(char::is_alphabetic).unwrap_or(amount.len()));
    let factor = match unit.trim() {
        "" if value.starts_with("gb:") => 1.609_344,
        "" | "km/h" | "kmh" | "kph" => 1.0,
        "mph" => 1.609_344,
        "knots" => 1.852,
        _ => return None,
    };
    Some(number.trim().parse::<f64>().ok()? * factor)
}

/// The seconds of `mm`, `hh:mm`, `hh:mm:ss` or ISO 8601's `PT1H20M`, if between a second and a week.
pub fn duration(value: &str) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok().filter(|&number| number >= 0.0);
    let seconds = if let Some(period) = value.strip_prefix('P') {
        let (days, mut time) = period.split_once('T').unwrap_or((period, ""));
        let mut seconds = if days.is_empty() { 0.0 } else { number(days.strip_suffix('D')?)? * 86_400.0 };
        for (unit, length) in [('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
            if let Some((amount, rest)) = time.split_once(unit) {
                seconds += number(amount)? * length;
                time = rest;
            }
        }
        seconds
    } else {
        match value.split(':').map(number).collect::<Option<Vec<_>>>()?[..] {
            [minutes] => minutes * 60.0,
            [hours, minutes] => hours * 3600.0 + minutes * 60.0,
            [hours, minutes, seconds] => hours * 3600.0 + minutes * 60.0 + seconds,
            _ => return None,
        }
    };
    (1.0..=7.0 * 86_400.0).contains(&seconds).then_some(seconds)
}

/// A width or height in metres, or a weight in tonnes.
pub fn size(value: &str) -> Option<f64> {
    let number = |text: &str| text.trim().replace(',', ".").parse::<f64>().ok();
    let size = if let Some((feet, inches)) = value.split_once('\'') {
        number(feet)? * 0.3048 + number(inches.trim_end_matches('"')).unwrap_or(0.0) * 0.0254
    } else {
        let (amount, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
        let factor = match unit.trim() {
            "" | "m" | "t" => 1.0,
            "cm" => 0.01,
            "ft" => 0.3048,
            "kg" => 0.001,
            _ => return None,
        };
        number(amount)? * factor
    };
    (size > 0.0).then_some(size)
}

#[cfg(test)]
mod tests;
