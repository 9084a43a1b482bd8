//! An adaptation of PACER, from Liang and Wang, "Top-k Route Search through Submodularity Modeling of
//! Recurrent POI Features" (2018), which finds the sets of places of most gain within a cost budget.
//!
//! Here the gain is the number of needs served, ties go to the cheaper route, and the budget is the
//! query's cap. A set with a place that could be left out is not considered, so that the answer is the
//! optimal search's.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use korsp::internals::labels::Direction;
use korsp::internals::network::{Cost, PlaceId, UNREACHABLE};
use korsp::internals::search::{Budget, LabelCut, Nearby, NeedSet, Query, Reading};
use korsp::internals::shard::{Lookup, LookupError};

use super::{Answer, vertex_of};

/// Candidates in descending order. As keys, these put every subset before its supersets, and all sets
/// of near places before any with a farther one.
type Set = Vec<usize>;

/// The cheapest route through a set that ends at one of its places: (cost, candidates in order).
type State = (Cost, Vec<usize>);

/// The places within the budget, nearest first.
struct Candidates {
    places: Vec<PlaceId>,
    offers: Vec<NeedSet>,
    from_origin: Vec<Cost>,
    matrix: Vec<Cost>,
    /// The least that it costs to add each one to a route.
    weights: Vec<Cost>,
}

pub fn search(lookup: &Lookup, query: &Query, budget: &Budget) -> Result<Answer, LookupError> {
    let candidates = Candidates::within_budget(lookup, query)?;
    let starts = candidates.from_origin.iter().enumerate();
    let mut pending: BTreeMap<Set, Vec<State>> =
        starts.map(|(one, &cost)| (vec![one], vec![(cost, vec![one])])).collect();
    let mut best = BTreeSet::new();
    let mut answer = Answer::default();
    while let Some((set, states)) = pending.pop_first() {
        if budget.is_spent(pending.len() * size_of::<(Set, State)>()) {
            answer.capped = true;
            break;
        }
        answer.routes_examined += states.len() as u64;
        let served = candidates.served_by(set.iter());
        best.extend(states.iter().min().map(|state| (Reverse(served.len()), state.clone())));
        if best.len() > query.k {
            best.pop_last();
        }
        let kth_gain = best.last().filter(|_| best.len() == query.k).map_or(0, |(gain, _)| gain.0);
        for (cost, order) in &states {
            let last = order[order.len() - 1];
            let in_reach = |&next: &usize| cost + candidates.cost(last, next) < query.below;
            let useful =
                (0..candidates.places.len()).filter(|&next| !candidates.offers[next].is_subset(served));
            let nexts: Vec<_> = useful.filter(in_reach).collect();
            if served.len() + candidates.most_gain(&nexts, served, query.below - 1 - cost) < kth_gain {
                continue;
            }
            for next in nexts.into_iter().filter(|&next| candidates.leaves_none_spare(&set, next)) {
                let mut larger = [&set[..], &[next]].concat();
                larger.sort_unstable_by_key(|&one| Reverse(one));
                let state = (cost + candidates.cost(last, next), [&order[..], &[next]].concat());
                let rivals = pending.entry(larger).or_default();
                match rivals.iter_mut().find(|(_, order)| order.last() == Some(&next)) {
                    Some(rival) if state.0 < rival.0 => *rival = state,
                    Some(_) => {}
                    None => rivals.push(state),
                }
            }
        }
    }
    let complete = best.into_iter().filter(|(gain, _)| gain.0 == query.needs.len());
    let route = |(cost, order): State| (cost, order.into_iter().map(|one| candidates.places[one]).collect());
    answer.routes = complete.map(|(_, state)| route(state)).collect();
    Ok(answer)
}

impl Candidates {
    fn within_budget(lookup: &Lookup, query: &Query) -> Result<Self, LookupError> {
        let mut pages = Nearby::new(lookup, query, LabelCut::NoLabels);
        while (0..query.needs.len()).any(|need| pages.horizon(need) < query.below) {
            pages.read_on(Reading { needs: query.all_needs(), count: 1024, below: query.below })?;
        }
        let mut found = pages.spots().to_vec();
        found.sort_unstable_by_key(|spot| (spot.from_origin, spot.place));
        let vertices: Vec<_> = found.iter().map(|spot| vertex_of(&pages, spot)).collect();
        let sources: Vec<_> = vertices.iter().map(|&vertex| (vertex, Direction::Out)).collect();
        let matrix = lookup.distances(Arc::new(lookup.labels(&sources)?), &vertices)?;
        let count = found.len();
        let weight = |to| (0..count).filter(|&from| from != to).map(|from| matrix[from * count + to]).min();
        Ok(Self {
            places: found.iter().map(|spot| spot.place).collect(),
            offers: found.iter().map(|spot| spot.needs).collect(),
            from_origin: found.iter().map(|spot| spot.from_origin).collect(),
            weights: (0..count).map(|to| weight(to).unwrap_or(UNREACHABLE)).collect(),
            matrix,
        })
    }

    fn cost(&self, from: usize, to: usize) -> Cost {
        self.matrix[from * self.places.len() + to]
    }

    fn served_by<'a>(&self, set: impl Iterator<Item = &'a usize>) -> NeedSet {
        set.fold(NeedSet::EMPTY, |served, &one| served | self.offers[one])
    }

    fn leaves_none_spare(&self, set: &[usize], next: usize) -> bool {
        set.iter().all(|&one| {
            let by_others = self.served_by(set.iter().filter(|&&other| other != one)) | self.offers[next];
            !self.offers[one].is_subset(by_others)
        })
    }

    /// The fractional knapsack: the best gains for their weight first, and a part of the one that
    /// does not fit.
    fn most_gain(&self, nexts: &[usize], served: NeedSet, mut capacity: Cost) -> usize {
        let item = |&next: &usize| ((self.offers[next] - served).len() as u64, self.weights[next]);
        let mut items: Vec<_> = nexts.iter().map(item).collect();
        items.sort_unstable_by(|a, b| (b.0 * u64::from(a.1)).cmp(&(a.0 * u64::from(b.1))));
        let mut total = 0;
        for (gain, weight) in items {
            if weight > capacity {
                total += gain * u64::from(capacity) / u64::from(weight);
                break;
            }
            total += gain;
            capacity -= weight;
        }
        total as usize
    }
}
