//! The `grpc-timeout` header, which tonic does not enforce on a stream.

use std::time::{Duration, Instant};

use http::HeaderMap;
use tonic::Status;

/// When the caller of a request that has just arrived stops waiting.
pub fn of(headers: &HeaderMap) -> Result<Option<Instant>, Status> {
    let Some(header) = headers.get("grpc-timeout") else { return Ok(None) };
    let timeout = header.to_str().ok().and_then(parse_timeout);
    let malformed = || Status::invalid_argument("grpc-timeout is not a whole number and a unit");
    Ok(Instant::now().checked_add(timeout.ok_or_else(malformed)?))
}

/// The end of a wait that may last until `limit`, but not beyond the deadline.
pub fn or_sooner(deadline: Option<Instant>, limit: Instant) -> Instant {
    deadline.map_or(limit, |deadline| deadline.min(limit))
}

fn parse_timeout(text: &str) -> Option<Duration> {
    let (digits, unit) = text.split_at_checked(text.len().checked_sub(1)?)?;
    let unit = match unit {
        "H" => Duration::from_hours(1),
        "M" => Duration::from_mins(1),
        "S" => Duration::from_secs(1),
        "m" => Duration::from_millis(1),
        "u" => Duration::from_micros(1),
        "n" => Duration::from_nanos(1),
        _ => return None,
    };
    unit.checked_mul(digits.parse().ok()?)
}

#[cfg(test)]
mod tests;
