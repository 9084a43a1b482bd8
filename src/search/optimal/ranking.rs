//! The k cheapest routes found so far, one for each set of places.

use arrayvec::ArrayVec;
use rustc_hash::FxHashMap;

use super::choices::Choice;
use super::orders::{Legs, Slot};
use crate::network::Cost;
use crate::search::MAX_NEEDS;

/// Places by their position among those gathered. Each stop serves a need, so there are never more.
type Stops = ArrayVec<u32, MAX_NEEDS>;

#[derive(Default)]
pub struct Itinerary {
    pub stops: Stops,
    /// One to each stop, and one on to the destination.
    pub legs: [Cost; MAX_NEEDS + 1],
}

impl Itinerary {
    /// Visits in a row to one place are one stop.
    pub fn along(path: &[Slot], visits: &[Choice], legs: &Legs) -> Self {
        let (mut itinerary, mut previous) = (Self::default(), 0);
        for &slot in path {
            let place = visits[slot as usize - 1].place;
            if itinerary.stops.last() != Some(&place) {
                itinerary.legs[itinerary.stops.len()] = legs[previous][slot as usize];
                itinerary.stops.push(place);
            }
            previous = slot as usize;
        }
        itinerary.legs[itinerary.stops.len()] = legs[previous][0];
        itinerary
    }
}

/// The distinct places of a route, ascending.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PlaceSet(Stops);

impl FromIterator<u32> for PlaceSet {
    fn from_iter<I: IntoIterator<Item = u32>>(places: I) -> Self {
        let mut set = Stops::new();
        for place in places {
            if let Err(at) = set.binary_search(&place) {
                set.insert(at, place);
            }
        }
        Self(set)
    }
}

pub struct Ranked {
    pub cost: Cost,
    pub itinerary: Itinerary,
    set: PlaceSet,
}

pub struct Ranking {
    k: usize,
    below: Cost,
    /// In no order. A route that drops out gives its place to the one that beat it.
    routes: Vec<Ranked>,
    /// Positions in `routes`, cheapest first, and among equals first found first.
    ranks: Vec<u32>,
    by_set: FxHashMap<PlaceSet, u32>,
    sent: usize,
    /// How many partial and whole routes the search has priced.
    pub examined: u64,
}

impl Ranking {
    pub fn new(k: usize, below: Cost) -> Self {
        let by_set = FxHashMap::with_capacity_and_hasher(2 * k, Default::default());
        Self {
            k,
            below,
            routes: Vec::with_capacity(k),
            ranks: Vec::with_capacity(k),
            by_set,
            sent: 0,
            examined: 0,
        }
    }

    /// Only a route that costs less than this can change the answer.
    #[inline]
    pub fn limit(&self) -> Cost {
        self.below
    }

    /// The same for a route through these places, of which the ranking may hold one already.
    pub fn limit_for(&self, set: &PlaceSet) -> Cost {
        self.by_set.get(set).map_or(self.below, |&held| self.routes[held as usize].cost)
    }

    pub fn is_full(&self) -> bool {
        self.ranks.len() == self.k
    }

    pub fn is_empty(&self) -> bool {
        self.ranks.is_empty()
    }

    /// Ranks a route if it is good enough. None may be cheaper than one that was taken.
    pub fn offer(&mut self, itinerary: Itinerary) {
        let (set, cost): (PlaceSet, Cost) =
            (itinerary.stops.iter().copied().collect(), itinerary.legs.iter().sum());
        if cost >= self.limit_for(&set) {
            return;
        }
        let beaten =
            self.by_set.get(&set).copied().or_else(|| self.is_full().then(|| self.ranks[self.k - 1]));
        let ranked = Ranked { cost, itinerary, set: set.clone() };
        let position = match beaten {
            Some(position) => {
                self.ranks
                    .remove(self.ranks.iter().rposition(|&held| held == position).expect("it is ranked"));
                self.by_set.remove(&std::mem::replace(&mut self.routes[position as usize], ranked).set);
                position
            }
            None => {
                self.routes.push(ranked);
                self.routes.len() as u32 - 1
            }
        };
        self.by_set.insert(set, position);
        let rank = self.ranks.partition_point(|&held| self.routes[held as usize].cost <= cost);
        debug_assert!(rank >= self.sent, "a route was sent before it was proven");
        self.ranks.insert(rank, position);
        if self.is_full() {
            self.below = self.routes[self.ranks[self.k - 1] as usize].cost;
        }
    }

    pub fn cheapest_unsent(&self) -> Option<Cost> {
        self.ranks.get(self.sent).map(|&position| self.routes[position as usize].cost)
    }

    /// The cheapest route not taken yet, if it costs at most `up_to`.
    pub fn take_next(&mut self, up_to: Cost) -> Option<&Ranked> {
        self.cheapest_unsent().filter(|&cost| cost <= up_to)?;
        self.sent += 1;
        Some(&self.routes[self.ranks[self.sent - 1] as usize])
    }
}
