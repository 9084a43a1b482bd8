//! Seeded queries with a destination of their own, for an index that has coordinates.

use anyhow::{Result, ensure};
use korsp::api::{FindRoutesRequest, Location, Need};
use korsp::internals::catalog::Catalog;
use korsp::internals::index::Index;
use korsp::internals::network::{PlaceId, Point};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const NEEDS: usize = 3;
/// The ends are chosen among about this many places.
const SAMPLE: usize = 200_000;
/// How far apart the ends of a trip in a town may be.
const TOWN_METERS: f64 = 4_000.0;

/// Each asks for the ten best routes for three needs. A need is the keyword of a random place, so that
/// common keywords are asked for more often.
pub struct Trips {
    pub in_a_town: Vec<FindRoutesRequest>,
    /// From the westernmost twentieth of the places to the easternmost.
    pub across: Vec<FindRoutesRequest>,
}

impl Trips {
    pub fn new(index: &Index, count: usize) -> Result<Self> {
        let (catalog, place_count) = (Catalog::open(index)?, index.manifest.contents.place_count);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let places =
            (0..place_count).map(PlaceId::at).filter(|_| random.random_range(0..place_count) < SAMPLE);
        let mut places: Vec<_> = places.filter_map(|place| Some((place, catalog.point(place)?))).collect();
        ensure!(places.len() >= 100, "trips need at least 100 places with coordinates");
        places.sort_by_key(|(_, point)| point.lon_e7);
        let mut draw = Draw { catalog, places: &places, random };

        let in_a_town = |_| {
            let origin = draw.point(&places);
            let near = places.iter().filter(|(_, point)| point.meters_to(origin) < TOWN_METERS);
            let destination = draw.point(&near.copied().collect::<Vec<_>>());
            draw.trip(origin, destination)
        };
        let in_a_town = (0..count).map(in_a_town).collect();
        let margin = places.len() / 20;
        let across = |_| {
            let (origin, destination) =
                (draw.point(&places[..margin]), draw.point(&places[places.len() - margin..]));
            draw.trip(origin, destination)
        };
        Ok(Self { in_a_town, across: (0..count).map(across).collect() })
    }

    pub fn across_with_geometry(&self) -> Vec<FindRoutesRequest> {
        self.across.iter().map(|trip| FindRoutesRequest { include_geometry: true, ..trip.clone() }).collect()
    }
}

struct Draw<'a> {
    catalog: Catalog,
    places: &'a [(PlaceId, Point)],
    random: Xoshiro256PlusPlus,
}

impl Draw<'_> {
    fn point(&mut self, among: &[(PlaceId, Point)]) -> Point {
        among.choose(&mut self.random).expect("there is a place to choose").1
    }

    fn trip(&mut self, origin: Point, destination: Point) -> FindRoutesRequest {
        let mut keywords = Vec::new();
        for &(place, _) in self.places.sample(&mut self.random, 100) {
            let keyword = self.catalog.keywords(place).choose(&mut self.random);
            keywords.extend(keyword.filter(|&keyword| keywords.len() < NEEDS && !keywords.contains(keyword)));
        }
        let [origin, destination] =
            [origin, destination].map(|end| Some(Location::point(end.lat(), end.lon())));
        let needs =
            keywords.into_iter().map(|keyword| Need::any_of([self.catalog.spelling(keyword)])).collect();
        FindRoutesRequest { origin, destination, needs, k: 10, ..Default::default() }
    }
}
