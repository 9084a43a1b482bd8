//! Edges in spatial order, and an R-tree over them.
//!
//! Neighbours along a Hilbert curve are neighbours on the ground, so the tree holds one box for each
//! run of edges, at an eighth of the size that a box for each edge would take.

use std::cell::Cell;
use std::ops::Range;

use geo_index::rtree::sort::HilbertSort;
use geo_index::rtree::util::f64_box_to_f32;
use geo_index::rtree::{NeighborsOptions, RTree, RTreeBuilder, RTreeIndex, RTreeRef};

use super::plane::{HALF_TURN, Plane};
use super::standing::standings;
use super::{Line, Setting, Standing};
use crate::network::{Edge, Point};

/// The edges in a run, and the children of a node of the tree.
const RUN: usize = 8;

pub struct Layout {
    /// The given edges by their position, in the order in which the rest numbers them.
    pub order: Vec<usize>,
    /// Empty without coordinates.
    pub standings: Vec<Standing>,
    /// Empty if none were given.
    pub settings: Vec<Setting>,
    /// For [`Tree::new`].
    pub tree: Vec<u8>,
}

impl Layout {
    /// Edges beyond the end of `settings` are ordinary streets.
    pub fn of(points: &[Point], edges: &[&Edge], settings: &[Setting]) -> Self {
        if points.is_empty() {
            let tree = pack(std::iter::empty()).into_inner();
            return Self {
                order: (0..edges.len()).collect(),
                standings: Vec::new(),
                settings: Vec::new(),
                tree,
            };
        }
        let line = |edge: usize| Line::of(edges[edge], points);
        let curve = pack((0..edges.len()).map(|edge| bounds([line(edge)])));
        let order: Vec<usize> = (0..edges.len()).map(|leaf| curve.indices().get(leaf)).collect();
        let tree = pack(order.chunks(RUN).map(|run| bounds(run.iter().map(|&edge| line(edge)))));
        let standings = standings(points, edges, settings);
        let setting = |&edge: &usize| settings.get(edge).copied().unwrap_or_default();
        Self {
            standings: order.iter().map(|&edge| standings[edge]).collect(),
            settings: if settings.is_empty() { Vec::new() } else { order.iter().map(setting).collect() },
            tree: tree.into_inner(),
            order,
        }
    }
}

fn pack(boxes: impl ExactSizeIterator<Item = [f64; 4]>) -> RTree<f32> {
    let count = u32::try_from(boxes.len()).expect("a network has fewer than 2^32 edges");
    let mut builder = RTreeBuilder::new_with_node_size(count, RUN as u16);
    for [west, south, east, north] in boxes {
        let (west, south, east, north) = f64_box_to_f32(west, south, east, north);
        builder.add(west, south, east, north);
    }
    builder.finish::<HilbertSort>()
}

/// West, south, east and north. What crosses the antimeridian is given every longitude.
#[inline]
pub(super) fn bounds<'a>(lines: impl IntoIterator<Item = Line<'a>>) -> [f64; 4] {
    let [mut west, mut south, mut east, mut north] = [i32::MAX, i32::MAX, i32::MIN, i32::MIN];
    for (low, high) in lines.into_iter().map(Line::corners) {
        [west, south] = [west.min(low.lon_e7), south.min(low.lat_e7)];
        [east, north] = [east.max(high.lon_e7), north.max(high.lat_e7)];
    }
    let [west, south, east, north] = [west, south, east, north].map(f64::from);
    if east - west > HALF_TURN { [-HALF_TURN, south, HALF_TURN, north] } else { [west, south, east, north] }
}

/// The R-tree of a [`Layout`], read in place.
pub struct Tree<'a> {
    runs: RTreeRef<'a, f32>,
    edge_count: usize,
}

impl<'a> Tree<'a> {
    /// `None` if the bytes are not a tree.
    pub fn new(bytes: &'a impl AsRef<[u8]>, edge_count: usize) -> Option<Self> {
        Some(Self { runs: RTreeRef::try_new(bytes).ok()?, edge_count })
    }

    /// Every edge that enters the box between two corners, and some others nearby.
    pub fn edges_around(&self, south_west: Point, north_east: Point) -> impl Iterator<Item = usize> {
        let [west, south, east, north] =
            [south_west.lon_e7, south_west.lat_e7, north_east.lon_e7, north_east.lat_e7]
                .map(|units| units as f32);
        self.runs.search(west, south, east, north).into_iter().flat_map(|run| self.edges_of(run))
    }

    /// Shows `score` the edges within `meters` of the plane's centre, roughly nearest first, until no
    /// other can score lower than one has. A score is never less than the edge's distance.
    pub(super) fn visit(&self, plane: &Plane, meters: f64, mut score: impl FnMut(usize) -> f64) {
        let reach = Cell::new(meters);
        let within_reach = |bounds: [f32; 4]| {
            Some(plane.meters_to_box(bounds.map(f64::from))).filter(|&near| near <= reach.get())
        };
        let score_run = |run, bounds| {
            within_reach(bounds)?;
            let lowest = self.edges_of(run).map(&mut score).fold(f64::INFINITY, f64::min);
            reach.set(reach.get().min(lowest));
            Some(lowest)
        };
        // The tree skips whatever is infinitely far.
        let bound = |bounds| within_reach(bounds).unwrap_or(f64::INFINITY);
        self.runs.neighbors_with_callbacks(NeighborsOptions::k(1), bound, score_run);
    }

    fn edges_of(&self, run: u32) -> Range<usize> {
        let start = run as usize * RUN;
        start..(start + RUN).min(self.edge_count)
    }
}
