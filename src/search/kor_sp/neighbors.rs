//! FindNN (Algorithm 2): the x-th nearest neighbour by the paper's score.
//!
//! The paper scores every place. Here the shards send places in pages by plain distance, and a
//! neighbour is ranked once no place that is yet unread could score as well. So the ranking is the
//! paper's, whatever the pages were.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Tables;
use super::area::Area;
use super::services::Services;
use crate::labels::{self, Direction, Label};
use crate::network::{Cost, PlaceId};
use crate::search::{Nearby, NeedSet, Query, Station, Waypoint, labels_of};
use crate::shard::{Lookup, LookupError};

/// All that a route's neighbours depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub place: Option<PlaceId>,
    pub at: Waypoint,
    pub served: NeedSet,
}

impl State {
    pub const START: Self = Self { place: None, at: Waypoint::Origin, served: NeedSet::EMPTY };

    fn station(self, query: &Query) -> Station {
        self.place.map_or(query.atlas.origin(), |place| Station::of(place, self.at))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Neighbor {
    /// After the step.
    pub state: State,
    pub cost: Cost,
}

/// The answer takes a [`Neighbors::read`] of these needs, or if there are none only of a label.
#[derive(Clone, Copy, Debug)]
pub struct Unread {
    at: Station,
    needs: NeedSet,
}

#[derive(Default)]
struct Ranking {
    settled: Vec<Neighbor>,
    /// (score, place, its position in the area). A float that is not negative sorts as its bits do.
    contenders: BinaryHeap<Reverse<(u64, PlaceId, u32)>>,
    /// How many of the area's places have been scored.
    scored: usize,
}

pub struct Neighbors<'a> {
    lookup: &'a Lookup<'a>,
    tables: &'a Tables,
    query: &'a Query<'a>,
    services: &'a Services<'a>,
    /// Shared by all routes that stop at a station, with the cost from there to any destination.
    areas: FxHashMap<Station, (Area<'a>, Option<Cost>)>,
    rankings: FxHashMap<State, Ranking>,
    bytes: usize,
}

impl<'a> Neighbors<'a> {
    pub fn new(lookup: &'a Lookup, tables: &'a Tables, query: &'a Query, services: &'a Services) -> Self {
        let (areas, rankings) = Default::default();
        let mut neighbors = Self { lookup, tables, query, services, areas, rankings, bytes: 0 };
        neighbors.open(query.atlas.origin(), query.ends.get(0));
        neighbors
    }

    pub fn bytes(&self) -> usize {
        self.bytes + self.rankings.capacity() * size_of::<(State, Ranking)>()
    }

    pub fn areas_opened(&self) -> usize {
        self.areas.len()
    }

    /// `None` if the query has no destination.
    pub fn to_destination(&self, state: State) -> Result<Option<Cost>, Unread> {
        if !self.query.has_destination() {
            return Ok(None);
        }
        let at = state.station(self.query);
        Ok(self.areas.get(&at).ok_or(Unread { at, needs: NeedSet::EMPTY })?.1)
    }

    /// No route goes on from this state to its end for less.
    pub fn least_to_go(&self, state: State) -> Result<Cost, Unread> {
        let (area, to_destination) = self.area_for(state)?;
        let nearest = (self.services.all - state.served).iter().map(|need| area.nearest(need));
        Ok(nearest.chain(*to_destination).max().unwrap_or(0))
    }

    /// The neighbour that `rank` others precede. Of equal scores the lower place id is first.
    pub fn nth(&mut self, state: State, rank: usize) -> Result<Option<Neighbor>, Unread> {
        if let Some(&known) = self.rankings.get(&state).and_then(|ranking| ranking.settled.get(rank)) {
            return Ok(Some(known));
        }
        self.area_for(state)?;
        let scorer = Scorer { tables: self.tables, services: self.services, state };
        let (pages, ranking) =
            (&self.areas[&state.station(self.query)].0.pages, self.rankings.entry(state).or_default());
        let before = ranking.bytes();
        let answer = ranking.settle(rank, &scorer, pages, self.query.below);
        self.bytes += ranking.bytes() - before;
        answer
    }

    /// Two rounds at most: one for the labels of new vertices, and one for everybody's pages.
    pub fn read(&mut self, wanted: &[Unread]) -> Result<(), LookupError> {
        let mut needs_at: FxHashMap<Station, NeedSet> = FxHashMap::default();
        wanted.iter().for_each(|unread| *needs_at.entry(unread.at).or_default() |= unread.needs);
        let unopened: Vec<_> = needs_at.keys().copied().filter(|at| !self.areas.contains_key(at)).collect();
        let positions: Vec<_> =
            unopened.iter().map(|station| self.query.atlas.position(station.at)).collect();
        let labels = labels_of(self.lookup, positions.iter().map(|position| (&**position, Direction::Out)))?;
        for (&station, label) in unopened.iter().zip(labels.iter()) {
            self.open(station, label);
        }

        needs_at.retain(|_, needs| !needs.is_empty());
        let due = self.areas.iter_mut().filter_map(|(at, (area, _))| Some((area, *needs_at.get(at)?)));
        let mut due: Vec<_> = due.collect();
        let bytes_of =
            |areas: &[(&mut Area, NeedSet)]| areas.iter().map(|(area, _)| area.bytes()).sum::<usize>();
        let before = bytes_of(&due);
        Area::read_all(&mut due, self.query.below)?;
        self.bytes += bytes_of(&due) - before;
        Ok(())
    }

    fn open(&mut self, at: Station, label: Label) {
        let Query { atlas, ends, .. } = self.query;
        let onward = |end: Station| {
            atlas.leg(at, end, atlas.road(at.at, end.at, labels::distance(label, ends.get(1))))
        };
        let to_destination = atlas.destination().map(onward);
        let area = Area::new(Nearby::around(self.lookup, self.query, at, label));
        self.bytes += area.bytes();
        self.areas.insert(at, (area, to_destination));
    }

    /// The area, once the nearest place of every open need is known, or that there is none.
    fn area_for(&self, state: State) -> Result<&(Area<'a>, Option<Cost>), Unread> {
        let (at, open) = (state.station(self.query), self.services.all - state.served);
        let entry = self.areas.get(&at).ok_or(Unread { at, needs: open })?;
        let needs = entry.0.unsure_of(open, self.query.below);
        if needs.is_empty() { Ok(entry) } else { Err(Unread { at, needs }) }
    }
}

impl Ranking {
    fn bytes(&self) -> usize {
        self.settled.capacity() * size_of::<Neighbor>()
            + self.contenders.capacity() * size_of::<(u64, PlaceId, u32)>()
    }

    fn settle(
        &mut self,
        rank: usize,
        scorer: &Scorer,
        pages: &Nearby,
        below: Cost,
    ) -> Result<Option<Neighbor>, Unread> {
        let (at, served) = (scorer.state.station(pages.query()), scorer.state.served);
        let step_to = |position: usize| {
            let spot = &pages.spots()[position];
            let served = served | scorer.services.gain(served, spot.needs);
            let state = State { place: Some(spot.place), at: pages.station(spot).at, served };
            (spot.place, Neighbor { state, cost: spot.from_origin })
        };
        let unscored = (self.scored..pages.spots().len()).filter_map(|position| {
            let (place, step) = step_to(position);
            Some(Reverse((scorer.score(place, step)?.to_bits(), place, position as u32)))
        });
        self.contenders.extend(unscored);
        self.scored = pages.spots().len();

        let floors = scorer.floors(pages, below);
        while self.settled.len() <= rank {
            let best = self.contenders.peek().map_or(f64::INFINITY, |entry| f64::from_bits(entry.0.0));
            let needs: NeedSet =
                floors.iter().filter(|&&(_, floor)| floor <= best).map(|&(need, _)| need).collect();
            if !needs.is_empty() {
                return Err(Unread { at, needs });
            }
            let Some(Reverse((_, _, position))) = self.contenders.pop() else { return Ok(None) };
            self.settled.push(step_to(position as usize).1);
        }
        Ok(Some(self.settled[rank]))
    }
}

struct Scorer<'a> {
    tables: &'a Tables,
    services: &'a Services<'a>,
    state: State,
}

impl Scorer<'_> {
    /// Equations 10 and 11 over the needs gained, or for the last need the plain distance. `None` if
    /// the step gains nothing.
    fn score(&self, place: PlaceId, step: Neighbor) -> Option<f64> {
        let gain = step.state.served - self.state.served;
        let distance = f64::from(step.cost);
        match (gain.len(), (self.services.all - self.state.served).len()) {
            (0, _) => None,
            (_, 1) => Some(distance),
            (gained, _) => {
                let semantic = self.services.mismatch(place, gain) * distance;
                let look_ahead = f64::from(self.tables.look_ahead(place, self.state.place));
                Some((distance + semantic + look_ahead) / gained as f64)
            }
        }
    }

    /// Pairs (need, floor), such that no unread place scores below the least floor.
    ///
    /// An unread place lies beyond the horizon of every need that it offers. So of the needs sorted by
    /// horizon it offers at most those up to some one, and scores at least that one's horizon over what
    /// they gain together. Only the rarest need must thus be read far, where that is cheapest.
    fn floors(&self, pages: &Nearby, below: Cost) -> Vec<(usize, f64)> {
        let open = (self.services.all - self.state.served).iter().map(|need| (pages.horizon(need), need));
        let mut unfinished: Vec<_> = open.filter(|&(horizon, _)| horizon < below).collect();
        unfinished.sort_unstable();
        let mut offers = NeedSet::EMPTY;
        let floor_of = |(horizon, need): (Cost, usize)| {
            offers.insert(need);
            let gained = self.services.gain(self.state.served, offers).len();
            (gained > 0).then(|| (need, f64::from(horizon) / gained as f64))
        };
        unfinished.into_iter().filter_map(floor_of).collect()
    }
}
