//! The sea as an area. Maps give only its coast, and an extract only pieces of that.
//!
//! The sea lies to the right of a coast. So from where a coast leaves the map's frame, the sea's outline
//! runs clockwise along the frame to where the next coast enters.

use super::lines::{bounds_of, encloses};
use crate::network::Point;
use crate::streets::Bounds;

const MOST_SAMPLES: usize = 200;
/// Bridges and piers are in the sea. If more of the land than this is, pieces of the coast are missing.
const MOST_FLOODED_SHARE: f64 = 0.1;
/// How far the frame lies beyond the land, in ten-millionths of a degree.
const MARGIN: i32 = 1_000;

/// The rings of the sea around `land`, which are points of streets. `None` if the coasts make no sense.
pub fn rings(coasts: &[Vec<Point>], land: &[Point]) -> Option<Vec<Vec<Point>>> {
    let frame = Frame::around(bounds_of(land)?);
    let (mut rings, mut crossings) = (Vec::new(), Vec::new());
    for coast in coasts {
        if coast.first() == coast.last() && coast.iter().all(|&point| frame.contains(point)) {
            rings.push(coast.clone());
        } else {
            crossings.extend(frame.crossings(coast));
        }
    }
    if crossings.is_empty() {
        // Islands alone lie in a sea that fills the frame.
        rings.first()?;
        rings.push(frame.corners.to_vec());
    }
    while let Some(mut ring) = crossings.pop() {
        loop {
            let exit = frame.position(ring[ring.len() - 1]);
            let ahead = |point: Point| (frame.position(point) - exit).rem_euclid(4.0);
            let entries = crossings.iter().map(|crossing| ahead(crossing[0])).enumerate();
            let next = entries.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|next| next.1 < ahead(ring[0]));
            let way = next.map_or(ahead(ring[0]), |(_, way)| way);
            ring.extend((exit as usize + 1..=(exit + way) as usize).map(|corner| frame.corners[corner % 4]));
            let Some((next, _)) = next else { break };
            ring.extend(crossings.swap_remove(next));
        }
        ring.push(ring[0]);
        rings.push(ring);
    }
    let samples = land.iter().step_by(land.len().div_ceil(MOST_SAMPLES));
    let flooded = samples.clone().filter(|&&point| encloses(&rings, point)).count();
    (flooded as f64 <= MOST_FLOODED_SHARE * samples.len() as f64).then_some(rings)
}

struct Frame {
    north: i32,
    east: i32,
    south: i32,
    west: i32,
    /// Clockwise from the north-west.
    corners: [Point; 4],
}

impl Frame {
    fn around(Bounds { south_west, north_east }: Bounds) -> Self {
        let north = (north_east.lat_e7 + MARGIN).min(900_000_000);
        let east = (north_east.lon_e7 + MARGIN).min(1_800_000_000);
        let south = (south_west.lat_e7 - MARGIN).max(-900_000_000);
        let west = (south_west.lon_e7 - MARGIN).max(-1_800_000_000);
        let corners = [(north, west), (north, east), (south, east), (south, west)];
        Self { north, east, south, west, corners: corners.map(|(lat_e7, lon_e7)| Point { lat_e7, lon_e7 }) }
    }

    fn contains(&self, point: Point) -> bool {
        (self.south..=self.north).contains(&point.lat_e7) && (self.west..=self.east).contains(&point.lon_e7)
    }

    /// The stretches of a coast that are inside, each led from the frame and to it by the shortest way.
    fn crossings(&self, coast: &[Point]) -> Vec<Vec<Point>> {
        let mut coast = coast.to_vec();
        if coast.first() == coast.last() {
            // A ring must not be cut where it happens to begin.
            let outside = coast.iter().position(|&point| !self.contains(point));
            coast.rotate_left(outside.unwrap_or_default());
        }
        let stretches = coast.split(|&point| !self.contains(point)).filter(|stretch| stretch.len() > 1);
        let extended = |stretch: &[Point]| {
            [&[self.nearest(stretch[0])], stretch, &[self.nearest(stretch[stretch.len() - 1])]].concat()
        };
        stretches.map(extended).collect()
    }

    /// The point of the frame that is nearest to one inside it.
    fn nearest(&self, point: Point) -> Point {
        let feet = [
            Point { lat_e7: self.north, ..point },
            Point { lon_e7: self.east, ..point },
            Point { lat_e7: self.south, ..point },
            Point { lon_e7: self.west, ..point },
        ];
        feet.into_iter().min_by(|a, b| a.meters_to(point).total_cmp(&b.meters_to(point))).unwrap_or(point)
    }

    /// How many sides lie between the north-west corner and a point of the frame, clockwise: 0 to 4.
    fn position(&self, point: Point) -> f64 {
        let share = |at: i32, from: i32, to: i32| f64::from(at.abs_diff(from)) / f64::from(to.abs_diff(from));
        if point.lat_e7 == self.north {
            share(point.lon_e7, self.west, self.east)
        } else if point.lon_e7 == self.east {
            1.0 + share(point.lat_e7, self.north, self.south)
        } else if point.lat_e7 == self.south {
            2.0 + share(point.lon_e7, self.east, self.west)
        } else {
            3.0 + share(point.lat_e7, self.south, self.north)
        }
    }
}
