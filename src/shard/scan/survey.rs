//! The sites that a scan has met, each measured once however many needs it serves.

use super::ends::{Ends, Legs};
use super::selection::Selection;
use crate::labels::ScratchMap;
use crate::labels::block::Unpacked;
use crate::shard::meter::{Meter, Stopped, charge};
use crate::shard::{NeedSet, PlaceQuery, Shard, Site};

/// How many sites are measured at once. Their labels may lie far apart, so they are fetched together.
const MAX_BATCH: usize = 16;

pub struct Survey<'a> {
    pub shard: &'a Shard,
    pub query: &'a PlaceQuery,
    pub ends: Ends<'a>,
    meter: Meter<'a>,
    /// For each site, one more than its position in `met`.
    position: ScratchMap,
    met: Vec<Met>,
    /// How many of `met` have their costs. The others were all met for the current cursor.
    measured: usize,
    room: Unpacked,
}

struct Met {
    number: u32,
    site: Site,
    /// The needs whose cursors have considered it.
    seen_for: NeedSet,
    is_marked: bool,
}

impl<'a> Survey<'a> {
    pub fn new(shard: &'a Shard, query: &'a PlaceQuery, meter: Meter<'a>) -> Self {
        Self {
            shard,
            query,
            ends: Ends::new(shard, query),
            meter,
            position: ScratchMap::new(shard.sites.len()),
            met: Vec::with_capacity(128),
            measured: 0,
            room: Unpacked::default(),
        }
    }

    /// For what a walk reads besides the sites' labels.
    pub fn charge(&mut self, entries: usize) -> Result<(), Stopped> {
        charge(self.meter, entries)
    }

    /// Offers the sites to the selection, but for those that it was offered before.
    pub fn consider_all<'s>(
        &mut self,
        sites: impl IntoIterator<Item = &'s u32>,
        selection: &mut Selection,
    ) -> Result<(), Stopped> {
        for &site in sites {
            self.consider(site, selection)?;
        }
        self.flush(selection)
    }

    /// The same for one site, which may wait for others until the next [`Self::flush`].
    #[inline]
    pub fn consider(&mut self, number: u32, selection: &mut Selection) -> Result<(), Stopped> {
        let need = NeedSet::of(selection.cursor.need as usize);
        let position = self.position.entry(number);
        if *position == 0 {
            let site = Site { vertex: self.shard.sites[number as usize], from_origin: 0, to_destination: 0 };
            self.met.push(Met { number, site, seen_for: need, is_marked: false });
            *position = self.met.len() as u32;
            if self.met.len() - self.measured >= MAX_BATCH.min(selection.cursor.count as usize) {
                return self.flush(selection);
            }
        } else if let met = &mut self.met[*position as usize - 1]
            && !met.seen_for.intersects(need)
        {
            met.seen_for |= need;
            selection.offer(*position - 1, met.site.detour());
        }
        Ok(())
    }

    /// Measures the sites that wait, and offers them.
    pub fn flush(&mut self, selection: &mut Selection) -> Result<(), Stopped> {
        let Self { shard, ends, room, .. } = self;
        let waiting = &mut self.met[self.measured..];
        for met in &*waiting {
            ends.distinct().iter().for_each(|end| shard.prefetch(met.site.vertex, end.side));
        }
        let mut entries = 0;
        for (position, Met { site, .. }) in (self.measured as u32..).zip(waiting) {
            let Legs { from_origin, to_destination } = ends.legs(|end| {
                let label = shard.label(site.vertex, end.side, room);
                entries += label.len();
                end.probe.distance(label)
            });
            *site = Site { from_origin, to_destination, ..*site };
            selection.offer(position, site.detour());
        }
        self.measured = self.met.len();
        self.charge(entries)
    }

    pub fn mark_for_sending(&mut self, selection: &Selection) {
        selection.sites().for_each(|position| self.met[position as usize].is_marked = true);
    }

    /// Each with its number in the shard.
    pub fn marked(&self) -> impl Iterator<Item = (u32, Site)> + Clone {
        self.met.iter().filter(|met| met.is_marked).map(|met| (met.number, met.site))
    }
}
