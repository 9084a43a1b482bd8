//! Where the ends and the stops of one query lie on the network, and the legs between them.

use std::borrow::Cow;

use super::Budget;
use crate::catalog::{Catalog, Entrance};
use crate::labels::{Direction, Labels};
use crate::network::{Cost, KeywordId, PlaceId, UNREACHABLE, VertexId};
use crate::shard::{Lookup, LookupError};
use crate::streets::{Path, Position, Streets};

/// Where the road part of a leg begins or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Waypoint {
    Origin,
    Vertex(VertexId),
    /// A place of the query's own in mid-street, by its number in the [`Atlas`].
    Midway(u32),
    Destination,
}

/// An end of a leg: a waypoint, and the place whose entrance it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Station {
    pub at: Waypoint,
    pub place: Option<PlaceId>,
}

/// The origin or the destination.
#[derive(Clone, Debug)]
pub struct End {
    /// For a place, the costs of its anchors include the walk to its door.
    pub position: Position,
    pub place: Option<PlaceId>,
}

#[derive(Clone)]
pub struct Atlas<'a> {
    pub catalog: &'a Catalog,
    streets: &'a Streets,
    origin: End,
    destination: Option<End>,
    /// They are numbered on from the catalog's.
    own_places: Vec<OwnPlace>,
    midway: Vec<Position>,
}

#[derive(Clone)]
struct OwnPlace {
    entrances: Vec<Waypoint>,
    walk: Cost,
}

impl End {
    /// An end that is no place.
    pub fn at(position: Position) -> Self {
        Self { position, place: None }
    }

    pub fn of_place(place: PlaceId, catalog: &Catalog, streets: &Streets) -> Self {
        let position = match catalog.entrances(place) {
            [] => streets.position_of_vertex(catalog.vertex(place)),
            entrances => streets.position_beyond(entrances.iter().map(|way| (way.vertex, way.walk))),
        };
        Self { position, place: Some(place) }
    }
}

impl Station {
    pub fn of(place: PlaceId, at: Waypoint) -> Self {
        Self { at, place: Some(place) }
    }
}

impl<'a> Atlas<'a> {
    pub fn new(catalog: &'a Catalog, streets: &'a Streets, origin: End, destination: Option<End>) -> Self {
        Self { catalog, streets, origin, destination, own_places: Vec::new(), midway: Vec::new() }
    }

    /// Makes a place of a position, with the cost of the walk from there to its door.
    ///
    /// Where restrictions on turning have split a street into lanes, or a junction into copies, each is
    /// an entrance of its own. Arriving by one and leaving by another would make a stop a short cut.
    pub fn add_place(&mut self, position: &Position, walk: Cost) -> PlaceId {
        let mut entrances = Vec::new();
        if position.is_midway() {
            for lane in self.streets.lanes_of(position) {
                entrances.push(Waypoint::Midway(self.midway.len() as u32));
                self.midway.push(lane);
            }
        } else {
            let copies = position.anchors(Direction::Out).iter();
            entrances.extend(copies.map(|&(vertex, _)| Waypoint::Vertex(vertex)));
        }
        self.own_places.push(OwnPlace { entrances, walk });
        PlaceId::at(self.catalog.size() + self.own_places.len() - 1)
    }

    /// For a place of the query's own, how many were added before it.
    pub fn own_number(&self, place: PlaceId) -> Option<usize> {
        place.index().checked_sub(self.catalog.size())
    }

    pub fn origin(&self) -> Station {
        Station { at: Waypoint::Origin, place: self.origin.place }
    }

    pub fn destination(&self) -> Option<Station> {
        self.destination.as_ref().map(|end| Station { at: Waypoint::Destination, place: end.place })
    }

    pub fn keywords(&self, place: PlaceId) -> &'a [KeywordId] {
        if self.own_number(place).is_some() { &[] } else { self.catalog.keywords(place) }
    }

    /// Every waypoint at which the place can be visited.
    pub(super) fn waypoints_of(&self, place: PlaceId) -> Vec<Waypoint> {
        if let Some(number) = self.own_number(place) {
            return self.own_places[number].entrances.clone();
        }
        match self.catalog.entrances(place) {
            [] => vec![Waypoint::Vertex(self.catalog.vertex(place))],
            entrances => entrances.iter().map(|entrance| Waypoint::Vertex(entrance.vertex)).collect(),
        }
    }

    /// `None` unless the station is a place of the catalog that lies off the road.
    #[inline]
    pub fn entrance(&self, station: Station) -> Option<&'a Entrance> {
        let (Waypoint::Vertex(vertex), Some(place)) = (station.at, station.place) else { return None };
        let entrances = if self.own_number(place).is_some() { &[] } else { self.catalog.entrances(place) };
        entrances.iter().find(|entrance| entrance.vertex == vertex)
    }

    /// The cost between the waypoint and the door, one way.
    #[inline]
    pub(super) fn walk(&self, station: Station) -> Cost {
        match station.place.and_then(|place| self.own_number(place)) {
            Some(number) => self.own_places[number].walk,
            None => self.entrance(station).map_or(0, |entrance| entrance.walk),
        }
    }

    /// The cost of a leg from door to door, given that of the road between its waypoints.
    #[inline]
    pub fn leg(&self, from: Station, to: Station, road: Cost) -> Cost {
        if self.stays_inside(from, to) {
            return 0;
        }
        (self.walk(from) + road + self.walk(to)).min(UNREACHABLE)
    }

    /// Whether a leg has no need of the road, because it ends in the place where it begins.
    #[inline]
    pub fn stays_inside(&self, from: Station, to: Station) -> bool {
        let is_one_visit = from.at == to.at || from.at == Waypoint::Origin || to.at == Waypoint::Destination;
        from.place.is_some() && from.place == to.place && is_one_visit
    }

    /// The cost of the road between two waypoints, given what their labels make it. Labels know only the
    /// ways that pass a vertex, and two points on one street need not.
    #[inline]
    pub fn road(&self, from: Waypoint, to: Waypoint, by_hubs: Cost) -> Cost {
        if matches!(from, Waypoint::Vertex(_)) || matches!(to, Waypoint::Vertex(_)) {
            return by_hubs;
        }
        let direct = self.streets.direct(&self.position(from), &self.position(to));
        direct.map_or(by_hubs, |direct| direct.min(by_hubs))
    }

    /// The waypoint must be one of this query's.
    pub fn position(&self, waypoint: Waypoint) -> Cow<'_, Position> {
        match waypoint {
            Waypoint::Origin => Cow::Borrowed(&self.origin.position),
            Waypoint::Vertex(vertex) => Cow::Owned(self.streets.position_of_vertex(vertex)),
            Waypoint::Midway(number) => Cow::Borrowed(&self.midway[number as usize]),
            Waypoint::Destination => {
                Cow::Borrowed(&self.destination.as_ref().expect("the query has a destination").position)
            }
        }
    }

    /// One shortest path. For a leg of a route there is one, so `None` means that the budget is spent.
    pub fn path(&self, from: Waypoint, to: Waypoint, budget: &Budget) -> Option<Path> {
        let stop = || budget.is_spent(0);
        if stop() { None } else { self.streets.path(&self.position(from), &self.position(to), &stop) }
    }
}

/// One label for each position, in at most one round.
pub fn labels_of<'a>(
    lookup: &Lookup,
    positions: impl Iterator<Item = (&'a Position, Direction)> + Clone,
) -> Result<Labels, LookupError> {
    let anchors = positions.clone().map(|(position, direction)| position.anchors(direction));
    let wanted = positions.flat_map(|(position, direction)| {
        position.anchors(direction).iter().map(move |&(vertex, _)| (vertex, direction))
    });
    let fetched = lookup.labels(&wanted.collect::<Vec<_>>())?;
    let is_one_vertex = |anchors: &[_]| matches!(anchors, [(_, 0)]);
    if anchors.clone().all(is_one_vertex) {
        return Ok(fetched);
    }
    let (mut parts, mut merged) = (fetched.iter(), Labels::default());
    for anchors in anchors {
        if is_one_vertex(anchors) {
            merged.push(parts.next().expect("there is a label for each anchor"));
        } else {
            merged.push_merged(anchors.iter().zip(&mut parts).map(|(&(_, offset), label)| (label, offset)));
        }
    }
    Ok(merged)
}
