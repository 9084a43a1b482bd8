//! RKOR-SP (Algorithm 4): trading a stop for a place that the route passes anyway.

use std::iter::once;

use rustc_hash::FxHashMap;

use super::Waypoint;
use super::services::Services;
use crate::labels::{self, Direction, Labels};
use crate::network::{PlaceId, UNREACHABLE, VertexId};
use crate::search::{Budget, NeedSet, Query, Route, Stop};
use crate::shard::{Lookup, LookupError};

#[derive(Clone, Copy)]
struct Candidate {
    place: PlaceId,
    vertex: VertexId,
    offers: NeedSet,
}

pub struct Replacer<'a> {
    lookup: &'a Lookup<'a>,
    query: &'a Query,
    services: &'a Services<'a>,
    /// The places on each leg that offer any need. Routes share most of their legs.
    passed: FxHashMap<(Waypoint, Waypoint), Vec<Candidate>>,
    /// The query's ends, and then the labels of each vertex in `label_of`.
    labels: Labels,
    label_of: FxHashMap<(Waypoint, Direction), usize>,
}

impl<'a> Replacer<'a> {
    pub fn new(lookup: &'a Lookup<'a>, query: &'a Query, services: &'a Services<'a>) -> Self {
        let ends = [((Waypoint::Origin, Direction::Out), 0), ((Waypoint::Destination, Direction::In), 1)];
        let (labels, label_of) = (Labels::clone(&query.ends), ends.into_iter().collect());
        Self { lookup, query, services, passed: FxHashMap::default(), labels, label_of }
    }

    pub fn bytes(&self) -> usize {
        self.labels.bytes()
    }

    /// The route after each replacement in turn, ever cheaper. One opens new legs, and so perhaps another.
    pub fn refinements(&mut self, route: &Route, budget: &Budget) -> Result<Vec<Route>, LookupError> {
        let mut refinements = Vec::new();
        while !budget.is_spent(0)
            && let Some(better) = self.best_replacement(refinements.last().unwrap_or(route))?
        {
            refinements.push(better);
        }
        Ok(refinements)
    }

    fn best_replacement(&mut self, route: &Route) -> Result<Option<Route>, LookupError> {
        let as_candidate =
            |&Stop { place, vertex, .. }| Candidate { place, vertex, offers: self.services.offers(place) };
        let stops: Vec<_> = route.stops.iter().map(as_candidate).collect();
        let mut trials = Vec::new();
        for (leg, ends) in self.legs(&route.stops).into_iter().enumerate() {
            let is_new = |passed: &&Candidate| stops.iter().all(|stop| stop.place != passed.place);
            for &passed in self.passed_on(ends).iter().filter(is_new) {
                let can_stand_in = |&stop: &usize| route.stops[stop].serves & !passed.offers == 0;
                for replaced in (0..stops.len()).filter(can_stand_in) {
                    let mut trial = stops.clone();
                    trial.insert(leg, passed);
                    trial.remove(replaced + usize::from(leg <= replaced));
                    trials.extend(self.serve_in_turn(&trial));
                }
            }
        }
        self.fetch_labels(trials.iter().flatten().map(|stop| stop.vertex))?;
        let cheaper =
            trials.into_iter().filter_map(|stops| self.priced(stops)).filter(|trial| trial.cost < route.cost);
        Ok(cheaper.min_by_key(|trial| (trial.cost, trial.stops.len())))
    }

    fn legs(&self, stops: &[Stop]) -> Vec<(Waypoint, Waypoint)> {
        let destination = (self.query.ends.len() > 1).then_some(Waypoint::Destination);
        let stops = stops.iter().map(|stop| Waypoint::Vertex(stop.vertex));
        once(Waypoint::Origin).chain(stops.clone()).zip(stops.chain(destination)).collect()
    }

    fn passed_on(&mut self, (from, to): (Waypoint, Waypoint)) -> Vec<Candidate> {
        let services = self.services;
        let look_up = || {
            let places = services.atlas.places_along(from, to).into_iter();
            let candidates =
                places.map(|(place, vertex)| Candidate { place, vertex, offers: services.offers(place) });
            candidates.filter(|candidate| candidate.offers != 0).collect()
        };
        self.passed.entry((from, to)).or_insert_with(look_up).clone()
    }

    /// Leaves out the stops that have nothing left to do. `None` if a precedence keeps a need unserved.
    fn serve_in_turn(&self, candidates: &[Candidate]) -> Option<Vec<Stop>> {
        let (mut served, mut stops) = (0, Vec::new());
        for &Candidate { place, vertex, offers } in candidates {
            let serves = self.services.gain(served, offers);
            served |= serves;
            stops.extend((serves != 0).then_some(Stop { place, vertex, serves }));
        }
        (served == self.services.all).then_some(stops)
    }

    fn fetch_labels(&mut self, vertices: impl Iterator<Item = VertexId>) -> Result<(), LookupError> {
        let mut wanted = Vec::new();
        for (vertex, direction) in vertices.flat_map(|vertex| Direction::BOTH.map(|way| (vertex, way))) {
            self.label_of.entry((Waypoint::Vertex(vertex), direction)).or_insert_with(|| {
                wanted.push((vertex, direction));
                self.labels.len() + wanted.len() - 1
            });
        }
        self.lookup.labels(&wanted)?.iter().for_each(|label| self.labels.push(label));
        Ok(())
    }

    fn priced(&self, stops: Vec<Stop>) -> Option<Route> {
        let label = |waypoint, direction| self.labels.get(self.label_of[&(waypoint, direction)]);
        let cost_of = |(from, to)| labels::distance(label(from, Direction::Out), label(to, Direction::In));
        let legs: Vec<_> = self.legs(&stops).into_iter().map(cost_of).collect();
        let cost = legs.iter().try_fold(0, |sum, leg| Some(sum + leg).filter(|&sum| sum < UNREACHABLE))?;
        Some(Route { cost, stops, legs, proven: false })
    }
}
