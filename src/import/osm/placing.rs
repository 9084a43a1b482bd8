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

    let with_sites = |(place, footprint): (Place, Footprint)| {
        let found = place.point.map(|middle| finder.find(middle, &footprint));
        let Entrances { spots, only_door } = found.unwrap_or_default();
        (Place { point: only_door.or(place.point), ..place }, Vec::from_iter(spots.iter().filter_map(site)))
    };
    let mut sited: Vec<_> = mapped.into_par_iter().map(with_sites).collect();
    drop(finder);
    sited.extract_if(.., |(_, sites)| sites.is_empty()).for_each(|_| summary.leave_out("places", TOO_FAR));
    sited.extend(own);
    attach::join(network, sited, SCALE, summary);
    Ok(())
}
