//! Roughly where a network is, so that a file of the whole world's places can be sifted as it is read.

use geo_index::rtree::sort::HilbertSort;
use geo_index::rtree::{RTree, RTreeBuilder, RTreeIndex};
use rustc_hash::FxHashMap;

use crate::network::snap::Line;
use crate::network::{EARTH_RADIUS_METERS, Edge, Point};

/// The edges that start within one such square, of a twentieth of a degree, share a box.
const CELL_E7: i32 = 500_000;

/// In degrees.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

impl Bounds {
    fn of(point: Point) -> Self {
        Self { west: point.lon(), south: point.lat(), east: point.lon(), north: point.lat() }
    }

    fn include(&mut self, point: Point) {
        (self.west, self.east) = (self.west.min(point.lon()), self.east.max(point.lon()));
        (self.south, self.north) = (self.south.min(point.lat()), self.north.max(point.lat()));
    }

    /// A box that reaches a pole or the date line goes round the earth.
    fn widened(self, meters: f64) -> Self {
        // With some to spare, since snapping measures on a plane.
        let degrees = ((1.1 * meters + 1.0) / EARTH_RADIUS_METERS).to_degrees();
        let (south, north) = (self.south - degrees, self.north + degrees);
        let narrowing = south.abs().max(north.abs()).min(90.0).to_radians().cos();
        let (west, east) = (self.west - degrees / narrowing, self.east + degrees / narrowing);
        if west < -180.0 || east > 180.0 || east - west > 180.0 {
            return Self { west: -180.0, south, east: 180.0, north };
        }
        Self { west, south, east, north }
    }
}

/// Holds every point that is near enough to an edge, and some that are not.
pub struct Area(Option<RTree<f64>>);

impl Area {
    /// Of a network without coordinates, nothing can be said to be far.
    pub fn around(edges: &[Edge], points: &[Point], meters: f64) -> Self {
        if edges.is_empty() || points.is_empty() {
            return Self(None);
        }
        let mut boxes = FxHashMap::default();
        for line in edges.iter().map(|edge| Line::of(edge, points)) {
            let cell = (line.from.lat_e7 / CELL_E7, line.from.lon_e7 / CELL_E7);
            let bounds = boxes.entry(cell).or_insert_with(|| Bounds::of(line.from));
            line.points().for_each(|point| bounds.include(point));
        }
        let mut tree = RTreeBuilder::new(boxes.len() as u32);
        for Bounds { west, south, east, north } in boxes.into_values().map(|bounds| bounds.widened(meters)) {
            tree.add(west, south, east, north);
        }
        Self(Some(tree.finish::<HilbertSort>()))
    }

    pub fn contains(&self, point: Point) -> bool {
        self.meets(Bounds::of(point))
    }

    pub fn meets(&self, Bounds { west, south, east, north }: Bounds) -> bool {
        self.0.as_ref().is_none_or(|tree| !tree.search(west, south, east, north).is_empty())
    }
}
