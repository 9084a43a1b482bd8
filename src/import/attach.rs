//! Finds where the user's own places meet the network.

use rayon::prelude::*;

use super::cuts::{Cutter, Site};
use super::error::quoted;
use super::places::{Entry, TOO_FAR};
use super::{ImportError, Summary};
use crate::network::snap::Snapper;
use crate::network::{CostScale, Edge, Network, Place, Point};

pub fn to_edge_list(
    network: &mut Network,
    entries: Vec<Entry>,
    max_meters: f64,
    summary: &mut Summary,
) -> Result<(), ImportError> {
    let Some(loose) = entries.iter().find(|entry| !entry.has_vertex) else {
        summary.keep("places", entries.len());
        network.places.extend(entries.into_iter().map(|entry| entry.place));
        return Ok(());
    };
    if network.points.is_empty() {
        let problem = "the place has coordinates and the network has none; pass --nodes with lat and lon, or give the place a vertex";
        return Err(loose.origin.error(problem));
    }
    let snapper = Snapper::new(network);
    let ends = |edge: usize| {
        let Edge { from, to, .. } = network.edges[edge];
        (from.min(to), from.max(to))
    };
    let find_site = |point| {
        let spot = snapper.snap(point, max_meters)?;
        // Both directions of a street are cut, but no other edge that happens to run along it.
        let street = ends(spot.on.first()?.0);
        Site::new(&spot, spot.on.iter().copied().filter(|&(edge, _)| ends(edge) == street).collect())
    };
    let sited = own_sites(entries, find_site, max_meters, summary)?;
    let mut cutter = Cutter::new(network, scale_for_cuts(&network.edges));
    let places = cutter.enter_all(sited);
    cutter.finish().apply(network);
    summary.keep("places", places.len());
    network.places.extend(places);
    Ok(())
}

/// As fine as the costs themselves, or finer where they are so small that a part of one would be lost.
fn scale_for_cuts(edges: &[Edge]) -> CostScale {
    const MAX_DECIMALS: i32 = 12;
    let costs = || edges.iter().flat_map(Edge::arcs).map(|(_, _, cost)| cost);
    let largest = costs().fold(0.0, f64::max);
    let suits =
        |scale: &CostScale| scale.to_fixed(largest) >= 1000 && costs().all(|cost| scale.holds_exactly(cost));
    let mut scales = (0..MAX_DECIMALS).map(|decimals| CostScale { decimals });
    scales.find(suits).unwrap_or(CostScale { decimals: MAX_DECIMALS })
}

/// Finds the site of each of the user's places that has no vertex, and tells of those that are dropped.
pub fn own_sites(
    entries: Vec<Entry>,
    find_site: impl Fn(Point) -> Option<Site> + Sync,
    max_meters: f64,
    summary: &mut Summary,
) -> Result<Vec<(Place, Vec<Site>)>, ImportError> {
    const MAX_NOTED: usize = 5;
    /// In a file of the whole world, the odd place fits by chance when swapped, or is its publisher's slip.
    const PLACES_PER_CHANCE_FIT: usize = 100;
    let sites: Vec<_> = (entries.par_iter())
        .map(|entry| {
            if entry.has_vertex {
                Some(Vec::new())
            } else {
                entry.place.point.and_then(&find_site).map(|site| vec![site])
            }
        })
        .collect();
    let lost: Vec<&Entry> =
        entries.iter().zip(&sites).filter(|(_, site)| site.is_none()).map(|(entry, _)| entry).collect();
    let complaint = |entry: &Entry, sequel: &str| {
        let id = quoted(&entry.place.id);
        entry.origin.error(format!("place {id} is over {max_meters} m from any road, {sequel}"))
    };
    let fits_swapped = |entry: &&Entry| {
        let swapped = entry.place.point.and_then(|point| Point::from_degrees(point.lon(), point.lat()));
        swapped.and_then(&find_site).is_some()
    };
    let swapped: Vec<&Entry> = lost.iter().copied().filter(fits_swapped).collect();
    if let Some(entry) = swapped.first() {
        let finding = complaint(entry, "but fits with latitude and longitude swapped; swap them");
        if swapped.len() * PLACES_PER_CHANCE_FIT >= entries.len() - lost.len() {
            return Err(finding);
        }
        summary.notes.push(finding.to_string());
    }
    if let Some(entry) = lost.first().filter(|_| lost.len() == entries.len()) {
        let sequel = "as are all the others; check that the network covers them, or raise --max-place-meters";
        return Err(complaint(entry, sequel));
    }
    summary
        .notes
        .extend(lost.iter().take(MAX_NOTED).map(|entry| complaint(entry, "and was dropped").to_string()));
    summary.leave_out_many("places", TOO_FAR, lost.len());
    Ok(entries.into_iter().zip(sites).filter_map(|(entry, site)| Some((entry.place, site?))).collect())
}
