//! Finds a shard's places of least detour, by walking inverted lists outward from the query's ends.
//!
//! A site within `r` of an end is in the list of some hub of that end, at a total cost of at most `r`.
//! With no destination, `r` is the detour itself. With one, the shorter of a site's two legs is at most
//! half its detour, so it is enough to walk half as far from both ends.

use std::collections::BinaryHeap;

use super::partition::FEW_SITES;
use super::{Cursor, NeedSet, Offer, PlacePage, PlaceQuery, Shard, Site};
use crate::labels::{Direction, Hub, Label, Probe, ScratchMap};
use crate::network::{Cost, KeywordId};

pub fn page(shard: &Shard, query: &PlaceQuery) -> PlacePage {
    let mut scan = Scan::new(shard, query);
    let horizons = query.cursors.iter().map(|&cursor| scan.read(cursor)).collect();
    scan.into_page(horizons)
}

struct Scan<'a> {
    shard: &'a Shard,
    query: &'a PlaceQuery,
    origin: Probe,
    way_back: WayBack,
    /// The ends' hubs, nearest first, each with the side of the sites' labels that it pairs with.
    /// Empty until some keyword needs its lists.
    hubs: Vec<(Cost, Hub, Direction)>,
    /// For each site, one more than its position in `met`.
    position: ScratchMap,
    met: Vec<Met>,
}

enum WayBack {
    None,
    /// A round trip in a symmetric graph.
    SameAsThere,
    To(Probe),
}

/// A site that was measured.
struct Met {
    number: u32,
    site: Site,
    /// The needs whose cursors have considered it.
    seen_for: NeedSet,
    is_sent: bool,
}

/// The best sites so far for one cursor.
struct Selection {
    cursor: Cursor,
    /// Sites with this detour or more are left for a later page.
    horizon: Cost,
    /// The least `cursor.count` detours so far.
    least: BinaryHeap<Cost>,
    /// Positions in `met`; some may have fallen beyond the horizon since.
    taken: Vec<u32>,
}

impl<'a> Scan<'a> {
    fn new(shard: &'a Shard, query: &'a PlaceQuery) -> Self {
        let probe = |label: Label| {
            let mut probe = Probe::new(shard.hub_count);
            probe.load(label.entries());
            probe
        };
        let origin = query.ends.get(0);
        let way_back = match query.ends.iter().nth(1) {
            None => WayBack::None,
            Some(destination) if destination == origin && shard.labels.is_symmetric() => WayBack::SameAsThere,
            Some(destination) => WayBack::To(probe(destination)),
        };
        let (position, met) = (ScratchMap::new(shard.sites.len()), Vec::with_capacity(128));
        Self { shard, query, origin: probe(origin), way_back, hubs: Vec::new(), position, met }
    }

    /// Marks the cursor's next sites to be sent, and returns its horizon.
    fn read(&mut self, cursor: Cursor) -> Cost {
        let (shard, keywords) = (self.shard, &self.query.needs[cursor.need as usize]);
        let sites = |keyword: &KeywordId| shard.sites_of_keyword.get(keyword.index());
        let is_listed = |keyword: &&KeywordId| sites(keyword).len() > FEW_SITES;
        let has_lists = keywords.iter().any(|keyword| is_listed(&keyword));
        // What is measured anyway may as well be sent, which saves the caller a page.
        let cursor = if has_lists { cursor } else { Cursor { count: u32::MAX, ..cursor } };
        let mut selection =
            Selection { cursor, horizon: self.query.below, least: BinaryHeap::new(), taken: Vec::new() };

        for &site in keywords.iter().filter(|keyword| !is_listed(keyword)).flat_map(sites) {
            self.consider(site, &mut selection);
        }
        if has_lists && self.hubs.is_empty() {
            self.sort_hubs();
        }
        let legs = if matches!(self.way_back, WayBack::None) { 1 } else { 2 };
        for at in 0..if has_lists { self.hubs.len() } else { 0 } {
            let (to_hub, hub, side) = self.hubs[at];
            if legs * to_hub >= selection.horizon {
                break;
            }
            for &keyword in keywords.iter().filter(is_listed) {
                for posting in shard.inverted[side].get(keyword, hub) {
                    if legs * (to_hub + posting.cost) >= selection.horizon {
                        break;
                    }
                    self.consider(posting.site, &mut selection);
                }
            }
        }
        for position in selection.taken {
            let met = &mut self.met[position as usize];
            met.is_sent |= met.site.detour() < selection.horizon;
        }
        selection.horizon
    }

    fn sort_hubs(&mut self) {
        let ends = if matches!(self.way_back, WayBack::To(_)) { 2 } else { 1 };
        for (label, side) in self.query.ends.iter().zip([Direction::In, Direction::Out]).take(ends) {
            let near = label.entries().filter(|&(_, cost)| cost < self.query.below);
            self.hubs.extend(near.map(|(hub, cost)| (cost, hub, side)));
        }
        self.hubs.sort_unstable_by_key(|&(cost, ..)| cost);
    }

    #[inline]
    fn consider(&mut self, number: u32, selection: &mut Selection) {
        let position = self.position.get(number).checked_sub(1).unwrap_or_else(|| self.measure(number));
        let (met, need) = (&mut self.met[position as usize], 1 << selection.cursor.need);
        if met.seen_for & need == 0 {
            met.seen_for |= need;
            selection.offer(position, met.site.detour());
        }
    }

    fn measure(&mut self, number: u32) -> u32 {
        let vertex = self.shard.sites[number as usize];
        let from_origin = self.origin.distance(self.shard.label(vertex, Direction::In));
        let to_destination = match &self.way_back {
            WayBack::To(destination) if from_origin < self.query.below => {
                destination.distance(self.shard.label(vertex, Direction::Out))
            }
            WayBack::SameAsThere => from_origin,
            _ => 0,
        };
        self.met.push(Met {
            number,
            site: Site { vertex, from_origin, to_destination },
            seen_for: 0,
            is_sent: false,
        });
        *self.position.entry(number) = self.met.len() as u32;
        self.met.len() as u32 - 1
    }

    fn into_page(self, horizons: Vec<Cost>) -> PlacePage {
        let Self { shard, query, met, .. } = self;
        let mut needs_of_keyword = ScratchMap::new(shard.sites_of_keyword.len());
        for (need, keywords) in query.needs.iter().enumerate() {
            keywords.iter().for_each(|keyword| *needs_of_keyword.entry(keyword.0) |= 1 << need);
        }
        let mut page = PlacePage { horizons, ..PlacePage::default() };
        for Met { number, site, .. } in met.into_iter().filter(|met| met.is_sent) {
            for tags in shard.tags.get(number as usize).chunk_by(|a, b| a.place == b.place) {
                let needs =
                    tags.iter().fold(0, |needs, tag| needs | needs_of_keyword.get(tag.keyword.0)) as NeedSet;
                let offer = Offer { place: tags[0].place, site: page.sites.len() as u32, needs };
                page.places.extend((needs != 0).then_some(offer));
            }
            page.sites.push(site);
            if query.with_labels {
                // A route that leaves the site towards a hub has already paid to get there, and one that
                // arrives from a hub must still reach the destination.
                let paid = match shard.labels.is_symmetric() {
                    true => [site.from_origin.min(site.to_destination); 2],
                    false => [site.from_origin, site.to_destination],
                };
                for (&direction, paid) in shard.labels.directions().iter().zip(paid) {
                    page.labels.push_below(shard.label(site.vertex, direction), query.below - paid);
                }
            }
        }
        page
    }
}

impl Selection {
    fn offer(&mut self, position: u32, detour: Cost) {
        if !(self.cursor.from..self.horizon).contains(&detour) {
            return;
        }
        self.taken.push(position);
        let count = self.cursor.count as usize;
        if self.taken.len() <= count {
            self.least.push(detour);
        } else if let Some(mut greatest) = self.least.peek_mut() {
            *greatest = detour;
        }
        if let Some(greatest) = self.least.peek().filter(|_| self.taken.len() >= count) {
            self.horizon = greatest + 1;
        }
    }
}
