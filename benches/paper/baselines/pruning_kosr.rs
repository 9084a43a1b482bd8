//! PruningKOSR, from Liu et al., "Finding Top-k Optimal Sequenced Routes" (2018): the k cheapest ways
//! to visit one place for each need, in the needs' own order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;
use std::iter::successors;

use korsp::internals::labels::Direction;
use korsp::internals::network::{Cost, PlaceId, UNREACHABLE, VertexId};
use korsp::internals::search::{Budget, LabelCut, Nearby, NeedSet, Query, Reading, Station, Waypoint};
use korsp::internals::shard::{Lookup, LookupError};
use rustc_hash::FxHashMap;

use super::{Answer, vertex_of};

const FIRST_PAGE: usize = 8;

/// A route's first `length` stops.
#[derive(Clone, Copy)]
struct Witness {
    cost: Cost,
    length: usize,
    /// The last stop and the witness before it.
    last: Option<(PlaceId, VertexId, usize)>,
}

/// The witnesses of one length that end at one place.
#[derive(Default)]
struct Contest {
    dominating: Option<usize>,
    parked: BinaryHeap<Reverse<(Cost, usize)>>,
}

/// The places of one need as seen from one vertex.
struct Neighbors<'a> {
    need: usize,
    pages: Nearby<'a>,
    sorted: Vec<(Cost, PlaceId, VertexId)>,
}

struct Search<'a> {
    lookup: &'a Lookup<'a>,
    query: &'a Query<'a>,
    witnesses: Vec<Witness>,
    /// (cost, witness, which neighbour its last stop is, unless it was parked before).
    queue: BinaryHeap<Reverse<(Cost, usize, Option<usize>)>>,
    contests: FxHashMap<(Option<PlaceId>, usize), Contest>,
    neighbors: FxHashMap<(Option<VertexId>, usize), Neighbors<'a>>,
    answer: Answer,
}

pub fn search(lookup: &Lookup, query: &Query, budget: &Budget) -> Result<Answer, LookupError> {
    let mut search = Search {
        lookup,
        query,
        witnesses: vec![Witness { cost: 0, length: 0, last: None }],
        queue: BinaryHeap::from([Reverse((0, 0, None))]),
        contests: FxHashMap::default(),
        neighbors: FxHashMap::default(),
        answer: Answer::default(),
    };
    while search.answer.routes.len() < query.k
        && let Some(Reverse((_, id, rank))) = search.queue.pop()
    {
        if budget.is_spent(size_of_val(&*search.witnesses)) {
            return Ok(Answer { capped: true, ..search.answer });
        }
        search.examine(id, rank)?;
    }
    Ok(search.answer)
}

impl<'a> Search<'a> {
    fn examine(&mut self, id: usize, rank: Option<usize>) -> Result<(), LookupError> {
        self.answer.routes_examined += 1;
        let witness = self.witnesses[id];
        if witness.length == self.query.needs.len() {
            self.complete(id);
        } else {
            let contest = self.contest_of(id);
            if *contest.dominating.get_or_insert(id) == id {
                self.queue_neighbor(id, 0)?;
            } else {
                contest.parked.push(Reverse((witness.cost, id)));
            }
        }
        match (witness.last, rank) {
            (Some((_, _, parent)), Some(rank)) => self.queue_neighbor(parent, rank + 1),
            _ => Ok(()),
        }
    }

    fn complete(&mut self, id: usize) {
        let prefixes: Vec<_> = successors(Some(id), |&id| Some(self.witnesses[id].last?.2)).collect();
        let places = prefixes.iter().rev().filter_map(|&id| Some(self.witnesses[id].last?.0)).collect();
        self.answer.routes.push((self.witnesses[id].cost, places));
        for &prefix in &prefixes[1..] {
            let contest = self.contest_of(prefix);
            if contest.dominating.take_if(|&mut id| id == prefix).is_some()
                && let Some(Reverse((cost, parked))) = contest.parked.pop()
            {
                self.queue.push(Reverse((cost, parked, None)));
            }
        }
    }

    fn contest_of(&mut self, id: usize) -> &mut Contest {
        let Witness { length, last, .. } = self.witnesses[id];
        self.contests.entry((last.map(|(place, ..)| place), length)).or_default()
    }

    fn queue_neighbor(&mut self, parent: usize, rank: usize) -> Result<(), LookupError> {
        self.answer.neighbor_queries += 1;
        let Witness { cost, length, last } = self.witnesses[parent];
        let neighbors = self.neighbors_of(last.map(|(_, vertex, _)| vertex), length)?;
        if let Some((step, place, vertex)) = neighbors.nth(rank)? {
            self.queue.push(Reverse((cost + step, self.witnesses.len(), Some(rank))));
            self.witnesses.push(Witness {
                cost: cost + step,
                length: length + 1,
                last: Some((place, vertex, parent)),
            });
        }
        Ok(())
    }

    fn neighbors_of(
        &mut self,
        from: Option<VertexId>,
        need: usize,
    ) -> Result<&mut Neighbors<'a>, LookupError> {
        Ok(match self.neighbors.entry((from, need)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let pages = match from {
                    Some(vertex) => {
                        let labels = self.lookup.labels(&[(vertex, Direction::Out)])?;
                        let station = Station { at: Waypoint::Vertex(vertex), place: None };
                        Nearby::around(self.lookup, self.query, station, labels.get(0))
                    }
                    None => Nearby::new(self.lookup, self.query, LabelCut::NoLabels),
                };
                new.insert(Neighbors { need, pages, sorted: Vec::new() })
            }
        })
    }
}

impl Neighbors<'_> {
    fn nth(&mut self, rank: usize) -> Result<Option<(Cost, PlaceId, VertexId)>, LookupError> {
        let (need, pages) = (self.need, &mut self.pages);
        while self.sorted.len() <= rank && pages.horizon(need) < UNREACHABLE {
            let count = FIRST_PAGE.max(rank) as u32;
            pages.read_on(Reading { needs: NeedSet::of(need), count, below: UNREACHABLE })?;
            let spots = pages.spots().iter().filter(|spot| spot.needs.contains(need));
            let places = spots.map(|spot| (spot.from_origin, spot.place, vertex_of(pages, spot)));
            self.sorted = places.filter(|&(cost, ..)| cost < pages.horizon(need)).collect();
            self.sorted.sort_unstable();
        }
        Ok(self.sorted.get(rank).copied())
    }
}
