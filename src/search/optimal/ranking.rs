//! The k cheapest routes found so far, one for each set of places.

use arrayvec::ArrayVec;
use rustc_hash::FxHashMap;

use super::slots::{ENDS, SLOTS, Slot};
use super::visits::Visits;
use crate::network::Cost;
use crate::search::MAX_NEEDS;
use crate::search::place_set::PlaceSet;
use crate::search::variety::Variety;

#[derive(Default)]
pub struct Itinerary {
    /// Positions among the spots gathered.
    pub stops: ArrayVec<u32, MAX_NEEDS>,
    /// One to each stop, with its stop cost, and one on to the destination.
    pub legs: [Cost; SLOTS],
    pub places: PlaceSet,
}

impl Itinerary {
    /// Visits in a row to one spot are one stop.
    pub fn along(path: &[Slot], visits: &Visits) -> Self {
        let (mut itinerary, mut previous) = (Self::default(), ENDS);
        let leg = |from: Slot, to: Slot| visits.legs()[from as usize][to as usize];
        for &slot in path {
            let visit = &visits.choices()[slot as usize - 1];
            if itinerary.stops.last() != Some(&visit.spot) {
                itinerary.legs[itinerary.stops.len()] = leg(previous, slot);
                itinerary.stops.push(visit.spot);
                itinerary.places.insert(visit.place);
            }
            previous = slot;
        }
        itinerary.legs[itinerary.stops.len()] = leg(previous, ENDS);
        itinerary
    }
}

pub struct Ranked {
    pub cost: Cost,
    pub itinerary: Itinerary,
}

pub struct Ranking<'a> {
    /// Only routes that may follow these are ranked.
    earlier: &'a Variety<'a>,
    k: usize,
    below: Cost,
    /// In no order. A route that drops out gives its place to the one that beat it.
    routes: Vec<Ranked>,
    /// Positions in `routes`, cheapest first, and among equals first found first.
    ranks: Vec<u32>,
    by_set: FxHashMap<PlaceSet, u32>,
    taken: usize,
    /// How many partial and whole routes the search has priced.
    pub examined: u64,
}

impl<'a> Ranking<'a> {
    pub fn new(k: usize, below: Cost, earlier: &'a Variety<'a>) -> Self {
        let by_set = FxHashMap::with_capacity_and_hasher(2 * k, Default::default());
        Self {
            earlier,
            k,
            below,
            routes: Vec::with_capacity(k),
            ranks: Vec::with_capacity(k),
            by_set,
            taken: 0,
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
        if !self.earlier.allows(set) {
            return 0;
        }
        self.by_set.get(set).map_or(self.below, |&held| self.routes[held as usize].cost)
    }

    pub fn is_full(&self) -> bool {
        self.ranks.len() == self.k
    }

    pub fn capacity(&self) -> usize {
        self.k
    }

    pub fn earlier(&self) -> &'a Variety<'a> {
        self.earlier
    }

    /// Ranks a route if it is good enough. None may be cheaper than one that was taken.
    pub fn offer(&mut self, itinerary: Itinerary) {
        let (set, cost) = (itinerary.places.clone(), itinerary.legs.iter().sum());
        if cost >= self.limit_for(&set) {
            return;
        }
        let beaten =
            self.by_set.get(&set).copied().or_else(|| self.is_full().then(|| self.ranks[self.k - 1]));
        let ranked = Ranked { cost, itinerary };
        let position = match beaten {
            Some(position) => {
                self.ranks
                    .remove(self.ranks.iter().rposition(|&held| held == position).expect("it is ranked"));
                self.by_set
                    .remove(&std::mem::replace(&mut self.routes[position as usize], ranked).itinerary.places);
                position
            }
            None => {
                self.routes.push(ranked);
                self.routes.len() as u32 - 1
            }
        };
        self.by_set.insert(set, position);
        let rank = self.ranks.partition_point(|&held| self.routes[held as usize].cost <= cost);
        debug_assert!(rank >= self.taken, "a route was sent before it was proven");
        self.ranks.insert(rank, position);
        if self.is_full() {
            self.below = self.routes[self.ranks[self.k - 1] as usize].cost;
        }
    }

    pub fn cheapest_untaken(&self) -> Option<Cost> {
        self.ranks.get(self.taken).map(|&position| self.routes[position as usize].cost)
    }

    /// The cheapest route not taken yet, if it costs at most `up_to`.
    pub fn take_next(&mut self, up_to: Cost) -> Option<&Ranked> {
        self.cheapest_untaken().filter(|&cost| cost <= up_to)?;
        self.taken += 1;
        Some(&self.routes[self.ranks[self.taken - 1] as usize])
    }
}
