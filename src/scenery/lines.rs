//! Joining, simplifying, cropping and encoding lines.

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::network::{EARTH_RADIUS_METERS, Point};
use crate::streets::Bounds;

/// Decimals of a degree that are stored: about a metre.
const PRECISION: u32 = 5;

pub fn encode(points: impl IntoIterator<Item = Point>) -> String {
    let coordinates = points.into_iter().map(|point| geo_types::Coord { x: point.lon(), y: point.lat() });
    polyline::encode_coordinates(coordinates, PRECISION).expect("a `Point` is on the earth")
}

pub fn decode(encoded: &str) -> Vec<Point> {
    let coordinates = polyline::decode_polyline(encoded, PRECISION).into_iter().flatten();
    coordinates.filter_map(|point| Point::from_degrees(point.y, point.x)).collect()
}

/// `None` if there are no points.
pub fn bounds_of<'a>(points: impl IntoIterator<Item = &'a Point>) -> Option<Bounds> {
    let corner = |pick: fn(i32, i32) -> i32, a: Point, b: Point| Point {
        lat_e7: pick(a.lat_e7, b.lat_e7),
        lon_e7: pick(a.lon_e7, b.lon_e7),
    };
    points.into_iter().map(|&point| Bounds { south_west: point, north_east: point }).reduce(|a, b| Bounds {
        south_west: corner(i32::min, a.south_west, b.south_west),
        north_east: corner(i32::max, a.north_east, b.north_east),
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Kept,
    Either,
}

/// Joins lines that share an end, until none do but where a line has become a ring.
pub fn joined(mut lines: Vec<Vec<Point>>, direction: Direction) -> Vec<Vec<Point>> {
    lines.retain(|line| line.len() > 1);
    let mut ending_at = FxHashMap::<Point, Vec<usize>>::default();
    for (number, line) in lines.iter().enumerate() {
        for end in [line[0], line[line.len() - 1]] {
            ending_at.entry(end).or_default().push(number);
        }
    }
    let mut chains = Vec::new();
    for first in 0..lines.len() {
        // A line that has been used is left empty.
        let mut chain = take(&mut lines[first]);
        for is_backwards in [false, true] {
            while let Some(&end) = chain.last().filter(|&end| *end != chain[0]) {
                let fits = |line: &[Point]| match direction {
                    Direction::Either => !line.is_empty(),
                    Direction::Kept if is_backwards => line.last() == Some(&end),
                    Direction::Kept => line.first() == Some(&end),
                };
                let Some(&next) = ending_at[&end].iter().find(|&&next| fits(&lines[next])) else { break };
                let mut line = take(&mut lines[next]);
                if line[0] != end {
                    line.reverse();
                }
                chain.extend(&line[1..]);
            }
            chain.reverse();
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}

/// Douglas and Peucker's simplification: no point that is dropped is more than `meters` from what is left.
pub fn simplified(line: &[Point], meters: f64) -> Vec<Point> {
    if line.len() < 3 {
        return line.to_vec();
    }
    let narrowing = line[0].lat().to_radians().cos();
    let on_plane = |point: &Point| {
        [point.lon() * narrowing, point.lat()].map(|degrees| degrees.to_radians() * EARTH_RADIUS_METERS)
    };
    let plane: Vec<_> = line.iter().map(on_plane).collect();
    let mut kept = vec![line[0]];
    // The spans that are yet to be simplified, the first of them on top.
    let mut spans = vec![(0, line.len() - 1)];
    while let Some((start, end)) = spans.pop() {
        let strays =
            (start + 1..end).map(|at| (distance_to_segment(plane[at], plane[start], plane[end]), at));
        match strays.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, farthest)) if distance > meters => {
                spans.extend([(farthest, end), (start, farthest)])
            }
            _ => kept.push(line[end]),
        }
    }
    kept
}

fn distance_to_segment([x, y]: [f64; 2], [x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> f64 {
    let (dx, dy) = (x1 - x0, y1 - y0);
    let along = ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE);
    let along = along.clamp(0.0, 1.0);
    (x - x0 - along * dx).hypot(y - y0 - along * dy)
}

/// Without the points that lie beyond one side of the box together with both their neighbours. Within the
/// box, neither the line nor what it encloses changes.
pub fn cropped(line: Vec<Point>, Bounds { south_west, north_east }: Bounds) -> Vec<Point> {
    let has_sides = south_west.lon_e7 <= north_east.lon_e7;
    let are_beyond_one_side = |points: [Point; 3]| {
        points.iter().all(|point| point.lat_e7 < south_west.lat_e7)
            || points.iter().all(|point| point.lat_e7 > north_east.lat_e7)
            || has_sides && points.iter().all(|point| point.lon_e7 < south_west.lon_e7)
            || has_sides && points.iter().all(|point| point.lon_e7 > north_east.lon_e7)
    };
    let mut kept: Vec<Point> = Vec::new();
    for point in line {
        if let [.., before, last] = kept[..]
            && are_beyond_one_side([before, last, point])
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}

/// By the even-odd rule.
pub fn encloses(rings: &[Vec<Point>], point: Point) -> bool {
    let passes_to_the_east = |&(a, b): &(&Point, &Point)| {
        (a.lat_e7 > point.lat_e7) != (b.lat_e7 > point.lat_e7)
            && a.lon() + (b.lon() - a.lon()) * (point.lat() - a.lat()) / (b.lat() - a.lat()) > point.lon()
    };
    let sides = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    sides.filter(passes_to_the_east).count() % 2 == 1
}
