//! From a request's locations to positions on the network, and from those to labels.

use std::fmt::Arguments;

use super::error::Quoted;
use super::{Coordinator, Error};
use crate::api::{self, location::Kind};
use crate::labels::{Direction, Labels};
use crate::network::Point;
use crate::shard::{Lookup, LookupError};
use crate::streets::{Position, SnapError};

pub struct Located {
    pub position: Position,
    /// Set for a location that was given as a point.
    pub snap: Option<api::Snap>,
}

impl Coordinator {
    /// `field` is formatted only if there is something to complain of.
    pub(super) fn locate(
        &self,
        location: Option<&api::Location>,
        field: Arguments,
    ) -> Result<Located, Error> {
        let unknown = |kind: &str, id: &str| match id {
            "" => Error::invalid(format_args!("{field}.{kind}"), "the id is empty"),
            _ => {
                let problem = format!("the index has no {kind} with the id {}", Quoted(id));
                Error::not_found(format_args!("{field}.{kind}"), problem)
            }
        };
        let position = match location.and_then(|location| location.kind.as_ref()) {
            None => return Err(Error::invalid(field, "is missing; give a point, a vertex or a place")),
            Some(Kind::Point(point)) => return self.snap(point, format_args!("{field}.point")),
            Some(Kind::Vertex(id)) => {
                self.streets.position_of_name(id).ok_or_else(|| unknown("vertex", id))?
            }
            Some(Kind::Place(id)) => {
                let place = self.catalog.find(id).ok_or_else(|| unknown("place", id))?;
                self.streets.position_of_vertex(self.catalog.vertex(place))
            }
        };
        Ok(Located { position, snap: None })
    }

    fn snap(&self, &api::Point { lat, lon }: &api::Point, field: Arguments) -> Result<Located, Error> {
        let limit = self.limits.max_snap_meters;
        let snap = |lat, lon| Point::from_degrees(lat, lon).map(|point| self.streets.snap(point, limit));
        let problem = match snap(lat, lon) {
            Some(Ok((position, point, distance_meters))) => {
                let snap = api::Snap { point: Some(point_message(point)), distance_meters };
                return Ok(Located { position, snap: Some(snap) });
            }
            Some(Err(SnapError::NoCoordinates)) => {
                let problem = "this index has no coordinates; give a vertex or a place instead";
                return Err(Error::unsupported(field, problem));
            }
            Some(Err(_)) => format!("is more than {limit} m from the network"),
            None => {
                "is not on the earth: latitude runs from -90 to 90, longitude from -180 to 180".to_owned()
            }
        };
        let hint = match snap(lon, lat) {
            Some(Ok(_)) => "; swap latitude and longitude and it would fit",
            _ => "",
        };
        Err(Error::invalid(field, format!("latitude {lat:?}, longitude {lon:?} {problem}{hint}")))
    }
}

pub fn point_message(point: Point) -> api::Point {
    api::Point { lat: point.lat(), lon: point.lon() }
}

/// One label for each position, in at most one round.
pub fn labels_of<'a>(
    lookup: &Lookup,
    positions: impl Iterator<Item = (&'a Position, Direction)> + Clone,
) -> Result<Labels, LookupError> {
    let anchors = positions.clone().map(|(position, direction)| position.anchors(direction));
    let wanted = positions.flat_map(|(position, direction)| {
        position.anchors(direction).iter().map(move |&(vertex, _)| (vertex, direction))
    });
    let fetched = lookup.labels(&wanted.collect::<Vec<_>>())?;
    if anchors.clone().all(|anchors| matches!(anchors, [(_, 0)])) {
        return Ok(fetched);
    }
    let (mut parts, mut merged) = (fetched.iter(), Labels::default());
    for anchors in anchors {
        merged.push_merged(anchors.iter().zip(&mut parts).map(|(&(_, offset), label)| (label, offset)));
    }
    Ok(merged)
}
