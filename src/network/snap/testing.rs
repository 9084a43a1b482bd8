//! Networks on the ground, for the tests of snapping and of paths.

use proptest::prelude::*;

use crate::network::{EARTH_RADIUS_METERS, Edge, Network, Point, VertexId};

/// A spot on the earth from which a test measures metres east and north.
#[derive(Clone, Copy, Debug)]
pub struct Ground {
    lat: f64,
    lon: f64,
}

impl Ground {
    pub const AACHEN: Self = Self { lat: 50.77, lon: 6.08 };
    pub const SVALBARD: Self = Self { lat: 79.0, lon: 11.9 };
    /// The antimeridian runs about 100 m to the east.
    pub const FIJI: Self = Self { lat: -16.8, lon: 179.999 };

    pub fn at(self, east: f64, north: f64) -> Point {
        let degrees = |meters: f64| (meters / EARTH_RADIUS_METERS).to_degrees();
        let lon = self.lon + degrees(east) / self.lat.to_radians().cos();
        Point::from_degrees(self.lat + degrees(north), (lon + 180.0).rem_euclid(360.0) - 180.0).unwrap()
    }

    /// Vertices named by their number, and no edges yet.
    pub fn network(self, spots: &[(f64, f64)]) -> Network {
        Network {
            vertex_names: (0..spots.len()).map(|vertex| vertex.to_string()).collect(),
            points: spots.iter().map(|&(east, north)| self.at(east, north)).collect(),
            ..Network::default()
        }
    }
}

pub fn edge(from: usize, to: usize, forward: f64, backward: f64) -> Edge {
    Edge { from: VertexId::at(from), to: VertexId::at(to), forward, backward, shape: Box::default() }
}

/// Adds a square of two-way streets that each cost 10, and returns its south-western vertex.
pub fn add_grid(network: &mut Network, side: usize, point: impl Fn(f64, f64) -> Point) -> usize {
    let first = network.vertex_count();
    for (row, column) in (0..side * side).map(|cell| (cell / side, cell % side)) {
        let vertex = network.vertex_count();
        network.vertex_names.push(vertex.to_string());
        network.points.push(point(column as f64, row as f64));
        network.edges.extend((column > 0).then(|| edge(vertex - 1, vertex, 10.0, 10.0)));
        network.edges.extend((row > 0).then(|| edge(vertex - side, vertex, 10.0, 10.0)));
    }
    first
}

/// A network and two points near it. All lie on a lattice, so that edges overlap, cross and run through
/// vertices, and points fall on all of those. Edges bend, loop, repeat, are one-way and cost nothing.
pub fn scene() -> impl Strategy<Value = (Network, [Point; 2])> {
    let ground = prop::sample::select(vec![Ground::AACHEN, Ground::SVALBARD, Ground::FIJI]);
    let spot = |cell: u32| (f64::from(cell % 5) * 60.0, f64::from(cell / 5) * 60.0);
    let cells = prop::sample::subsequence(Vec::from_iter(0..25), 1..12).prop_shuffle();
    let cost = || prop_oneof![1 => Just(0.0), 2 => Just(Edge::CLOSED), 5 => (1..200).prop_map(f64::from)];
    let shape = prop_oneof![2 => Just(Vec::new()), 1 => prop::collection::vec(0..25u32, 1..4)];
    let edges = prop::collection::vec((0..12usize, 0..12usize, cost(), cost(), shape, 1..3usize), 0..45);
    let point = || (-2..14, -2..14).prop_map(|(x, y)| (f64::from(x) * 20.0, f64::from(y) * 20.0));
    (ground, cells, edges, [point(), point()]).prop_map(move |(ground, cells, edges, points)| {
        let mut network = ground.network(&Vec::from_iter(cells.iter().map(|&cell| spot(cell))));
        for (from, to, forward, backward, shape, copies) in edges {
            let shape = shape.into_iter().map(spot).map(|(east, north)| ground.at(east, north)).collect();
            let road = Edge { shape, ..edge(from % cells.len(), to % cells.len(), forward, backward) };
            network.edges.push(road.clone());
            network.edges.extend((copies > 1).then_some(Edge {
                forward: backward,
                backward: forward,
                ..road
            }));
        }
        (network, points.map(|(east, north)| ground.at(east, north)))
    })
}
