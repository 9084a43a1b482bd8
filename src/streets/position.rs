//! Where a query starts or ends: on vertices, or in mid-street.

use super::Streets;
use crate::labels::Direction;
use crate::network::snap::{Roads, Seeker};
use crate::network::{Cost, MAX_HOP, Point, UNREACHABLE, VertexId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SnapError {
    #[error("the index has no coordinates")]
    NoCoordinates,
    #[error("no road is near enough")]
    TooFar,
}

/// A spot on the network, as the vertices through which every way from it or to it leads.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Position {
    leaving: Vec<(VertexId, Cost)>,
    arriving: Vec<(VertexId, Cost)>,
    /// In mid-street, each street with the share of its length that lies before the spot.
    pub(super) on: Vec<(usize, f64)>,
    pub(super) point: Option<Point>,
}

impl Position {
    /// Distinct vertices in ascending order, each with the cost of getting there from the position
    /// (`Out`) or from there to the position (`In`), which is at most [`MAX_HOP`].
    pub fn anchors(&self, direction: Direction) -> &[(VertexId, Cost)] {
        match direction {
            Direction::Out => &self.leaving,
            Direction::In => &self.arriving,
        }
    }

    pub fn is_midway(&self) -> bool {
        !self.on.is_empty()
    }

    /// `None` if the index has no coordinates.
    pub fn point(&self) -> Option<Point> {
        self.point
    }
}

/// A way along part or all of one street, between two shares of its length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub street: usize,
    pub start: f64,
    pub end: f64,
}

impl Streets {
    pub fn position_of_vertex(&self, vertex: VertexId) -> Position {
        self.position_of_vertices([vertex])
    }

    /// A position off the road, which each of these vertices leads to and from at the given cost.
    pub fn position_beyond(&self, anchors: impl IntoIterator<Item = (VertexId, Cost)>) -> Position {
        let anchors = cheapest_each(anchors.into_iter().collect());
        let point = anchors.first().and_then(|&(vertex, _)| self.point(vertex));
        Position { leaving: anchors.clone(), arriving: anchors, on: Vec::new(), point }
    }

    /// Splits a position in mid-street so that, within each part, turning round leads only back to the
    /// vertex that one came from. Streets that overlap but join other vertices are lanes that a restriction
    /// on turning keeps apart.
    pub fn lanes_of(&self, position: &Position) -> Vec<Position> {
        let ends = |&(street, _): &(usize, f64)| {
            let street = &self.streets[street];
            (street.from.min(street.to), street.from.max(street.to))
        };
        let mut on = position.on.clone();
        on.sort_by_key(ends);
        on.chunk_by(|a, b| ends(a) == ends(b))
            .map(|lane| self.position_on(lane.to_vec(), position.point))
            .collect()
    }

    /// The vertex that the input called so, or all the copies of such a junction.
    pub fn position_of_name(&self, name: &str) -> Option<Position> {
        let name_of = |vertex: &VertexId| self.names.get(vertex.index());
        let first = self.by_name.partition_point(|vertex| name_of(vertex) < name.as_bytes());
        let named =
            self.by_name[first..].iter().copied().take_while(|vertex| name_of(vertex) == name.as_bytes());
        Some(self.position_of_vertices(named)).filter(|position| !position.leaving.is_empty())
    }

    /// As the start or the end of a trip.
    pub fn snap(&self, point: Point, max_meters: f64) -> Result<(Position, Point, f64), SnapError> {
        self.snap_as(Seeker::Traveller, point, max_meters)
    }

    /// The position that a point stands for, where that is, and how many metres away.
    pub fn snap_as(
        &self,
        seeker: Seeker,
        point: Point,
        max_meters: f64,
    ) -> Result<(Position, Point, f64), SnapError> {
        if self.points.is_empty() {
            return Err(SnapError::NoCoordinates);
        }
        let snapped = self.nearest_for(seeker, point, max_meters).ok_or(SnapError::TooFar)?;
        let end = |&(street, fraction): &(usize, f64)| match fraction {
            0.0 => Some(self.streets[street].from),
            1.0 => Some(self.streets[street].to),
            _ => None,
        };
        let position = match snapped.on.iter().map(end).collect::<Option<Vec<_>>>() {
            Some(junction) => self.position_of_vertices(junction),
            None => self.position_on(snapped.on, Some(snapped.point)),
        };
        Ok((position, snapped.point, snapped.meters))
    }

    /// The cost of going from one position to another along a single street, past no vertex. Labels
    /// know nothing of this way, so the true cost is the lesser of theirs and this.
    pub fn direct(&self, from: &Position, to: &Position) -> Option<Cost> {
        self.direct_stretch(from, to).map(|(cost, _)| cost)
    }

    pub(super) fn direct_stretch(&self, from: &Position, to: &Position) -> Option<(Cost, Stretch)> {
        let shared = from.on.iter().flat_map(|&(street, start)| {
            to.on.iter().filter(move |on| on.0 == street).map(move |&(_, end)| Stretch { street, start, end })
        });
        shared.filter_map(|stretch| Some((self.cost_of(stretch)?, stretch))).min_by_key(|&(cost, _)| cost)
    }

    /// The open ways between a spot in mid-street and the ends of its streets.
    pub(super) fn ways_to_ends(
        &self,
        on: &[(usize, f64)],
        direction: Direction,
    ) -> impl Iterator<Item = (VertexId, Cost, Stretch)> {
        on.iter().flat_map(move |&(street, spot)| {
            let ends = [(self.streets[street].from, 0.0), (self.streets[street].to, 1.0)];
            ends.into_iter().filter_map(move |(vertex, at)| {
                let (start, end) = if direction == Direction::Out { (spot, at) } else { (at, spot) };
                let stretch = Stretch { street, start, end };
                Some((vertex, self.cost_of(stretch)?, stretch))
            })
        })
    }

    /// `None` against a one-way street. Each end is rounded by itself, so that parts add up to the whole.
    fn cost_of(&self, Stretch { street, start, end }: Stretch) -> Option<Cost> {
        if start == end {
            return Some(0);
        }
        let whole = if start < end { self.streets[street].forward } else { self.streets[street].backward };
        let up_to = |fraction: f64| (f64::from(whole) * fraction).round() as Cost;
        (whole < UNREACHABLE).then(|| up_to(start).abs_diff(up_to(end)).min(MAX_HOP))
    }

    fn position_of_vertices(&self, vertices: impl IntoIterator<Item = VertexId>) -> Position {
        self.position_beyond(vertices.into_iter().map(|vertex| (vertex, 0)))
    }

    fn position_on(&self, on: Vec<(usize, f64)>, point: Option<Point>) -> Position {
        let [leaving, arriving] = Direction::BOTH.map(|direction| {
            cheapest_each(self.ways_to_ends(&on, direction).map(|(vertex, cost, _)| (vertex, cost)).collect())
        });
        Position { leaving, arriving, on, point }
    }
}

fn cheapest_each(mut anchors: Vec<(VertexId, Cost)>) -> Vec<(VertexId, Cost)> {
    anchors.sort_unstable();
    anchors.dedup_by_key(|&mut (vertex, _)| vertex);
    anchors
}
