//! Attaches the map's places, and the user's own, to the finished roads.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::entrances::{Entrances, Finder, Footprint};
use super::graph::SCALE;
use super::turns::Lanes;
use crate::import::attach;
use crate::import::cuts::{Cutter, Site};
use crate::import::places::{Entry, TOO_FAR};
use crate::import::{ImportError, Summary};
use crate::network::snap::{Setting, Snapped, Snapper};
use crate::network::{Network, Place};

/// A country's sites would take more memory than its places, so only those of so many are held at once.
const PLACES_AT_ONCE: usize = 16_384;

pub fn add_places(
    network: &mut Network,
    lanes: &Lanes,
    mut mapped: Vec<(Place, Footprint)>,
    own: Vec<Entry>,
    max_meters: f64,
    summary: &mut Summary,
) -> Result<(), ImportError> {
    let finder = Finder { network, snapper: Snapper::new(network), max_meters };
    let site = |spot: &Snapped| Site::new(spot, lanes.for_place(spot));
    let own =
        attach::own_sites(own, |point| site(&finder.snap(point, Setting::default())?), max_meters, summary)?;
    let own_ids: FxHashSet<&str> = own.iter().map(|(place, _)| place.id.as_str()).collect();
    mapped
        .extract_if(.., |(place, _)| own_ids.contains(place.id.as_str()))
        .for_each(|_| summary.leave_out("places", "replaced by your own of the same id"));

    let find_sites = |(place, footprint): &mut (Place, Footprint)| {
        let found = place.point.map(|middle| finder.find(middle, footprint));
        let Entrances { spots, only_door } = found.unwrap_or_default();
        footprint.area = None;
        place.point = only_door.or(place.point);
        Vec::from_iter(spots.iter().filter_map(site))
    };
    let mut cutter = Cutter::new(network, SCALE);
    for some in mapped.chunks_mut(PLACES_AT_ONCE) {
        let sites: Vec<_> = some.par_iter_mut().map(find_sites).collect();
        some.iter_mut().zip(sites).for_each(|((place, _), sites)| cutter.enter(place, &sites));
    }
    let too_far = mapped.extract_if(.., |(place, _)| place.entrances.is_empty()).count();
    summary.leave_out_many("places", TOO_FAR, too_far);
    let mut places: Vec<_> = mapped.into_iter().map(|(place, _)| place).collect();
    places.extend(cutter.enter_all(own));

    drop(finder);
    cutter.finish().apply(network);
    summary.keep("places", places.len());
    network.places = places;
    Ok(())
}
