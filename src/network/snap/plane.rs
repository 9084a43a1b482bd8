//! A flat map in metres around one point, which is accurate over the distances that snapping spans.

use crate::network::{EARTH_RADIUS_METERS, Point};

/// Half a turn of longitude in the units of a [`Point`].
pub const HALF_TURN: f64 = 180e7;
const METERS_PER_UNIT: f64 = EARTH_RADIUS_METERS * std::f64::consts::PI / HALF_TURN;

/// A difference of longitudes, taken the short way round.
fn wrapped(units: f64) -> f64 {
    if units.abs() > HALF_TURN { units - (2.0 * HALF_TURN).copysign(units) } else { units }
}

/// The step from one point to another: east and north, in the units of a [`Point`].
fn step(from: Point, to: Point) -> [f64; 2] {
    [wrapped(f64::from(to.lon_e7) - f64::from(from.lon_e7)), f64::from(to.lat_e7) - f64::from(from.lat_e7)]
}

/// One instruction, where `f64::max` must also mind NaN.
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

fn length([x, y]: [f64; 2]) -> f64 {
    (x * x + y * y).sqrt()
}

/// The point that is `along` the way through a segment.
pub fn interpolate((start, end): (Point, Point), along: f64) -> Point {
    let [east, north] = step(start, end);
    Point {
        lat_e7: (f64::from(start.lat_e7) + north * along).round() as i32,
        lon_e7: wrapped(f64::from(start.lon_e7) + east * along).round() as i32,
    }
}

pub struct Plane {
    centre: Point,
    meters_per_unit_east: f64,
}

impl Plane {
    pub fn around(centre: Point) -> Self {
        Self { centre, meters_per_unit_east: METERS_PER_UNIT * centre.lat().to_radians().cos() }
    }

    pub fn meters_to(&self, point: Point) -> f64 {
        length(self.in_meters(step(self.centre, point)))
    }

    /// The distance to a segment's nearest point, and how far through the segment that lies.
    pub fn project(&self, (start, end): (Point, Point)) -> (f64, f64) {
        let [x, y] = self.in_meters(step(self.centre, start));
        let [dx, dy] = self.in_meters(step(start, end));
        let along = (-(x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        (length([x + along * dx, y + along * dy]), along)
    }

    /// No more than the distance to anything within west, south, east and north.
    #[inline]
    pub fn meters_to_box(&self, [west, south, east, north]: [f64; 4]) -> f64 {
        let (lat, lon) = (f64::from(self.centre.lat_e7), f64::from(self.centre.lon_e7));
        let outside = |before: f64, after: f64| greater(greater(before, after), 0.0);
        let across = outside(west - lon, lon - east);
        let other_way_round = 2.0 * HALF_TURN - (east - west) - across;
        length(self.in_meters([-greater(-across, -other_way_round), outside(south - lat, lat - north)]))
    }

    /// Whether two segments point the same or opposite ways, to within about a degree.
    pub fn are_parallel(&self, first: (Point, Point), second: (Point, Point)) -> bool {
        let [a, b] = [first, second].map(|(start, end)| self.in_meters(step(start, end)));
        (a[0] * b[1] - a[1] * b[0]).abs() < 0.02 * length(a) * length(b)
    }

    fn in_meters(&self, [east, north]: [f64; 2]) -> [f64; 2] {
        [east * self.meters_per_unit_east, north * METERS_PER_UNIT]
    }
}
