//! The nearest point on the roads, and every edge that passes through it.

use super::layout::bounds;
use super::plane::{Plane, interpolate};
use super::{Line, Seeker, Setting, Standing, Tree};
use crate::network::Point;

/// Closer than this is the same spot, as coordinates are rounded to about a centimetre.
const SAME_SPOT_METERS: f64 = 0.03;

#[derive(Clone, Debug, PartialEq)]
pub struct Snapped {
    pub point: Point,
    /// From the point that was asked for.
    pub meters: f64,
    /// How much further than that the road counted, for its standing and its setting.
    pub handicap_meters: f64,
    /// Each edge through the point, with the share of its length that lies before it. At a junction
    /// every share is exactly 0 or 1, and an edge with both ends there is listed twice. Elsewhere none is.
    pub on: Vec<(usize, f64)>,
}

/// Edges in the order of their [`Layout`](super::Layout).
pub trait Roads {
    fn tree(&self) -> Tree<'_>;

    fn line(&self, edge: usize) -> Line<'_>;

    fn standing(&self, edge: usize) -> Standing;

    fn setting(&self, edge: usize) -> Setting;

    /// Whether users know the vertices, so that a vertex's own coordinates mean that vertex however
    /// badly it is connected.
    fn vertices_are_addresses(&self) -> bool;

    /// The point within `max_meters` whose distance plus its edge's handicaps is least.
    fn nearest_for(&self, seeker: Seeker, point: Point, max_meters: f64) -> Option<Snapped> {
        let tree = self.tree();
        if self.vertices_are_addresses() {
            let on = ends_at(self, &edges_at(self, &tree, point), point);
            if !on.is_empty() {
                return Some(Snapped { point, meters: 0.0, handicap_meters: 0.0, on });
            }
        }
        let hit = best_hit(self, &tree, seeker, point, max_meters)?;
        let (spot, on) = join(self, &tree, seeker, &hit);
        Some(Snapped { point: spot, meters: point.meters_to(spot), handicap_meters: hit.handicap_meters, on })
            .filter(|found| found.meters <= max_meters)
    }
}

/// The nearest point of one segment.
struct Hit {
    edge: usize,
    segment: (Point, Point),
    along: f64,
    handicap_meters: f64,
}

fn best_hit(
    roads: &(impl Roads + ?Sized),
    tree: &Tree,
    seeker: Seeker,
    point: Point,
    max_meters: f64,
) -> Option<Hit> {
    let plane = Plane::around(point);
    let reach = max_meters + SAME_SPOT_METERS;
    let (mut best, mut lowest) = (None, f64::INFINITY);
    tree.visit(&plane, reach, |edge| {
        let (for_standing, setting) = (roads.standing(edge).handicap_meters(), roads.setting(edge));
        let handicap = |meters| for_standing + seeker.handicap_meters(setting, meters);
        let (line, mut edge_score) = (roads.line(edge), f64::INFINITY);
        let least_meters = plane.meters_to_box(bounds([line]));
        if least_meters + handicap(least_meters) >= lowest {
            return edge_score;
        }
        for segment in line.segments() {
            let (meters, along) = plane.project(segment);
            if meters <= reach {
                edge_score = edge_score.min(meters + handicap(meters));
            }
            if edge_score < lowest {
                (best, lowest) =
                    (Some(Hit { edge, segment, along, handicap_meters: handicap(meters) }), edge_score);
            }
        }
        edge_score
    });
    best
}

/// Where a hit lies, and the edges that it joins there. A road that only crosses, as on a bridge, is
/// not one of them, and nor is one that suits the seeker less.
fn join(roads: &(impl Roads + ?Sized), tree: &Tree, seeker: Seeker, hit: &Hit) -> (Point, Vec<(usize, f64)>) {
    let spot = interpolate(hit.segment, hit.along);
    let handicap = |edge: usize| seeker.handicap_meters(roads.setting(edge), 0.0);
    let suitable_at = |point| {
        let mut edges = edges_at(roads, tree, point);
        edges.retain(|&edge| handicap(edge) <= handicap(hit.edge));
        edges
    };
    let (plane, edges) = (Plane::around(spot), suitable_at(spot));
    let junction = (edges.iter().filter(|&&edge| roads.standing(edge) <= roads.standing(hit.edge)))
        .flat_map(|&edge| [roads.line(edge).from, roads.line(edge).to])
        .map(|end| (end, plane.meters_to(end)))
        .filter(|&(_, meters)| meters <= SAME_SPOT_METERS)
        .min_by(|a, b| a.1.total_cmp(&b.1));
    if let Some((junction, _)) = junction {
        return (junction, ends_at(roads, &suitable_at(junction), junction));
    }
    let passage = |edge: usize| {
        let line = roads.line(edge);
        let fraction = line.segments().enumerate().find_map(|(number, segment)| {
            let (meters, along) = plane.project(segment);
            let is_same_road = segment == hit.segment || plane.are_parallel(segment, hit.segment);
            (meters <= SAME_SPOT_METERS && is_same_road).then(|| line.fraction_at(number, along))
        })?;
        (0.0 < fraction && fraction < 1.0 && roads.standing(edge) != Standing::CLOSED)
            .then_some((edge, fraction))
    };
    (spot, edges.into_iter().filter_map(passage).collect())
}

/// In ascending order: every edge that touches the spot, and some others nearby.
fn edges_at(roads: &(impl Roads + ?Sized), tree: &Tree, spot: Point) -> Vec<usize> {
    let (plane, mut edges) = (Plane::around(spot), Vec::new());
    tree.visit(&plane, SAME_SPOT_METERS, |edge| {
        edges.extend((plane.meters_to_box(bounds([roads.line(edge)])) <= SAME_SPOT_METERS).then_some(edge));
        f64::INFINITY
    });
    edges.sort_unstable();
    edges
}

fn ends_at(roads: &(impl Roads + ?Sized), edges: &[usize], junction: Point) -> Vec<(usize, f64)> {
    let ends = |&edge: &usize| [(edge, 0.0, roads.line(edge).from), (edge, 1.0, roads.line(edge).to)];
    edges
        .iter()
        .flat_map(ends)
        .filter(|&(_, _, end)| end == junction)
        .map(|(edge, at, _)| (edge, at))
        .collect()
}
