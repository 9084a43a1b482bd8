//! FindNN (Algorithm 2): the x-th nearest neighbour by the paper's score.
//!
//! The paper scores every place. Here the shards send places in pages by plain distance, and a
//! neighbour is ranked once no place that is yet unread could score as well. So the ranking is the
//! paper's, whatever the pages were.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::area::Area;
use super::services::{Services, set_of};
use super::{Tables, Waypoint};
use crate::labels::{self, Direction, Label};
use crate::network::{Cost, PlaceId};
use crate::search::{Nearby, NeedSet, Query, members};
use crate::shard::{Lookup, LookupError};

/// All that a route's neighbours depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub place: Option<PlaceId>,
    pub at: Waypoint,
    pub served: NeedSet,
}

impl State {
    pub const START: Self = Self { place: None, at: Waypoint::Origin, served: 0 };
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
    at: Waypoint,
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
    query: &'a Query,
    services: &'a Services<'a>,
    /// Shared by all routes that stop at a vertex, with the cost from there to any destination.
    areas: FxHashMap<Waypoint, (Area<'a>, Option<Cost>)>,
    rankings: FxHashMap<State, Ranking>,
    bytes: usize,
}

impl<'a> Neighbors<'a> {
    pub fn new(lookup: &'a Lookup, tables: &'a Tables, query: &'a Query, services: &'a Services) -> Self {
        let (areas, rankings) = Default::default();
        let mut neighbors = Self { lookup, tables, query, services, areas, rankings, bytes: 0 };
        neighbors.open(Waypoint::Origin, query.ends.get(0));
        neighbors
    }

    pub fn bytes(&self) -> usize {
        self.bytes + self.rankings.capacity() * size_of::<(State, Ranking)>()
    }

    pub fn areas_opened(&self) -> usize {
        self.areas.len()
    }

    /// `None` if the query has no destination.
    pub fn to_destination(&self, at: Waypoint) -> Result<Option<Cost>, Unread> {
        if self.query.ends.len() == 1 {
            return Ok(None);
        }
        Ok(self.areas.get(&at).ok_or(Unread { at, needs: 0 })?.1)
    }

    /// No route goes on from this state to its end for less.
    pub fn least_to_go(&self, state: State) -> Result<Cost, Unread> {
        let (area, to_destination) = self.area_for(state)?;
        let nearest = members(self.services.all & !state.served).map(|need| area.nearest(need));
        Ok(nearest.chain(*to_destination).max().unwrap_or(0))
    }

    /// The neighbour that `rank` others precede. Of equal scores the lower place id is first.
    pub fn nth(&mut self, state: State, rank: usize) -> Result<Option<Neighbor>, Unread> {
        if let Some(&known) = self.rankings.get(&state).and_then(|ranking| ranking.settled.get(rank)) {
            return Ok(Some(known));
        }
        self.area_for(state)?;
        let scorer = Scorer { tables: self.tables, services: self.services, state };
        let (pages, ranking) = (&self.areas[&state.at].0.pages, self.rankings.entry(state).or_default());
        let before = ranking.bytes();
        let answer = ranking.settle(rank, &scorer, pages, self.query.below);
        self.bytes += ranking.bytes() - before;
        answer
    }

    /// Two rounds at most: one for the labels of new vertices, and one for everybody's pages.
    pub fn read(&mut self, wanted: &[Unread]) -> Result<(), LookupError> {
        let mut needs_at: FxHashMap<Waypoint, NeedSet> = FxHashMap::default();
        wanted.iter().for_each(|unread| *needs_at.entry(unread.at).or_default() |= unread.needs);
        let unopened = needs_at.keys().filter_map(|at| match at {
            Waypoint::Vertex(vertex) if !self.areas.contains_key(at) => Some((*vertex, Direction::Out)),
            _ => None,
        });
        let unopened: Vec<_> = unopened.collect();
        for (&(vertex, _), label) in unopened.iter().zip(self.lookup.labels(&unopened)?.iter()) {
            self.open(Waypoint::Vertex(vertex), label);
        }

        needs_at.retain(|_, needs| *needs != 0);
        let due = self.areas.iter_mut().filter_map(|(at, (area, _))| Some((area, *needs_at.get(at)?)));
        let mut due: Vec<_> = due.collect();
        let bytes_of =
            |areas: &[(&mut Area, NeedSet)]| areas.iter().map(|(area, _)| area.bytes()).sum::<usize>();
        let before = bytes_of(&due);
        Area::read_all(&mut due, self.query.below)?;
        self.bytes += bytes_of(&due) - before;
        Ok(())
    }

    fn open(&mut self, at: Waypoint, label: Label) {
        let to_destination = self.query.ends.iter().nth(1).map(|end| labels::distance(label, end));
        let area = Area::new(self.lookup, Arc::new([label].into_iter().collect()), &self.query.needs);
        self.bytes += area.bytes();
        self.areas.insert(at, (area, to_destination));
    }

    /// The area, once the nearest place of every open need is known, or that there is none.
    fn area_for(&self, State { at, served, .. }: State) -> Result<&(Area<'a>, Option<Cost>), Unread> {
        let open = self.services.all & !served;
        let entry = self.areas.get(&at).ok_or(Unread { at, needs: open })?;
        match entry.0.unsure_of(open, self.query.below) {
            0 => Ok(entry),
            needs => Err(Unread { at, needs }),
        }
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
        let State { at, served, .. } = scorer.state;
        let step_to = |position: usize| {
            let offer = pages.places()[position];
            let site = pages.sites()[offer.site as usize];
            let served = served | scorer.services.gain(served, offer.needs);
            let state = State { place: Some(offer.place), at: Waypoint::Vertex(site.vertex), served };
            (offer.place, Neighbor { state, cost: site.from_origin })
        };
        let unscored = (self.scored..pages.places().len()).filter_map(|position| {
            let (place, step) = step_to(position);
            Some(Reverse((scorer.score(place, step)?.to_bits(), place, position as u32)))
        });
        self.contenders.extend(unscored);
        self.scored = pages.places().len();

        let floors = scorer.floors(pages, below);
        while self.settled.len() <= rank {
            let best = self.contenders.peek().map_or(f64::INFINITY, |entry| f64::from_bits(entry.0.0));
            let needs = set_of(floors.iter().filter(|&&(_, floor)| floor <= best).map(|&(need, _)| need));
            if needs != 0 {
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
        let gain = step.state.served & !self.state.served;
        let distance = f64::from(step.cost);
        match (gain.count_ones(), (self.services.all & !self.state.served).count_ones()) {
            (0, _) => None,
            (_, 1) => Some(distance),
            (gained, _) => {
                let semantic = self.services.mismatch(place, gain) * distance;
                let look_ahead = f64::from(self.tables.look_ahead(place, self.state.place));
                Some((distance + semantic + look_ahead) / f64::from(gained))
            }
        }
    }

    /// Pairs (need, floor), such that no unread place scores below the least floor.
    ///
    /// An unread place lies beyond the horizon of every need that it offers. So of the needs sorted by
    /// horizon it offers at most those up to some one, and scores at least that one's horizon over what
    /// they gain together. Only the rarest need must thus be read far, where that is cheapest.
    fn floors(&self, pages: &Nearby, below: Cost) -> Vec<(usize, f64)> {
        let open = members(self.services.all & !self.state.served).map(|need| (pages.horizon(need), need));
        let mut unfinished: Vec<_> = open.filter(|&(horizon, _)| horizon < below).collect();
        unfinished.sort_unstable();
        let mut offers = 0;
        let floor_of = |(horizon, need): (Cost, usize)| {
            offers |= 1 << need;
            let gained = self.services.gain(self.state.served, offers).count_ones();
            (gained > 0).then(|| (need, f64::from(horizon) / f64::from(gained)))
        };
        unfinished.into_iter().filter_map(floor_of).collect()
    }
}
