//! The course of an edge.

use std::iter::once;
use std::mem;

use crate::network::{Edge, Point};

#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub from: Point,
    pub shape: &'a [Point],
    pub to: Point,
}

impl<'a> Line<'a> {
    pub fn of(edge: &'a Edge, points: &[Point]) -> Self {
        Self { from: points[edge.from.index()], shape: &edge.shape, to: points[edge.to.index()] }
    }

    pub fn points(self) -> impl Iterator<Item = Point> + use<'a> {
        once(self.from).chain(self.shape.iter().copied()).chain(once(self.to))
    }

    pub fn segments(self) -> impl Iterator<Item = (Point, Point)> + use<'a> {
        let mut start = self.from;
        self.shape.iter().copied().chain(once(self.to)).map(move |end| (mem::replace(&mut start, end), end))
    }

    /// The south-west and north-east corners of the box around it.
    #[inline]
    pub(super) fn corners(self) -> (Point, Point) {
        let widen = |(low, high): (Point, Point), point: &Point| {
            let low = Point { lat_e7: low.lat_e7.min(point.lat_e7), lon_e7: low.lon_e7.min(point.lon_e7) };
            (low, Point { lat_e7: high.lat_e7.max(point.lat_e7), lon_e7: high.lon_e7.max(point.lon_e7) })
        };
        self.shape.iter().fold(widen((self.from, self.from), &self.to), widen)
    }

    pub fn meters(self) -> f64 {
        self.segments().map(|(start, end)| start.meters_to(end)).sum()
    }

    /// The share of the length that lies before a point which is `along` the way through a segment.
    pub(super) fn fraction_at(self, segment: usize, along: f64) -> f64 {
        let lengths = self.segments().map(|(start, end)| start.meters_to(end)).take(segment + 1);
        let before: f64 =
            lengths.enumerate().map(|(i, meters)| if i < segment { meters } else { meters * along }).sum();
        before / self.meters().max(f64::MIN_POSITIVE)
    }

    /// The bends that are passed on the way from one share of the length to another, in that order.
    pub fn bends_between(self, start: f64, end: f64) -> Vec<Point> {
        let length = self.meters();
        let passed = start.min(end) * length..=start.max(end) * length;
        let (mut bends, mut meters) = (Vec::new(), 0.0);
        for (before, bend) in self.segments().take(self.shape.len()) {
            meters += before.meters_to(bend);
            if passed.contains(&meters) {
                bends.push(bend);
            }
        }
        if start > end {
            bends.reverse();
        }
        bends
    }
}
