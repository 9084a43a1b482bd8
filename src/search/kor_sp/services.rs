//! What places do for a query's needs: the paper's QRP and its similarities.

use rustc_hash::FxHashMap;

use crate::network::{KeywordId, PlaceId};
use crate::search::{NeedSet, Precedences, Query};

pub struct Services<'a> {
    query: &'a Query<'a>,
    pub all: NeedSet,
    precedences: Precedences,
    similarities: Vec<FxHashMap<KeywordId, f64>>,
    /// The needs that accept a keyword at less than similarity 1.
    inexact: NeedSet,
}

impl<'a> Services<'a> {
    pub fn new(query: &'a Query) -> Self {
        let needs = &query.needs;
        let is_inexact = |need: usize| needs[need].keywords.iter().any(|&(_, similarity)| similarity < 1.0);
        Self {
            query,
            all: query.all_needs(),
            precedences: Precedences::new(needs.len(), &query.precedences),
            similarities: needs.iter().map(|need| need.keywords.iter().copied().collect()).collect(),
            inexact: query.all_needs().filter(is_inexact),
        }
    }

    /// The needs that a stop adds to those served.
    pub fn gain(&self, served: NeedSet, offers: NeedSet) -> NeedSet {
        self.precedences.serve(served, offers) - served
    }

    pub fn offers(&self, place: PlaceId) -> NeedSet {
        self.query.served_by(place, self.all)
    }

    /// The factor of the distance in equation 10: by how much the place misses each of these needs.
    pub fn mismatch(&self, place: PlaceId, needs: NeedSet) -> f64 {
        let similarities = (needs & self.inexact).iter().filter_map(|need| self.similarity(place, need));
        similarities.map(|similarity| (1.0 - similarity).max(0.0)).sum()
    }

    /// That of the place's best keyword for the need.
    fn similarity(&self, place: PlaceId, need: usize) -> Option<f64> {
        let accepted =
            self.query.atlas.keywords(place).iter().filter_map(|id| self.similarities[need].get(id));
        accepted.copied().reduce(f64::max)
    }
}
