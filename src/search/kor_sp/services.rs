//! What places do for a query's needs: the paper's QRP and its similarities.

use rustc_hash::FxHashMap;

use super::Atlas;
use crate::network::{KeywordId, PlaceId};
use crate::search::{NeedSet, Precedences, Query, members};

pub struct Services<'a> {
    pub atlas: &'a dyn Atlas,
    pub all: NeedSet,
    precedences: Precedences,
    similarities: Vec<FxHashMap<KeywordId, f64>>,
    /// The needs that accept a keyword at less than similarity 1.
    inexact: NeedSet,
}

impl<'a> Services<'a> {
    pub fn new(atlas: &'a dyn Atlas, query: &Query) -> Self {
        let needs = &query.needs;
        let is_inexact = |&need: &usize| needs[need].keywords.iter().any(|&(_, similarity)| similarity < 1.0);
        Self {
            atlas,
            all: set_of(0..needs.len()),
            precedences: Precedences::new(needs.len(), &query.precedences),
            similarities: needs.iter().map(|need| need.keywords.iter().copied().collect()).collect(),
            inexact: set_of((0..needs.len()).filter(is_inexact)),
        }
    }

    /// The needs that a stop adds to those served.
    pub fn gain(&self, served: NeedSet, offers: NeedSet) -> NeedSet {
        self.precedences.serve(served, offers) & !served
    }

    pub fn offers(&self, place: PlaceId) -> NeedSet {
        set_of(members(self.all).filter(|&need| self.similarity(place, need).is_some()))
    }

    /// The factor of the distance in equation 10: by how much the place misses each of these needs.
    pub fn mismatch(&self, place: PlaceId, needs: NeedSet) -> f64 {
        let similarities = members(needs & self.inexact).filter_map(|need| self.similarity(place, need));
        similarities.map(|similarity| (1.0 - similarity).max(0.0)).sum()
    }

    /// That of the place's best keyword for the need.
    fn similarity(&self, place: PlaceId, need: usize) -> Option<f64> {
        let accepted = self.atlas.keywords(place).iter().filter_map(|id| self.similarities[need].get(id));
        accepted.copied().reduce(f64::max)
    }
}

pub fn set_of(needs: impl Iterator<Item = usize>) -> NeedSet {
    needs.fold(0, |set, need| set | 1 << need)
}
