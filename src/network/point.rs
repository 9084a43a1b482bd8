//! Positions on the earth.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

pub const EARTH_RADIUS_METERS: f64 = 6_371_008.8;
const UNITS_PER_DEGREE: f64 = 1e7;

/// WGS 84 coordinates in ten-millionths of a degree, about a centimetre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Point {
    pub lat_e7: i32,
    pub lon_e7: i32,
}

impl Point {
    /// `None` unless the latitude is within ±90 and the longitude within ±180.
    pub fn from_degrees(lat: f64, lon: f64) -> Option<Self> {
        let fixed = |degrees: f64| (degrees * UNITS_PER_DEGREE).round() as i32;
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then(|| Self { lat_e7: fixed(lat), lon_e7: fixed(lon) })
    }

    pub fn lat(self) -> f64 {
        f64::from(self.lat_e7) / UNITS_PER_DEGREE
    }

    pub fn lon(self) -> f64 {
        f64::from(self.lon_e7) / UNITS_PER_DEGREE
    }

    /// The great-circle distance.
    pub fn meters_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = self.lat().to_radians().cos() * other.lat().to_radians().cos();
        let angle = haversine(other.lat() - self.lat()) + narrowing * haversine(other.lon() - self.lon());
        2.0 * EARTH_RADIUS_METERS * angle.sqrt().min(1.0).asin()
    }
}
