//! Pages through the places of some needs in order of detour, asking only the shards that can matter.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{MAX_NEEDS, Need, NeedSet, members};
use crate::labels::{Direction, Label, Labels};
use crate::network::{Cost, KeywordId, PlaceId, ShardId, UNREACHABLE, VertexId};
use crate::shard::{Cursor, Lookup, LookupError, MAX_PAGE_SITES, PlacePage, PlaceQuery, Site};

/// With no bound to go by, a need is read from its nearest shards until they hold this many of its sites
/// and two pages more. With fewer, its best places are likely to lie elsewhere.
const SITES_IN_REACH: u32 = 64;

pub struct Nearby<'a> {
    lookup: &'a Lookup<'a>,
    ends: Arc<Labels>,
    keywords: Arc<[Vec<KeywordId>]>,
    with_labels: bool,
    /// For each need, the least detour among its known places.
    least: [Cost; MAX_NEEDS],
    /// The shards that can be reached, nearest first.
    sources: Vec<Source>,
    /// For each need, the farthest that any shard has been read.
    farthest: [Cost; MAX_NEEDS],
    sites: Vec<Site>,
    places: Vec<Offer>,
    known: FxHashSet<VertexId>,
    pages: Vec<Labels>,
    /// For each site, its page and its position there.
    in_page: Vec<(u32, u32)>,
    label_bytes: usize,
}

#[derive(Clone, Copy)]
pub struct Offer {
    pub place: PlaceId,
    pub site: u32,
    pub needs: NeedSet,
}

struct Source {
    shard: ShardId,
    /// For each need, the detour below which all of its places here are known.
    horizons: [Cost; MAX_NEEDS],
    site_counts: [u32; MAX_NEEDS],
}

impl<'a> Nearby<'a> {
    /// `ends` are the origin's out-label and perhaps the destination's in-label.
    pub fn new(lookup: &'a Lookup<'a>, ends: Arc<Labels>, needs: &[Need], with_labels: bool) -> Self {
        let sorted = |need: &Need| {
            let mut keywords: Vec<_> = need.keywords.iter().map(|&(keyword, _)| keyword).collect();
            keywords.sort_unstable();
            keywords
        };
        let keywords: Arc<[_]> = needs.iter().map(sorted).collect();
        let least = lookup.map().least_detours(&ends, false);
        let source =
            |shard| Source { shard, horizons: [UNREACHABLE; MAX_NEEDS], site_counts: [0; MAX_NEEDS] };
        let mut sources: Vec<_> = (0..least.len()).map(ShardId::at).map(source).collect();
        for (need, keywords) in keywords.iter().enumerate() {
            for share in keywords.iter().flat_map(|&keyword| lookup.map().shares(keyword)) {
                let source = &mut sources[share.shard.index()];
                source.horizons[need] = least[share.shard.index()];
                source.site_counts[need] = source.site_counts[need].saturating_add(share.sites);
            }
        }
        sources.sort_by_key(|source| least[source.shard.index()]);
        Self {
            lookup,
            ends,
            keywords,
            with_labels,
            least: [UNREACHABLE; MAX_NEEDS],
            sources,
            farthest: [0; MAX_NEEDS],
            sites: Vec::new(),
            places: Vec::new(),
            known: FxHashSet::with_capacity_and_hasher(200, Default::default()),
            pages: Vec::new(),
            in_page: Vec::new(),
            label_bytes: 0,
        }
    }

    /// All places of the need with a smaller detour are known; [`UNREACHABLE`] once all are.
    pub fn horizon(&self, need: usize) -> Cost {
        self.sources.iter().map(|source| source.horizons[need]).min().unwrap_or(UNREACHABLE)
    }

    /// The least detour among the need's known places.
    pub fn least_detour(&self, need: usize) -> Cost {
        self.least[need]
    }

    /// In no order, and only ever appended to. Some may lie beyond the horizons.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The places on those sites that serve some need, grouped by site.
    pub fn places(&self) -> &[Offer] {
        &self.places
    }

    /// Exact only for routes that cost less than the `below` that the site was read with.
    #[inline]
    pub fn label(&self, site: u32, direction: Direction) -> Label<'_> {
        let (page, position) = self.in_page[site as usize];
        let labels = &self.pages[page as usize];
        if self.lookup.map().contents().symmetric {
            labels.get(position as usize)
        } else {
            labels.get(2 * position as usize + direction as usize)
        }
    }

    pub fn bytes(&self) -> usize {
        const PER_SITE: usize = 48;
        self.label_bytes + PER_SITE * self.sites.len() + size_of_val(&*self.places)
    }

    /// Reads about `count` more sites for each of the needs from each shard that is due, in one round.
    /// That moves on the horizon of each of them that is under `below`.
    pub fn read_on(&mut self, needs: NeedSet, count: u32, below: Cost) -> Result<(), LookupError> {
        Self::read_all(&mut [(self, needs, count)], below)
    }

    /// Does the same for several, each with its needs and its count, in one round.
    pub fn read_all(readers: &mut [(&mut Self, NeedSet, u32)], below: Cost) -> Result<(), LookupError> {
        let Some(lookup) = readers.first().map(|(nearby, ..)| nearby.lookup) else { return Ok(()) };
        let (mut queries, mut askers) = (Vec::new(), Vec::new());
        for (reader, (nearby, needs, count)) in readers.iter().enumerate() {
            for (source, query) in nearby.plan(*needs, (*count).clamp(1, MAX_PAGE_SITES), below) {
                queries.push((nearby.sources[source].shard, query));
                askers.push((reader, source));
            }
        }
        for ((page, (_, query)), (reader, source)) in
            lookup.places(&queries)?.into_iter().zip(&queries).zip(askers)
        {
            readers[reader].0.absorb(source, &query.cursors, page);
        }
        Ok(())
    }

    fn plan(&self, needs: NeedSet, count: u32, below: Cost) -> impl Iterator<Item = (usize, PlaceQuery)> {
        let mut in_reach = [0u32; MAX_NEEDS];
        self.sources.iter().enumerate().filter_map(move |(at, source)| {
            let is_due = |&need: &usize| {
                let horizon = source.horizons[need];
                // Only a bound shows which shards are useless. Without one, go outward as needed.
                let is_near = in_reach[need] < SITES_IN_REACH + 2 * count || horizon <= self.farthest[need];
                let is_due =
                    horizon < below && (below < UNREACHABLE || is_near || horizon == self.horizon(need));
                in_reach[need] =
                    in_reach[need].saturating_add(if is_due { source.site_counts[need] } else { 0 });
                is_due
            };
            // A shard judges the size of a call by its counts, so they are no larger than they need be.
            let cursor = |need: usize| Cursor {
                need: need as u32,
                from: source.horizons[need],
                count: count.min(source.site_counts[need].saturating_add(1)),
            };
            let cursors: Vec<_> = members(needs).filter(is_due).map(cursor).collect();
            (!cursors.is_empty()).then(|| {
                let (ends, needs) = (self.ends.clone(), self.keywords.clone());
                (
                    at,
                    PlaceQuery {
                        ends,
                        needs,
                        cursors,
                        below,
                        is_backward: false,
                        labels_below: self.with_labels.then_some(below),
                    },
                )
            })
        })
    }

    fn absorb(&mut self, source: usize, cursors: &[Cursor], page: PlacePage) {
        for (cursor, &horizon) in cursors.iter().zip(&page.horizons) {
            let need = cursor.need as usize;
            self.sources[source].horizons[need] = horizon;
            self.farthest[need] = self.farthest[need].max(horizon);
        }
        self.known.reserve(page.sites.len());
        self.in_page.reserve(page.sites.len());
        self.sites.reserve(page.sites.len());
        self.places.reserve(page.places.len());
        for offers in page.places.chunk_by(|a, b| a.site == b.site) {
            let site = page.sites[offers[0].site as usize];
            // A site that serves several needs may come again for another of them.
            if !self.known.insert(site.vertex) {
                continue;
            }
            let number = self.sites.len() as u32;
            self.sites.push(site);
            let needs = members(offers.iter().fold(0, |needs, offer| needs | offer.needs.bits()));
            needs.for_each(|need| self.least[need] = self.least[need].min(site.detour()));
            self.in_page.push((self.pages.len() as u32, offers[0].site));
            self.places.extend(offers.iter().map(|&offer| Offer {
                place: offer.place,
                site: number,
                needs: offer.needs.bits(),
            }));
        }
        self.label_bytes += page.labels.bytes();
        self.pages.push(page.labels);
    }
}
