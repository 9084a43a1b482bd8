//! Finds a shard's places of least detour, by walking inverted lists outward from the query's ends.
//!
//! A site within `r` of an end is in the list of some hub of that end, at a total cost of at most `r`.
//! With no destination, `r` is the detour itself. With one, the shorter of a site's two legs is at most
//! half its detour, so it is enough to walk half as far from both ends.

use std::collections::BinaryHeap;

use super::{Cursor, NeedSet, Offer, PlacePage, PlaceQuery, Shard, Site};
use crate::labels::{Direction, Hub, Label, Labels, Probe, ScratchMap};
use crate::network::{Cost, KeywordId};

/// How many sites are measured at once.
const MAX_BATCH: usize = 16;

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
    /// How many of `met` have their costs. The others were all met for the current cursor.
    measured: usize,
}

enum WayBack {
    None,
    /// A round trip in a symmetric graph.
    SameAsThere,
    To(Probe),
}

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
    /// The least `cursor.count` detours so far, once there are that many.
    least: BinaryHeap<Cost>,
    /// Positions in `met` with their detours, some of which may have fallen beyond the horizon since.
    taken: Vec<(u32, Cost)>,
}

impl<'a> Scan<'a> {
    fn new(shard: &'a Shard, query: &'a PlaceQuery) -> Self {
        let probe = |label: Label| {
            let mut probe = Probe::new(shard.hub_count);
            probe.load(label);
            probe
        };
        let origin = query.ends.get(0);
        let way_back = match query.ends.iter().nth(1) {
            None => WayBack::None,
            Some(destination) if destination == origin && shard.labels.is_symmetric() => WayBack::SameAsThere,
            Some(destination) => WayBack::To(probe(destination)),
        };
        let (position, met) = (ScratchMap::new(shard.sites.len()), Vec::with_capacity(128));
        Self { shard, query, origin: probe(origin), way_back, hubs: Vec::new(), position, met, measured: 0 }
    }

    /// Marks the cursor's next sites to be sent, and returns its horizon.
    fn read(&mut self, cursor: Cursor) -> Cost {
        let (shard, keywords) = (self.shard, &self.query.needs[cursor.need as usize]);
        let sites = |keyword: &KeywordId| shard.sites_of_keyword.get(keyword.index());
        let is_listed = |keyword: &&KeywordId| shard.inverted[Direction::In].has(**keyword);
        let has_lists = keywords.iter().any(|keyword| is_listed(&keyword));
        // What is measured anyway may as well be sent, which often saves the caller a round.
        let cursor = if has_lists { cursor } else { Cursor { count: u32::MAX, ..cursor } };
        let (least, taken) = (BinaryHeap::new(), Vec::with_capacity(64));
        let mut selection = Selection { cursor, horizon: self.query.below, least, taken };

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
        self.measure(&mut selection);
        for (position, detour) in selection.taken {
            self.met[position as usize].is_sent |= detour < selection.horizon;
        }
        selection.horizon
    }

    fn sort_hubs(&mut self) {
        let ends = if matches!(self.way_back, WayBack::To(_)) { 2 } else { 1 };
        for (label, side) in self.query.ends.iter().zip(self.query.sides()).take(ends) {
            let near = label.entries().filter(|&(_, cost)| cost < self.query.below);
            self.hubs.extend(near.map(|(hub, cost)| (cost, hub, side)));
        }
        self.hubs.sort_unstable_by_key(|&(cost, ..)| cost);
    }

    #[inline]
    fn consider(&mut self, number: u32, selection: &mut Selection) {
        let need = NeedSet::of(selection.cursor.need as usize);
        let position = self.position.entry(number);
        if *position == 0 {
            let site = Site { vertex: self.shard.sites[number as usize], from_origin: 0, to_destination: 0 };
            self.met.push(Met { number, site, seen_for: need, is_sent: false });
            *position = self.met.len() as u32;
            if self.met.len() - self.measured >= MAX_BATCH.min(selection.cursor.count as usize) {
                self.measure(selection);
            }
        } else if let met = &mut self.met[*position as usize - 1]
            && !met.seen_for.intersects(need)
        {
            met.seen_for |= need;
            selection.offer(*position - 1, met.site.detour());
        }
    }

    /// Measures the sites met since the last time. Their labels lie far apart, so they are fetched from
    /// memory together.
    fn measure(&mut self, selection: &mut Selection) {
        let labels = &self.shard.labels;
        let (out, inward, first) =
            (&labels[Direction::Out], &labels[Direction::In], self.shard.vertices.start);
        for met in &self.met[self.measured..] {
            let at = (met.site.vertex.0 - first) as usize;
            inward.get(at).prefetch();
            if !labels.is_symmetric() {
                out.get(at).prefetch();
            }
        }
        for (position, met) in (self.measured as u32..).zip(&mut self.met[self.measured..]) {
            let at = (met.site.vertex.0 - first) as usize;
            let is_backward = self.query.is_backward;
            let from_origin = if is_backward { 0 } else { self.origin.distance(inward.get(at)) };
            let to_destination = match &self.way_back {
                _ if is_backward => self.origin.distance(out.get(at)),
                WayBack::To(destination) if from_origin < self.query.below => {
                    destination.distance(out.get(at))
                }
                WayBack::SameAsThere => from_origin,
                _ => 0,
            };
            met.site = Site { from_origin, to_destination, ..met.site };
            selection.offer(position, met.site.detour());
        }
        self.measured = self.met.len();
    }

    fn into_page(self, horizons: Vec<Cost>) -> PlacePage {
        let Self { shard, query, met, .. } = self;
        let mut needs_of_keyword = ScratchMap::new(shard.sites_of_keyword.len());
        for (need, keywords) in query.needs.iter().enumerate() {
            keywords.iter().for_each(|keyword| *needs_of_keyword.entry(keyword.0) |= 1 << need);
        }
        let mut page = PlacePage { horizons, ..PlacePage::default() };
        let sent = met.iter().filter(|met| met.is_sent);
        page.sites.reserve(sent.clone().count());
        page.places.reserve(2 * page.sites.capacity());
        if query.labels_below.is_some() {
            let labels = page.sites.capacity() * shard.labels.directions().len();
            page.labels = Labels::with_capacity(labels, labels * query.ends.get(0).len());
        }
        for &Met { number, site, .. } in sent {
            for tags in shard.tags.get(number as usize).chunk_by(|a, b| a.place == b.place) {
                let needs = tags.iter().fold(0, |needs, tag| needs | needs_of_keyword.get(tag.keyword.0));
                let needs = NeedSet::from_bits(needs as u16);
                let offer = Offer { place: tags[0].place, site: page.sites.len() as u32, needs };
                page.places.extend((!needs.is_empty()).then_some(offer));
            }
            page.sites.push(site);
            if let Some(below) = query.labels_below {
                // A route that leaves the site towards a hub has already paid to get there, and one that
                // arrives from a hub must still reach the destination.
                let paid = match shard.labels.is_symmetric() {
                    true => [site.from_origin.min(site.to_destination); 2],
                    false => [site.from_origin, site.to_destination],
                };
                for (&direction, paid) in shard.labels.directions().iter().zip(paid) {
                    page.labels.push_below(shard.label(site.vertex, direction), below - paid);
                }
            }
        }
        page
    }
}

impl Selection {
    #[inline]
    fn offer(&mut self, position: u32, detour: Cost) {
        if (self.cursor.from..self.horizon).contains(&detour) {
            self.taken.push((position, detour));
            if self.taken.len() >= self.cursor.count as usize {
                self.narrow(detour);
            }
        }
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
