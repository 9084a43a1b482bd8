//! The best sites so far for one cursor.

use std::collections::BinaryHeap;

use crate::network::Cost;
use crate::shard::Cursor;

pub struct Selection {
    pub cursor: Cursor,
    horizon: Cost,
    /// The least `cursor.count` detours so far, once there are that many.
    least: BinaryHeap<Cost>,
    /// Sites with their detours, some of which may have fallen beyond the horizon since.
    taken: Vec<(u32, Cost)>,
}

impl Selection {
    pub fn new(cursor: Cursor, below: Cost) -> Self {
        Self { cursor, horizon: below, least: BinaryHeap::new(), taken: Vec::with_capacity(64) }
    }

    /// Sites with this detour or more are left for a later page.
    #[inline]
    pub fn horizon(&self) -> Cost {
        self.horizon
    }

    /// Each site may be offered once, under whatever number the caller knows it by.
    #[inline]
    pub fn offer(&mut self, site: u32, detour: Cost) {
        if (self.cursor.from..self.horizon).contains(&detour) {
            self.taken.push((site, detour));
            if self.taken.len() >= self.cursor.count as usize {
                self.narrow(detour);
            }
        }
    }

    /// The sites below the horizon.
    pub fn sites(&self) -> impl Iterator<Item = u32> {
        self.taken.iter().filter(|&&(_, detour)| detour < self.horizon).map(|&(site, _)| site)
    }

    fn narrow(&mut self, newest: Cost) {
        if self.least.is_empty() {
            self.least.extend(self.taken.iter().map(|&(_, detour)| detour));
        } else if let Some(mut greatest) = self.least.peek_mut() {
            *greatest = newest;
        }
        self.horizon = self.least.peek().map_or(self.horizon, |greatest| greatest + 1);
    }
}
