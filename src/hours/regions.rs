//! Finds each place's time zone and country.

use std::sync::LazyLock;

use jiff::tz::TimeZone;
use opening_hours::localization::{Coordinates, Country};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tzf_rs::EmbeddedFinder;

use super::clock::time_zone;
use super::options::Options;
use crate::network::{Network, Place, Point};

static ZONES: LazyLock<EmbeddedFinder> = LazyLock::new(EmbeddedFinder::new);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Region<'a> {
    pub zone: &'a str,
    /// `None` also for a country whose holidays are not known.
    pub country: Option<Country>,
}

pub struct Regions<'a> {
    /// That of most places, and of those that have no position.
    pub main: Region<'a>,
    pub of_place: Vec<Region<'a>>,
}

pub fn position(network: &Network, place: &Place) -> Option<Point> {
    place.point.or_else(|| network.points.get(place.vertex.index()).copied())
}

/// `None` if there are neither coordinates nor a given zone.
pub fn locate<'a>(network: &Network, options: &'a Options) -> Option<Regions<'a>> {
    let given_zone = options.time_zone.as_ref().and_then(TimeZone::iana_name);
    let region_at = |point: Point| {
        let zone = given_zone.unwrap_or_else(|| ZONES.get_tz_name(point.lon(), point.lat()));
        let found = || Country::try_from_coords(Coordinates::new(point.lat(), point.lon())?);
        Region { zone, country: options.country.or_else(found) }
    };
    let found: Vec<_> =
        network.places.par_iter().map(|place| position(network, place).map(region_at)).collect();

    let mut counts = FxHashMap::<Region, usize>::default();
    for &region in found.iter().flatten() {
        *counts.entry(region).or_default() += 1;
    }
    // The map of zones and the rules of zones are released apart, so one may name a zone that the other lacks.
    counts.retain(|region, _| time_zone(region.zone).is_some());
    let mut by_zone = FxHashMap::<&str, usize>::default();
    for (region, count) in &counts {
        *by_zone.entry(region.zone).or_default() += count;
    }
    let commonest =
        counts.keys().copied().max_by_key(|region| (by_zone[region.zone], counts[region], *region));
    let of_roads = || {
        network
            .points
            .first()
            .map(|&point| region_at(point))
            .filter(|region| time_zone(region.zone).is_some())
    };
    let given = given_zone.map(|zone| Region { zone, country: options.country });
    let main = commonest.or_else(of_roads).or(given)?;

    let of_place =
        found.iter().map(|region| region.filter(|region| counts.contains_key(region)).unwrap_or(main));
    Some(Regions { main, of_place: of_place.collect() })
}
