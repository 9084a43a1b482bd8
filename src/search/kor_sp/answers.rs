//! The routes on their way out: each set of places once, and `k` of them at most.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::Halt;
use crate::search::Route;
use crate::search::place_set::PlaceSet;

pub struct Answers<'a> {
    emit: &'a mut dyn FnMut(Route) -> ControlFlow<()>,
    k: usize,
    found: FxHashSet<PlaceSet>,
    sent: FxHashSet<PlaceSet>,
    /// Routes whose refinement was sent in their place.
    superseded: Vec<Route>,
}

impl<'a> Answers<'a> {
    pub fn new(k: usize, emit: &'a mut dyn FnMut(Route) -> ControlFlow<()>) -> Self {
        Self { emit, k, found: FxHashSet::default(), sent: FxHashSet::default(), superseded: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn missing(&self) -> usize {
        self.k - self.sent.len()
    }

    pub fn is_new(&self, places: &PlaceSet) -> bool {
        !self.found.contains(places)
    }

    /// Sends the last of a route's `refinements` whose places are yet unsent, or else the route itself.
    pub fn offer(&mut self, route: Route, refinements: Vec<Route>) -> Result<(), Halt> {
        self.found.insert(PlaceSet::of_route(&route));
        match refinements.into_iter().rfind(|refined| !self.sent.contains(&PlaceSet::of_route(refined))) {
            Some(refined) => {
                self.superseded.push(route);
                self.send(refined)
            }
            None => self.send(route),
        }
    }

    /// For when there is nothing more to find, so that refining never shortens the answer.
    pub fn send_superseded(&mut self) -> Result<(), Halt> {
        std::mem::take(&mut self.superseded).into_iter().try_for_each(|route| self.send(route))
    }

    fn send(&mut self, route: Route) -> Result<(), Halt> {
        if !self.sent.insert(PlaceSet::of_route(&route)) {
            return Ok(());
        }
        match (self.emit)(route) {
            _ if self.missing() == 0 => Err(Halt::Done),
            ControlFlow::Break(()) => Err(Halt::Abandoned),
            ControlFlow::Continue(()) => Ok(()),
        }
    }
}
