//! What has been read of the places around one station.

use crate::network::Cost;
use crate::search::{Nearby, NeedSet, Reading};
use crate::shard::LookupError;

/// Sites per need and shard. Each further page is twice as long.
const FIRST_PAGE: u32 = 8;
const LONGEST_PAGE: u32 = 1024;

pub struct Area<'a> {
    pub pages: Nearby<'a>,
    next_page: u32,
}

impl<'a> Area<'a> {
    pub fn new(pages: Nearby<'a>) -> Self {
        Self { pages, next_page: FIRST_PAGE }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.pages.bytes()
    }

    /// The least detour of the need's places, unless the need is among [`Self::unsure_of`].
    pub fn nearest(&self, need: usize) -> Cost {
        self.pages.least_detour(need)
    }

    /// Those of the needs for which an unread place might be the nearest.
    pub fn unsure_of(&self, needs: NeedSet, below: Cost) -> NeedSet {
        needs.filter(|need| self.pages.horizon(need) < self.nearest(need).min(below))
    }

    /// Reads the next page of some needs for each area, all in one round.
    pub fn read_all(areas: &mut [(&mut Self, NeedSet)], below: Cost) -> Result<(), LookupError> {
        let mut readings = Vec::new();
        for (area, needs) in areas {
            readings.push((&mut area.pages, Reading { needs: *needs, count: area.next_page, below }));
            area.next_page = area.next_page.saturating_mul(2).min(LONGEST_PAGE);
        }
        Nearby::read_all(&mut readings)
    }
}
