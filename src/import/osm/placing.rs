//! Attaches the map's places, and the user's own, to the finished roads.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::entrances::{Entrances, Finder, Footprint};
use super::graph::SCALE;
use super::turns::Lanes;
use crate::import::attach::{self, Site};
use crate::import::places::{Entry, TOO_FAR};
use crate::import::{ImportError, Summary};
use crate::network::snap::{Setting, Snapped, Snapper};
use crate::network::{Network, Place};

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
        // This is where a build needs the most memory, so an outline goes as soon as it has served.
        footprint.area = None;
        place.point = only_door.or(place.point);
        let mut sites = Vec::with_capacity(spots.len());
        sites.extend(spots.iter().filter_map(site));
        sites
    };
    let sites: Vec<_> = mapped.par_iter_mut().map(find_sites).collect();
    drop(finder);
    summary.leave_out_many("places", TOO_FAR, sites.iter().filter(|sites| sites.is_empty()).count());
    network.places.reserve_exact(mapped.len() + own.len());
    let sited = mapped.into_iter().map(|(place, _)| place).zip(sites).filter(|(_, sites)| !sites.is_empty());
    attach::join(network, sited.chain(own), SCALE, summary);
    Ok(())
}
