//! What has been read of the places around one vertex.

use std::sync::Arc;

use super::services::set_of;
use crate::labels::Labels;
use crate::network::{Cost, UNREACHABLE};
use crate::search::{MAX_NEEDS, Nearby, Need, NeedSet, members};
use crate::shard::{Lookup, LookupError};

/// Sites per need and shard. Each further page is twice as long.
const FIRST_PAGE: u32 = 8;
const LONGEST_PAGE: u32 = 1024;

pub struct Area<'a> {
    pub pages: Nearby<'a>,
    next_page: u32,
    /// For each need, the least detour among its places that have been read.
    nearest: [Cost; MAX_NEEDS],
    fixed_bytes: usize,
}

impl<'a> Area<'a> {
    pub fn new(lookup: &'a Lookup, ends: Arc<Labels>, needs: &[Need]) -> Self {
        // Every pager keeps the needs' keywords, and two numbers for each need and shard.
        let keywords: usize = needs.iter().map(|need| size_of_val(&*need.keywords)).sum();
        let cursors = lookup.map().shard_count() * size_of::<[[Cost; 2]; MAX_NEEDS]>();
        Self {
            fixed_bytes: size_of::<Self>() + ends.bytes() + keywords + cursors,
            pages: Nearby::new(lookup, ends, needs, false),
            next_page: FIRST_PAGE,
            nearest: [UNREACHABLE; MAX_NEEDS],
        }
    }

    pub fn bytes(&self) -> usize {
        self.fixed_bytes + self.pages.bytes()
    }

    /// The least detour of the need's places, unless the need is among [`Self::unsure_of`].
    pub fn nearest(&self, need: usize) -> Cost {
        self.nearest[need]
    }

    /// Those of the needs for which an unread place might be the nearest.
    pub fn unsure_of(&self, needs: NeedSet, below: Cost) -> NeedSet {
        set_of(members(needs).filter(|&need| self.pages.horizon(need) < self.nearest[need].min(below)))
    }

    /// Reads the next page of some needs for each area, all in one round.
    pub fn read_all(areas: &mut [(&mut Self, NeedSet)], below: Cost) -> Result<(), LookupError> {
        let known: Vec<_> = areas.iter().map(|(area, _)| area.pages.places().len()).collect();
        let mut reads: Vec<_> =
            areas.iter_mut().map(|(area, needs)| (&mut area.pages, *needs, area.next_page)).collect();
        Nearby::read_all(&mut reads, below)?;
        for ((area, _), known) in areas.iter_mut().zip(known) {
            for offer in &area.pages.places()[known..] {
                let detour = area.pages.sites()[offer.site as usize].detour();
                members(offer.needs).for_each(|need| area.nearest[need] = area.nearest[need].min(detour));
            }
            area.next_page = area.next_page.saturating_mul(2).min(LONGEST_PAGE);
        }
        Ok(())
    }
}
