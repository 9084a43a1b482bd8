//! The boundary of an area.

use super::element::NodeId;
use super::nodes::Nodes;
use crate::network::Point;

/// The ways around an area, in any order and direction. Nothing here needs them joined into rings.
#[derive(Default)]
pub struct Outline(Vec<Vec<Point>>);

impl Outline {
    /// Without the nodes that the extract lacks.
    pub fn of<'a>(ways: impl Iterator<Item = &'a Vec<NodeId>>, nodes: &Nodes) -> Self {
        Self(ways.map(|way| way.iter().filter_map(|&node| Some(nodes.get(node)?.1)).collect()).collect())
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        self.0.iter().flatten().copied()
    }

    pub fn segments(&self) -> impl Iterator<Item = (Point, Point)> {
        self.0.iter().flat_map(|way| way.windows(2)).map(|pair| (pair[0], pair[1]))
    }

    /// Whether the point is a corner, or lies inside.
    pub fn holds(&self, point: Point) -> bool {
        self.points().any(|corner| corner == point) || self.encloses(point)
    }

    /// Whether the outline is crossed an odd number of times on each side of the point. So a line that
    /// is not closed encloses nothing.
    pub fn encloses(&self, point: Point) -> bool {
        let mut is_odd = [false; 2];
        for (a, b) in self.segments().filter(|(a, b)| (a.lat_e7 > point.lat_e7) != (b.lat_e7 > point.lat_e7))
        {
            let crossing = a.lon() + (b.lon() - a.lon()) * (point.lat() - a.lat()) / (b.lat() - a.lat());
            is_odd[usize::from(crossing > point.lon())] ^= true;
        }
        is_odd == [true; 2]
    }

    /// Whether the straight line between two corners stays inside, and touches the outline nowhere else.
    pub fn has_clear_line(&self, from: Point, to: Point) -> bool {
        let meets = |(a, b): (Point, Point)| {
            let is_shared = [a, b].iter().any(|end| [from, to].contains(end));
            !is_shared && side(from, to, a) != side(from, to, b) && side(a, b, from) != side(a, b, to)
        };
        !self.segments().any(meets) && self.encloses(along(from, to, 0.5))
    }
}

/// The point that is a share of the way from one to another. A negative share lies behind the first.
pub fn along(from: Point, to: Point, share: f64) -> Point {
    let between = |a: i32, b: i32| (f64::from(a) + (f64::from(b) - f64::from(a)) * share).round() as i32;
    Point { lat_e7: between(from.lat_e7, to.lat_e7), lon_e7: between(from.lon_e7, to.lon_e7) }
}

/// Which side of a line a point is on, exactly: 1, -1, or 0 on the line.
fn side(from: Point, to: Point, point: Point) -> i128 {
    let offset = |it: Point| {
        [i128::from(it.lon_e7) - i128::from(from.lon_e7), i128::from(it.lat_e7) - i128::from(from.lat_e7)]
    };
    let (line, other) = (offset(to), offset(point));
    (line[0] * other[1] - line[1] * other[0]).signum()
}
