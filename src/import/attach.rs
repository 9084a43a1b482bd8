//! Joins places to the network. Each entrance is an ordinary vertex, made by cutting the road beside it.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::error::quoted;
use super::places::{Entry, TOO_FAR};
use super::{ImportError, Summary};
use crate::network::snap::{Line, Snapped, Snapper};
use crate::network::{CostScale, Edge, Entrance, Network, Place, Point, VertexId, walking_cost};

/// Where a place meets the network.
#[derive(Clone, Debug)]
pub struct Site {
    point: Point,
    /// From there to the door.
    meters: f64,
    /// The edges to cut, with the share of each that lies before the point. There is at least one.
    on: Vec<(usize, f64)>,
}

impl Site {
    /// `on` are some of the edges at the spot.
    pub fn new(spot: &Snapped, on: Vec<(usize, f64)>) -> Option<Self> {
        (!on.is_empty()).then_some(Self { point: spot.point, meters: spot.meters, on })
    }

    /// `None` in mid-street.
    fn junction(&self, edges: &[Edge]) -> Option<VertexId> {
        let (edge, share) = self.on[0];
        match share {
            ..=0.0 => Some(edges[edge].from),
            1.0.. => Some(edges[edge].to),
            _ => None,
        }
    }
}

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
    let scale = scale_for_cuts(&network.edges);
    join(network, sited, scale, summary);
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

/// A new vertex on an edge.
struct Cut {
    edge: usize,
    share: f64,
    vertex: VertexId,
}

/// Adds the places, each with an entrance at each of its sites. One that has none keeps its vertex.
pub fn join(
    network: &mut Network,
    sited: impl IntoIterator<Item = (Place, Vec<Site>)>,
    scale: CostScale,
    summary: &mut Summary,
) {
    let earlier_places = network.places.len();
    let (mut cuts, mut made) = (Vec::new(), FxHashMap::default());
    for (mut place, sites) in sited {
        place.entrances.reserve_exact(sites.len());
        for site in sites {
            let vertex = site.junction(&network.edges).unwrap_or_else(|| {
                *made
                    .entry((site.point, site.on[0].0))
                    .or_insert_with(|| add_vertex(network, &site, &mut cuts))
            });
            if place.entrances.iter().all(|entrance| entrance.vertex != vertex) {
                let cost = scale.to_real(scale.to_fixed(walking_cost(site.meters, &network.cost_unit)));
                place.entrances.push(Entrance { vertex, cost, meters: site.meters as f32 });
            }
        }
        place.vertex = place.entrances.first().map_or(place.vertex, |entrance| entrance.vertex);
        network.places.push(place);
    }
    summary.keep("places", network.places.len() - earlier_places);
    drop(made);
    make_cuts(network, cuts, scale);
}

fn add_vertex(network: &mut Network, site: &Site, cuts: &mut Vec<Cut>) -> VertexId {
    let vertex = VertexId::at(network.vertex_count());
    network.vertex_names.push(String::new());
    network.points.push(site.point);
    cuts.extend(site.on.iter().map(|&(edge, share)| Cut { edge, share, vertex }));
    vertex
}

/// The parts of an edge cost whole steps of `scale`, and together exactly what it did.
fn make_cuts(network: &mut Network, mut cuts: Vec<Cut>, scale: CostScale) {
    cuts.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.share.total_cmp(&b.share)));
    network.edges.reserve_exact(cuts.len());
    for cuts in cuts.chunk_by(|a, b| a.edge == b.edge) {
        let whole = cuts[0].edge;
        let mut parts = cut_up(&network.edges[whole], cuts, &network.points, scale);
        network.edges[whole] = parts.remove(0);
        network.edges.extend(parts);
        if let Some(&setting) = network.settings.get(whole) {
            network.settings.resize(network.edges.len(), setting);
        }
    }
}

fn cut_up(edge: &Edge, cuts: &[Cut], points: &[Point], scale: CostScale) -> Vec<Edge> {
    let midway = cuts.iter().map(|cut| (cut.share, cut.vertex));
    let stops: Vec<_> = [(0.0, edge.from)].into_iter().chain(midway).chain([(1.0, edge.to)]).collect();
    let steps_per_unit = 10f64.powi(scale.decimals);
    let part = |pair: &[(f64, VertexId)]| {
        let ((start, from), (end, to)) = (pair[0], pair[1]);
        let cost = |whole: f64| {
            // Rounding the running total, and not each part, keeps the errors from adding up.
            let steps_to = |share: f64| (whole * share * steps_per_unit).round();
            if whole == Edge::CLOSED { whole } else { (steps_to(end) - steps_to(start)) / steps_per_unit }
        };
        let shape = Line::of(edge, points).bends_between(start, end).into();
        Edge { from, to, forward: cost(edge.forward), backward: cost(edge.backward), shape }
    };
    stops.windows(2).map(part).collect()
}
