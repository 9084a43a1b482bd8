//! Keeps track of how far each need has been read on each shard, and asks only those that can matter.

use std::sync::Arc;

use super::Query;
use super::need::{Need, Places};
use crate::labels::Labels;
use crate::network::{Cost, KeywordId, ShardId, UNREACHABLE};
use crate::shard::{Cursor, MAX_NEEDS, MAX_PAGE_SITES, NeedSet, PlaceQuery, ShardMap};

/// With no bound to go by, a need is read from its nearest shards until they hold this many of its sites
/// and two pages more. With fewer, its best places are likely to lie elsewhere.
const SITES_IN_REACH: u32 = 64;

/// One round's pages take at most about this much. It is a constant, and not a share of the search's
/// memory limit, so that the limit has no say in what is read.
const ROUND_BYTES: usize = 128 << 20;

/// Asks for about `count` more places of each of the needs, from each shard that is due. That moves on the
/// horizon of each of them that is under `below`.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub needs: NeedSet,
    pub count: u32,
    pub below: Cost,
}

pub struct Pager {
    ends: Arc<Labels>,
    is_backward: bool,
    keywords: Arc<[Vec<KeywordId>]>,
    /// For each need, how many sites must be read for one that serves it.
    rarity: [u32; MAX_NEEDS],
    largest_page: u32,
    /// Nearest first.
    sources: Vec<Source>,
    /// For each need, the least and the greatest of its shards' horizons since reading began.
    horizons: [Cost; MAX_NEEDS],
    farthest: [Cost; MAX_NEEDS],
}

struct Source {
    shard: ShardId,
    /// For each need, the detour below which all of its places here are known.
    horizons: [Cost; MAX_NEEDS],
    site_counts: [u32; MAX_NEEDS],
}

impl Pager {
    /// `ends` and `is_backward` say what a detour is, as in a [`PlaceQuery`].
    pub fn new(map: &ShardMap, query: &Query, ends: Arc<Labels>, is_backward: bool) -> Self {
        let keywords: Arc<[_]> = query.needs.iter().map(keywords_to_page).collect();
        let least = map.least_detours(&ends, is_backward);
        let source =
            |shard| Source { shard, horizons: [UNREACHABLE; MAX_NEEDS], site_counts: [0; MAX_NEEDS] };
        let mut sources: Vec<_> = (0..least.len()).map(ShardId::at).map(source).collect();
        let (mut horizons, mut rarity) = ([UNREACHABLE; MAX_NEEDS], [1; MAX_NEEDS]);
        for (need, keywords) in keywords.iter().enumerate() {
            rarity[need] = query.needs[need].rarity(query.atlas.catalog);
            for share in keywords.iter().flat_map(|&keyword| map.shares(keyword)) {
                let source = &mut sources[share.shard.index()];
                source.horizons[need] = least[share.shard.index()];
                source.site_counts[need] = source.site_counts[need].saturating_add(share.sites);
                horizons[need] = horizons[need].min(source.horizons[need]);
            }
        }
        sources.sort_by_key(|source| least[source.shard.index()]);

        let index = map.contents();
        let label_bytes = 8 * index.label_entries as usize / index.vertex_count.max(1) + 8;
        let pages = query.needs.len().max(1) * map.shard_count();
        let largest_page = (ROUND_BYTES / pages / label_bytes).clamp(1, MAX_PAGE_SITES as usize) as u32;
        Self {
            ends,
            is_backward,
            keywords,
            rarity,
            largest_page,
            sources,
            horizons,
            farthest: [0; MAX_NEEDS],
        }
    }

    /// All places of the need with a smaller detour have been sent; [`UNREACHABLE`] once all have.
    #[inline]
    pub fn horizon(&self, need: usize) -> Cost {
        self.horizons[need]
    }

    pub fn bytes(&self) -> usize {
        let keywords: usize = self.keywords.iter().map(|keywords| size_of_val(&**keywords)).sum();
        self.ends.bytes() + keywords + size_of_val(&*self.sources)
    }

    /// The requests that make up a reading.
    pub fn plan(
        &self,
        reading: Reading,
        labels_below: Option<Cost>,
    ) -> impl Iterator<Item = (ShardId, PlaceQuery)> {
        let Reading { needs, count, below } = reading;
        // For each need, the sites on the shards that are asked so far.
        let mut in_reach = [0u32; MAX_NEEDS];
        self.sources.iter().filter_map(move |source| {
            let mut cursors = Vec::new();
            for need in needs.iter() {
                let (from, sites) = (source.horizons[need], source.site_counts[need]);
                let count = count.saturating_mul(self.rarity[need]).clamp(1, self.largest_page);
                // Only a bound shows which shards are useless. Without one, go outward as needed.
                let is_near = in_reach[need] < SITES_IN_REACH + 2 * count
                    || from <= self.farthest[need]
                    || from == self.horizons[need];
                if from < below && (below < UNREACHABLE || is_near) {
                    in_reach[need] = in_reach[need].saturating_add(sites);
                    // A shard judges the size of a call by its counts, so they are no larger than need be.
                    cursors.push(Cursor {
                        need: need as u32,
                        from,
                        count: count.min(sites.saturating_add(1)),
                    });
                }
            }
            (!cursors.is_empty()).then(|| {
                let (ends, needs, is_backward) = (self.ends.clone(), self.keywords.clone(), self.is_backward);
                (source.shard, PlaceQuery { ends, is_backward, needs, cursors, below, labels_below })
            })
        })
    }

    /// Notes the horizons of a shard's reply.
    pub fn advance(&mut self, shard: ShardId, cursors: &[Cursor], horizons: &[Cost]) {
        let at = self.sources.iter().position(|source| source.shard == shard).expect("it was asked");
        for (cursor, &horizon) in cursors.iter().zip(horizons) {
            let need = cursor.need as usize;
            self.sources[at].horizons[need] = horizon;
            self.farthest[need] = self.farthest[need].max(horizon);
            self.horizons[need] =
                self.sources.iter().map(|source| source.horizons[need]).fold(horizon, Cost::min);
        }
    }
}

fn keywords_to_page(need: &Need) -> Vec<KeywordId> {
    if let Places::Listed(_) = need.places {
        return Vec::new();
    }
    let mut keywords: Vec<_> = need.keywords.iter().map(|&(keyword, _)| keyword).collect();
    keywords.sort_unstable();
    keywords
}
