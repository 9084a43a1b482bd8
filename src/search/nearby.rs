//! The places that a search has come to know: the listed ones, and the others in order of detour.
//!
//! Shards know only the road. Conditions, avoided places, the walk to the door and the stop cost are all
//! applied here, as places arrive. Each of them only drops a place or adds to its detour, so a shard's
//! horizon stays a bound on all that is unread.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Query;
use super::atlas::{Station, Waypoint};
use super::pager::{Pager, Reading};
use crate::labels::{self, Direction, Label, Labels};
use crate::network::{Cost, PlaceId, ShardId, UNREACHABLE, VertexId};
use crate::shard::{Lookup, LookupError, MAX_NEEDS, NeedSet, PlacePage, PlaceQuery};

/// One entrance of a place that serves some need.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub place: PlaceId,
    pub needs: NeedSet,
    /// A position in [`Nearby::sites`].
    pub site: u32,
    /// From the road to the door.
    pub walk: Cost,
    /// The leg from the origin, and the stop cost.
    pub from_origin: Cost,
    /// 0 if there is no destination.
    pub to_destination: Cost,
}

impl Spot {
    /// No route through this spot costs less.
    #[inline]
    pub fn detour(&self) -> Cost {
        self.from_origin + self.to_destination
    }
}

/// A waypoint with spots on it. Its costs cover the road only.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub at: Waypoint,
    pub from_origin: Cost,
    pub to_destination: Cost,
    labels: LabelSource,
}

#[derive(Clone, Copy, Debug)]
enum LabelSource {
    Listed { entrance: u32 },
    Page { page: u32, site: u32 },
}

/// How much of their labels the sites come with.
#[derive(Clone, Copy, Debug)]
pub enum LabelCut {
    NoLabels,
    /// What routes under the limit of each reading can use. That limit must then never rise.
    ToReading,
    /// What routes under this cost can use.
    To(Cost),
}

pub struct Nearby<'a> {
    lookup: &'a Lookup<'a>,
    query: &'a Query<'a>,
    /// Where detours begin, and whether they go on to the query's destination.
    origin: Station,
    destination: Option<Station>,
    cut: LabelCut,
    by_detour: Pager,
    /// Pages by the way to the destination alone. Made on first use.
    by_way_back: Option<Pager>,
    /// For each need, the least detour among its known spots.
    least: [Cost; MAX_NEEDS],
    sites: Vec<Site>,
    spots: Vec<Spot>,
    known: FxHashSet<VertexId>,
    pages: Vec<Labels>,
    label_bytes: usize,
}

impl<'a> Nearby<'a> {
    /// The places by their detour between the query's ends.
    pub fn new(lookup: &'a Lookup<'a>, query: &'a Query<'a>, cut: LabelCut) -> Self {
        let stations = (query.atlas.origin(), query.atlas.destination());
        Self::between(lookup, query, stations, query.ends.clone(), cut)
    }

    /// The places by the cost from a station, whose waypoint has this out-label.
    pub fn around(lookup: &'a Lookup<'a>, query: &'a Query<'a>, station: Station, label: Label) -> Self {
        let ends = Arc::new([label].into_iter().collect());
        Self::between(lookup, query, (station, None), ends, LabelCut::NoLabels)
    }

    fn between(
        lookup: &'a Lookup<'a>,
        query: &'a Query<'a>,
        (origin, destination): (Station, Option<Station>),
        ends: Arc<Labels>,
        cut: LabelCut,
    ) -> Self {
        let mut nearby = Self {
            lookup,
            query,
            origin,
            destination,
            cut,
            by_detour: Pager::new(lookup.map(), query, ends.clone(), false),
            by_way_back: None,
            least: [UNREACHABLE; MAX_NEEDS],
            sites: Vec::new(),
            spots: Vec::new(),
            known: FxHashSet::default(),
            pages: Vec::new(),
            label_bytes: 0,
        };
        nearby.add_listed(&ends);
        nearby
    }

    pub fn query(&self) -> &'a Query<'a> {
        self.query
    }

    pub fn is_symmetric(&self) -> bool {
        self.lookup.map().contents().symmetric
    }

    pub fn hub_count(&self) -> usize {
        self.lookup.map().contents().vertex_count
    }

    /// Every place of the need with a smaller detour by road is known; [`UNREACHABLE`] once all are.
    #[inline]
    pub fn horizon(&self, need: usize) -> Cost {
        self.by_detour.horizon(need).max(self.way_back_horizon(need))
    }

    /// Every place of the need from which the road to the destination is cheaper than this is known.
    #[inline]
    pub fn way_back_horizon(&self, need: usize) -> Cost {
        self.by_way_back.as_ref().map_or(0, |pager| pager.horizon(need))
    }

    /// The least detour among the need's known spots.
    pub fn least_detour(&self, need: usize) -> Cost {
        self.least[need]
    }

    /// In no order, and only ever appended to. Some may lie beyond the horizons.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// Grouped by site, and only ever appended to.
    pub fn spots(&self) -> &[Spot] {
        &self.spots
    }

    pub fn station(&self, spot: &Spot) -> Station {
        Station::of(spot.place, self.sites[spot.site as usize].at)
    }

    /// The least that a stop at this spot adds to any route, even if the route passes its entrance.
    pub fn toll(&self, spot: &Spot) -> Cost {
        let is_an_end = |end: Station| end.place == Some(spot.place);
        let walks = match self.destination {
            _ if is_an_end(self.origin) => 0,
            Some(destination) if is_an_end(destination) => 0,
            Some(_) => 2,
            // The last stop of an open route is never left.
            None => 1,
        };
        self.query.stop_cost + walks * spot.walk
    }

    /// Exact only for the routes that the [`LabelCut`] allows.
    #[inline]
    pub fn label(&self, site: u32, direction: Direction) -> Label<'_> {
        match self.sites[site as usize].labels {
            LabelSource::Listed { entrance } => self.query.listed.label(entrance as usize, direction),
            LabelSource::Page { page, site } => self.label_in(&self.pages[page as usize], site, direction),
        }
    }

    pub fn bytes(&self) -> usize {
        let pagers = self.by_detour.bytes() + self.by_way_back.as_ref().map_or(0, Pager::bytes);
        let known = self.known.capacity() * size_of::<VertexId>();
        pagers + self.label_bytes + size_of_val(&*self.sites) + size_of_val(&*self.spots) + known
    }

    /// Takes one round.
    pub fn read_on(&mut self, reading: Reading) -> Result<(), LookupError> {
        self.read_both_ways(&[reading], &[])
    }

    /// Reads on by detour and by the way to the destination, in one round. No need may be in two readings
    /// of one kind. Reading by the way back takes a destination, and labels.
    pub fn read_both_ways(
        &mut self,
        by_detour: &[Reading],
        by_way_back: &[Reading],
    ) -> Result<(), LookupError> {
        let mut requests = Vec::new();
        for &reading in by_detour {
            requests.extend(self.by_detour.plan(reading, self.labels_below(reading)));
        }
        for &reading in by_way_back {
            let (labels_below, query, map) = (self.labels_below(reading), self.query, self.lookup.map());
            let destination = || Arc::new(query.ends.iter().skip(1).collect());
            let pager = self.by_way_back.get_or_insert_with(|| Pager::new(map, query, destination(), true));
            requests.extend(pager.plan(reading, labels_below));
        }
        for (page, request) in self.lookup.places(&requests)?.into_iter().zip(&requests) {
            self.add_page(request, page);
        }
        Ok(())
    }

    /// Reads on by detour for several, in one round.
    pub fn read_all(readers: &mut [(&mut Self, Reading)]) -> Result<(), LookupError> {
        let Some(lookup) = readers.first().map(|(nearby, _)| nearby.lookup) else { return Ok(()) };
        let (mut requests, mut askers) = (Vec::new(), Vec::new());
        for (asker, (nearby, reading)) in readers.iter().enumerate() {
            requests.extend(nearby.by_detour.plan(*reading, nearby.labels_below(*reading)));
            askers.resize(requests.len(), asker);
        }
        for ((page, request), asker) in lookup.places(&requests)?.into_iter().zip(&requests).zip(askers) {
            readers[asker].0.add_page(request, page);
        }
        Ok(())
    }

    /// The needs with no place that can be reached from the origin and can reach the destination. It
    /// looks past the query's cap on cost, since a need that is merely too dear is not unreachable.
    pub fn unreachable_needs(&mut self) -> Result<NeedSet, LookupError> {
        let mut count = 1u32;
        loop {
            let unseen = self.query.all_needs().filter(|need| self.least[need] == UNREACHABLE);
            let undecided = unseen.filter(|need| self.by_detour.horizon(need) < UNREACHABLE);
            if undecided.is_empty() {
                return Ok(unseen);
            }
            self.read_on(Reading { needs: undecided, count, below: UNREACHABLE })?;
            count = count.saturating_mul(8);
        }
    }

    fn labels_below(&self, reading: Reading) -> Option<Cost> {
        match self.cut {
            LabelCut::NoLabels => None,
            LabelCut::ToReading => Some(reading.below),
            LabelCut::To(cost) => Some(cost.max(reading.below)),
        }
    }

    #[inline]
    fn label_in<'page>(&self, labels: &'page Labels, site: u32, direction: Direction) -> Label<'page> {
        labels.get(if self.is_symmetric() { site as usize } else { 2 * site as usize + direction as usize })
    }

    fn add_listed(&mut self, ends: &Labels) {
        let Query { atlas, listed, .. } = self.query;
        for (number, entrance) in listed.entrances.iter().enumerate() {
            let there = labels::distance(ends.get(0), listed.label(number, Direction::In));
            let onward = |destination: Station| {
                let by_hubs = labels::distance(listed.label(number, Direction::Out), ends.get(1));
                atlas.road(entrance.at, destination.at, by_hubs)
            };
            let site = Site {
                at: entrance.at,
                from_origin: atlas.road(self.origin.at, entrance.at, there),
                to_destination: self.destination.map_or(0, onward),
                labels: LabelSource::Listed { entrance: number as u32 },
            };
            self.add_site(site, [(entrance.place, entrance.needs)].into_iter());
        }
    }

    fn add_page(&mut self, (shard, request): &(ShardId, PlaceQuery), page: PlacePage) {
        let pager = self.by_way_back.as_mut().filter(|_| request.is_backward).unwrap_or(&mut self.by_detour);
        pager.advance(*shard, &request.cursors, &page.horizons);

        self.known.reserve(page.sites.len());
        self.sites.reserve(page.sites.len());
        self.spots.reserve(page.places.len());
        let query = self.query;
        for offers in page.places.chunk_by(|a, b| a.site == b.site) {
            let number = offers[0].site;
            let sent = page.sites[number as usize];
            // A site that serves several needs may come again for another of them.
            if !self.known.insert(sent.vertex) {
                continue;
            }
            let from_origin = if request.is_backward {
                labels::distance(query.ends.get(0), self.label_in(&page.labels, number, Direction::In))
            } else {
                sent.from_origin
            };
            let site = Site {
                at: Waypoint::Vertex(sent.vertex),
                from_origin,
                to_destination: sent.to_destination,
                labels: LabelSource::Page { page: self.pages.len() as u32, site: number },
            };
            let unlisted = offers.iter().filter(|offer| !query.listed.has(offer.place));
            self.add_site(
                site,
                unlisted.map(|offer| (offer.place, query.served_by(offer.place, offer.needs))),
            );
        }
        self.label_bytes += page.labels.bytes();
        self.pages.push(page.labels);
    }

    /// Keeps the site if a route can pass it and some place there serves a need.
    #[inline]
    fn add_site(&mut self, site: Site, offers: impl Iterator<Item = (PlaceId, NeedSet)>) {
        let (atlas, earlier_spots) = (&self.query.atlas, self.spots.len());
        for (place, needs) in offers.filter(|(_, needs)| !needs.is_empty()) {
            let station = Station::of(place, site.at);
            let onward = |destination| atlas.leg(station, destination, site.to_destination);
            let spot = Spot {
                place,
                needs,
                site: self.sites.len() as u32,
                walk: atlas.walk(station),
                from_origin: atlas.leg(self.origin, station, site.from_origin) + self.query.stop_cost,
                to_destination: self.destination.map_or(0, onward),
            };
            if spot.detour() < UNREACHABLE {
                for need in needs.iter() {
                    self.least[need] = self.least[need].min(spot.detour());
                }
                self.spots.push(spot);
            }
        }
        if self.spots.len() > earlier_spots {
            self.sites.push(site);
        }
    }
}
