//! Which needs one stop could serve together, and so how many stops the others are sure to take.

use super::Query;
use crate::shard::{MAX_NEEDS, NeedSet};

/// For each need, itself and the needs that some place serves along with it.
#[derive(Clone, Copy)]
pub struct Sharing([NeedSet; MAX_NEEDS]);

impl Sharing {
    /// No place serves two needs.
    pub fn none() -> Self {
        Self(std::array::from_fn(NeedSet::of))
    }

    /// By all the places of the index, read or not.
    pub fn anywhere(query: &Query) -> Self {
        let mut sharing = Self::none();
        for (second, need) in query.needs.iter().enumerate() {
            for first in (0..second).filter(|&first| query.needs[first].places.intersects(&need.places)) {
                sharing.add(NeedSet::of(first).with(second));
            }
        }
        sharing
    }

    /// Notes a place that serves these needs.
    #[inline]
    pub fn add(&mut self, offers: NeedSet) {
        offers.iter().for_each(|need| self.0[need] |= offers);
    }

    #[inline]
    pub fn companions(&self, need: usize) -> NeedSet {
        self.0[need]
    }

    /// Some of the needs, of which no two can be served at one stop.
    #[inline]
    pub fn apart(&self, needs: NeedSet) -> NeedSet {
        // Those with the fewest companions rule out the fewest others.
        let (mut apart, mut left) = (NeedSet::EMPTY, needs);
        while let Some(need) = left.iter().min_by_key(|&need| (self.0[need] & left).len()) {
            apart.insert(need);
            left = left - self.0[need];
        }
        apart
    }
}
