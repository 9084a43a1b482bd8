//! The drawing board, on which the town is neat, and the bending that puts it on the earth.

use std::ops::{Add, Mul, Sub};

use crate::network::{EARTH_RADIUS_METERS, Point};

/// In the open Atlantic, where no real town can be mistaken for it.
const CENTRE_DEGREES: (f64, f64) = (46.5, -18.25);

/// Metres east and north of the market square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub x: f64,
    pub y: f64,
}

impl Spot {
    /// The angle runs counterclockwise from east.
    pub fn polar(radius: f64, degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self { x: radius * cos, y: radius * sin }
    }

    pub fn radius(self) -> f64 {
        self.x.hypot(self.y)
    }

    /// From 0 to 360.
    pub fn degrees(self) -> f64 {
        self.y.atan2(self.x).to_degrees().rem_euclid(360.0)
    }

    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    /// Bends the board with a few waves. They are too gentle to fold it, so roads meet where they did.
    pub fn on_earth(self) -> Point {
        let Self { x, y } = self;
        let wave = |height: f64, length: f64| Self {
            x: height * ((y + 0.4 * x) / length + 1.0).sin(),
            y: height * ((x - 0.5 * y) / length + 2.6).sin(),
        };
        let crookedness = (-(self.radius() / 520.0).powi(4)).exp();
        let bent = self + wave(130.0, 830.0) + wave(26.0, 235.0) + wave(13.0 * crookedness, 62.0);
        let degrees = |meters: f64| (meters / EARTH_RADIUS_METERS).to_degrees();
        let (lat, lon) = CENTRE_DEGREES;
        Point::from_degrees(lat + degrees(bent.y), lon + degrees(bent.x) / lat.to_radians().cos())
            .expect("the town is a few kilometres wide")
    }
}

impl Add for Spot {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Spot {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Spot {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}
