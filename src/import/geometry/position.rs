//! Coordinates as input gives them, checked to be on the earth.

use crate::import::error::quoted;
use crate::import::table::parse_degrees;
use crate::network::Point;

pub type Positions = Result<Vec<Point>, Fault>;

#[derive(Debug, PartialEq)]
pub enum Fault {
    Malformed(String),
    /// Sound, but in another coordinate system, as a reader that can do without it may want to know.
    NotInDegrees(String),
}

impl Fault {
    pub fn problem(self) -> String {
        let (Self::Malformed(problem) | Self::NotInDegrees(problem)) = self;
        problem
    }
}

/// The message about a cell, which may be of a column that was wrongly taken for the geometry.
impl From<Fault> for String {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Malformed(problem) => format!(
                "{problem}; correct it, or pass --column geometry=NAME, or --column geometry= for none"
            ),
            Fault::NotInDegrees(problem) => problem,
        }
    }
}

pub fn parse_point(lat: &str, lon: &str) -> Result<Point, String> {
    let degrees = |text: &str, what: &str| {
        parse_degrees(text)
            .ok_or_else(|| format!("the {what} {} is not a number of degrees, such as -12.345", quoted(text)))
    };
    checked_point(degrees(lat, "latitude")?, degrees(lon, "longitude")?)
}

pub fn checked_point(lat: f64, lon: f64) -> Result<Point, String> {
    Point::from_degrees(lat, lon).ok_or_else(|| {
        let swapped = Point::from_degrees(lon, lat).is_some();
        let remedy =
            if swapped { "they may be swapped" } else { "convert the coordinates to WGS 84 degrees" };
        format!("latitude {lat} and longitude {lon} are not on the earth; {remedy}")
    })
}

/// Every format of geometry gives the longitude first.
pub(super) fn position(x: f64, y: f64) -> Result<Point, Fault> {
    checked_point(y, x).map_err(Fault::NotInDegrees)
}

/// Takes WGS 84, and the degrees of NAD83 and ETRS89, which differ from it by a metre or two. A `name` ends
/// in its code, as in `urn:ogc:def:crs:EPSG::4326`. To PostGIS, 0 is unknown.
pub fn ensure_degrees(name: &str) -> Result<(), Fault> {
    match name.rsplit([':', '/']).next() {
        Some("CRS84" | "CRS84h" | "4326" | "4979" | "4269" | "4258" | "0") => Ok(()),
        _ => Err(Fault::NotInDegrees(format!(
            "the coordinates are in {}; export them in WGS 84 (EPSG:4326)",
            quoted(name)
        ))),
    }
}

/// The middle of the box around some points, which unlike their mean ignores how finely an outline is drawn.
pub fn middle_of(points: &[Point]) -> Option<Point> {
    let middle = |axis: fn(&Point) -> i32| {
        Some(points.iter().map(axis).min()?.midpoint(points.iter().map(axis).max()?))
    };
    Some(Point { lat_e7: middle(|point| point.lat_e7)?, lon_e7: middle(|point| point.lon_e7)? })
}
