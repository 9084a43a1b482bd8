//! Short ways to write the messages of a request.

use std::time::{Duration, SystemTime};

use crate::api::{self, location::Kind};

impl api::Location {
    /// The point of the network nearest to these WGS 84 degrees.
    pub fn point(lat: f64, lon: f64) -> Self {
        Self { kind: Some(Kind::Point(api::Point { lat, lon })) }
    }

    /// A vertex, by its id in the input files.
    pub fn vertex(id: impl Into<String>) -> Self {
        Self { kind: Some(Kind::Vertex(id.into())) }
    }

    /// A place, by its id.
    pub fn place(id: impl Into<String>) -> Self {
        Self { kind: Some(Kind::Place(id.into())) }
    }
}

impl api::Need {
    /// A need in free text, such as "get cash".
    pub fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// A need that any one of these keywords serves.
    pub fn any_of(keywords: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { keywords: keywords.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// A need that any one of these locations serves, such as a school or the shops that have it in stock.
    pub fn at(locations: impl IntoIterator<Item = api::Location>) -> Self {
        Self { at: locations.into_iter().collect(), ..Self::default() }
    }

    /// Adds a condition that its places must meet.
    #[must_use]
    pub fn only(mut self, condition: api::Condition) -> Self {
        self.conditions.push(condition);
        self
    }

    /// Sets how long the visit takes.
    #[must_use]
    pub fn lasting(self, duration: Duration) -> Self {
        let seconds = i64::try_from(duration.as_secs()).unwrap_or(i64::MAX);
        let duration = pbjson_types::Duration { seconds, nanos: duration.subsec_nanos() as i32 };
        Self { duration: Some(duration), ..self }
    }

    /// Sets when the visit may begin, both ends included. Either may be `None`.
    #[must_use]
    pub fn starting_between(
        self,
        earliest: impl Into<Option<SystemTime>>,
        latest: impl Into<Option<SystemTime>>,
    ) -> Self {
        Self {
            earliest_start: earliest.into().map(timestamp),
            latest_start: latest.into().map(timestamp),
            ..self
        }
    }
}

impl api::Condition {
    /// The attribute has one of these values or, if there are none, any value.
    pub fn any_of(attribute: impl Into<String>, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            attribute: attribute.into(),
            values: values.into_iter().map(Into::into).collect(),
            negate: false,
        }
    }

    /// Accepts exactly the places that this condition does not.
    #[must_use]
    pub fn negated(self) -> Self {
        Self { negate: !self.negate, ..self }
    }
}

impl api::FindRoutesRequest {
    /// Sets the departure time, which plans the route around opening hours.
    #[must_use]
    pub fn leaving_at(self, time: SystemTime) -> Self {
        Self { departure_time: Some(timestamp(time)), ..self }
    }
}

impl api::FindNearestRequest {
    /// Sets the departure time, which lists only places that are open on arrival.
    #[must_use]
    pub fn leaving_at(self, time: SystemTime) -> Self {
        Self { departure_time: Some(timestamp(time)), ..self }
    }
}

fn timestamp(time: SystemTime) -> pbjson_types::Timestamp {
    let nanoseconds = match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(since) => since.as_nanos() as i128,
        Err(before) => -(before.duration().as_nanos() as i128),
    };
    pbjson_types::Timestamp {
        seconds: nanoseconds.div_euclid(1_000_000_000) as i64,
        nanos: nanoseconds.rem_euclid(1_000_000_000) as i32,
    }
}
