//! The ways between the ends and the stops of one query.

use std::borrow::Cow;

use crate::catalog::Catalog;
use crate::network::{KeywordId, PlaceId, VertexId};
use crate::search::Budget;
use crate::search::kor_sp::{Atlas, Waypoint};
use crate::streets::{Path, Position, Streets};

#[derive(Clone, Copy)]
pub struct QueryAtlas<'a> {
    pub catalog: &'a Catalog,
    pub streets: &'a Streets,
    pub origin: &'a Position,
    pub destination: Option<&'a Position>,
    /// When to give up looking for a path.
    pub budget: Budget<'a>,
}

impl QueryAtlas<'_> {
    /// One shortest path. For a leg of a route there is one, so `None` means that the budget is spent.
    pub(super) fn path(&self, from: Waypoint, to: Waypoint) -> Option<Path> {
        let position = |waypoint| match waypoint {
            Waypoint::Origin => Some(Cow::Borrowed(self.origin)),
            Waypoint::Vertex(vertex) => Some(Cow::Owned(self.streets.position_of_vertex(vertex))),
            Waypoint::Destination => self.destination.map(Cow::Borrowed),
        };
        let stop = || self.budget.is_spent(0);
        if stop() { None } else { self.streets.path(&*position(from)?, &*position(to)?, &stop) }
    }
}

impl Atlas for QueryAtlas<'_> {
    fn keywords(&self, place: PlaceId) -> &[KeywordId] {
        self.catalog.keywords(place)
    }

    fn places_along(&self, from: Waypoint, to: Waypoint) -> Vec<(PlaceId, VertexId)> {
        let vertices = self.path(from, to).into_iter().flat_map(|path| path.vertices);
        let places_at = |vertex| self.catalog.places_at(vertex).iter().map(move |&place| (place, vertex));
        vertices.flat_map(places_at).collect()
    }
}
