//! RKOR-SP (Algorithm 4): trading a stop for a place that the route passes anyway.

use std::iter::once;

use rustc_hash::FxHashMap;

use super::services::Services;
use crate::labels::{self, Direction, Labels};
use crate::network::{PlaceId, UNREACHABLE};
use crate::search::{Budget, NeedSet, Query, Route, Station, Stop, Waypoint, labels_of};
use crate::shard::{Lookup, LookupError};

#[derive(Clone, Copy)]
struct Candidate {
    place: PlaceId,
    at: Waypoint,
    offers: NeedSet,
}

pub struct Replacer<'a> {
    lookup: &'a Lookup<'a>,
    query: &'a Query<'a>,
    services: &'a Services<'a>,
    /// The places on each leg that offer any need. Routes share most of their legs.
    passed: FxHashMap<(Waypoint, Waypoint), Vec<Candidate>>,
    /// The query's ends, and then the labels of each waypoint in `label_of`.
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
            && let Some(better) = self.best_replacement(refinements.last().unwrap_or(route), budget)?
        {
            refinements.push(better);
        }
        Ok(refinements)
    }

    fn best_replacement(&mut self, route: &Route, budget: &Budget) -> Result<Option<Route>, LookupError> {
        let as_candidate =
            |&Stop { place, at, .. }| Candidate { place, at, offers: self.services.offers(place) };
        let stops: Vec<_> = route.stops.iter().map(as_candidate).collect();
        let mut trials = Vec::new();
        for (leg, (from, to)) in self.legs(&route.stops).into_iter().enumerate() {
            let is_new = |passed: &&Candidate| stops.iter().all(|stop| stop.place != passed.place);
            for &passed in self.passed_on(from.at, to.at, budget).iter().filter(is_new) {
                let can_stand_in = |&stop: &usize| route.stops[stop].serves.is_subset(passed.offers);
                for replaced in (0..stops.len()).filter(can_stand_in) {
                    let mut trial = stops.clone();
                    trial.insert(leg, passed);
                    trial.remove(replaced + usize::from(leg <= replaced));
                    trials.extend(self.serve_in_turn(&trial));
                }
            }
        }
        self.fetch_labels(trials.iter().flatten().map(|stop| stop.at))?;
        let cheaper =
            trials.into_iter().filter_map(|stops| self.priced(stops)).filter(|trial| trial.cost < route.cost);
        Ok(cheaper.min_by_key(|trial| (trial.cost, trial.stops.len())))
    }

    fn legs(&self, stops: &[Stop]) -> Vec<(Station, Station)> {
        let atlas = &self.query.atlas;
        let stops = stops.iter().map(|stop| Station::of(stop.place, stop.at));
        once(atlas.origin()).chain(stops.clone()).zip(stops.chain(atlas.destination())).collect()
    }

    /// The places on one shortest path, its ends included, in the order passed. None if the search for the
    /// path was cut short.
    fn passed_on(&mut self, from: Waypoint, to: Waypoint, budget: &Budget) -> Vec<Candidate> {
        let (atlas, services) = (&self.query.atlas, self.services);
        let candidates_at = |vertex| {
            let candidate = move |&place| Candidate {
                place,
                at: Waypoint::Vertex(vertex),
                offers: services.offers(place),
            };
            atlas.catalog.places_at(vertex).iter().map(candidate)
        };
        let look_up = || {
            let vertices = atlas.path(from, to, budget).into_iter().flat_map(|path| path.vertices);
            vertices.flat_map(candidates_at).filter(|candidate| !candidate.offers.is_empty()).collect()
        };
        self.passed.entry((from, to)).or_insert_with(look_up).clone()
    }

    /// Leaves out the stops that have nothing left to do. `None` if a precedence keeps a need unserved.
    fn serve_in_turn(&self, candidates: &[Candidate]) -> Option<Vec<Stop>> {
        let (mut served, mut stops) = (NeedSet::EMPTY, Vec::new());
        for &Candidate { place, at, offers } in candidates {
            let serves = self.services.gain(served, offers);
            served |= serves;
            stops.extend((!serves.is_empty()).then_some(Stop { place, at, serves }));
        }
        (served == self.services.all).then_some(stops)
    }

    fn fetch_labels(&mut self, waypoints: impl Iterator<Item = Waypoint>) -> Result<(), LookupError> {
        let mut wanted = Vec::new();
        for (at, direction) in waypoints.flat_map(|at| Direction::BOTH.map(|way| (at, way))) {
            self.label_of.entry((at, direction)).or_insert_with(|| {
                wanted.push((self.query.atlas.position(at), direction));
                self.labels.len() + wanted.len() - 1
            });
        }
        let positions = wanted.iter().map(|(position, direction)| (&**position, *direction));
        labels_of(self.lookup, positions)?.iter().for_each(|label| self.labels.push(label));
        Ok(())
    }

    fn priced(&self, stops: Vec<Stop>) -> Option<Route> {
        let label = |waypoint, direction| self.labels.get(self.label_of[&(waypoint, direction)]);
        let atlas = &self.query.atlas;
        let cost_of = |(from, to): (Station, Station)| {
            let by_hubs = labels::distance(label(from.at, Direction::Out), label(to.at, Direction::In));
            atlas.leg(from, to, atlas.road(from.at, to.at, by_hubs))
        };
        let legs: Vec<_> = self.legs(&stops).into_iter().map(cost_of).collect();
        let cost = legs.iter().try_fold(0, |sum, leg| Some(sum + leg).filter(|&sum| sum < UNREACHABLE))?;
        Some(Route { cost, stops, legs, proven: false })
    }
}
