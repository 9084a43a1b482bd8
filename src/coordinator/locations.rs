//! From a request's locations to positions on the network.

use std::fmt::Arguments;

use super::error::Quoted;
use super::{Coordinator, Error};
use crate::api::{self, location::Kind};
use crate::network::Point;
use crate::network::snap::Seeker;
use crate::search::End;
use crate::streets::SnapError;

pub struct Located {
    pub end: End,
    /// Set for a location that was given as a point.
    pub snap: Option<api::Snap>,
}

impl Coordinator {
    /// As the start or the end of a trip.
    pub(super) fn locate(
        &self,
        location: Option<&api::Location>,
        field: Arguments,
    ) -> Result<Located, Error> {
        self.locate_as(Seeker::Traveller, location, field)
    }

    /// `field` is formatted only if there is something to complain of.
    pub(super) fn locate_as(
        &self,
        seeker: Seeker,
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
        let end = match location.and_then(|location| location.kind.as_ref()) {
            None => return Err(Error::invalid(field, "is missing; give a point, a vertex or a place")),
            Some(Kind::Point(point)) => return self.snap(seeker, point, format_args!("{field}.point")),
            Some(Kind::Vertex(id)) => {
                End::at(self.streets.position_of_name(id).ok_or_else(|| unknown("vertex", id))?)
            }
            Some(Kind::Place(id)) => {
                let place = self.catalog.find(id).ok_or_else(|| unknown("place", id))?;
                End::of_place(place, &self.catalog, &self.streets)
            }
        };
        Ok(Located { end, snap: None })
    }

    fn snap(
        &self,
        seeker: Seeker,
        &api::Point { lat, lon }: &api::Point,
        field: Arguments,
    ) -> Result<Located, Error> {
        let limit = self.limits.max_snap_meters;
        let snap =
            |lat, lon| Point::from_degrees(lat, lon).map(|point| self.streets.snap_as(seeker, point, limit));
        let problem = match snap(lat, lon) {
            Some(Ok((position, point, distance_meters))) => {
                let snap = api::Snap { point: Some(point_message(point)), distance_meters };
                return Ok(Located { end: End::at(position), snap: Some(snap) });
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
