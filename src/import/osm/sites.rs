//! Gives each amenity a point, and makes one place of what is mapped twice.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::amenities::{Amenity, Site};
use super::element::{NodeId, WayId};
use super::nodes::Nodes;
use crate::import::Summary;
use crate::import::geometry::middle_of;
use crate::import::tagging::enrich;
use crate::network::{Place, Point};

pub fn locate(
    mut amenities: Vec<Amenity>,
    outlines: &FxHashMap<WayId, Vec<NodeId>>,
    nodes: &Nodes,
    summary: &mut Summary,
) -> Vec<Place> {
    let rings = |site: &Site| -> Vec<Vec<Point>> {
        let ways = site.ways().iter().filter_map(|way| outlines.get(way));
        ways.map(|way| way.iter().filter_map(|&node| Some(nodes.get(node)?.1)).collect()).collect()
    };
    amenities.retain_mut(|Amenity { site, place }| {
        place.point = match site {
            Site::Node(_, point) => Some(*point),
            _ => middle_of(&rings(site).concat()),
        };
        if place.point.is_none() {
            summary.leave_out("places", "outside the extract");
        }
        place.point.is_some()
    });

    let mut is_repeat = vec![false; amenities.len()];
    for (kept, repeat) in repeats(&amenities, rings) {
        if !is_repeat[kept] && !is_repeat[repeat] {
            let Place { name, keywords, attributes, .. } = take(&mut amenities[repeat].place);
            let place = &mut amenities[kept].place;
            enrich(place, keywords, attributes);
            if place.name.is_empty() {
                place.name = name;
            }
            is_repeat[repeat] = true;
            summary.leave_out("places", "mapped twice, and merged");
        }
    }
    amenities
        .into_iter()
        .zip(is_repeat)
        .filter(|(_, is_repeat)| !is_repeat)
        .map(|(amenity, _)| amenity.place)
        .collect()
}

/// Pairs of the amenity to keep and its double: a multipolygon and its outer way, then a node and the
/// area around it. They are of one kind, and their names do not differ.
fn repeats(amenities: &[Amenity], rings: impl Fn(&Site) -> Vec<Vec<Point>>) -> Vec<(usize, usize)> {
    let are_alike = |a: usize, b: usize| {
        let (a, b) = (&amenities[a].place, &amenities[b].place);
        a.keywords[0] == b.keywords[0]
            && (a.name.is_empty() || b.name.is_empty() || a.name.to_lowercase() == b.name.to_lowercase())
    };
    let (mut pairs, mut nodes_by_kind) = (Vec::new(), FxHashMap::<&str, Vec<(Point, usize)>>::default());
    for (index, Amenity { site, place }) in amenities.iter().enumerate() {
        match site {
            Site::Node(_, point) => {
                nodes_by_kind.entry(&place.keywords[0]).or_default().push((*point, index))
            }
            Site::Relation(_, outer) => {
                let find = |&way: &WayId| {
                    amenities.binary_search_by_key(&Site::Way(way).key(), |other| other.site.key()).ok()
                };
                pairs.extend(
                    outer
                        .iter()
                        .filter_map(find)
                        .filter(|&way| are_alike(index, way))
                        .map(|way| (index, way)),
                );
            }
            Site::Way(_) => {}
        }
    }
    nodes_by_kind.values_mut().for_each(|nodes| nodes.sort_by_key(|(point, _)| point.lat_e7));
    for (index, Amenity { site, place }) in amenities.iter().enumerate() {
        let Some(nodes) = nodes_by_kind.get(place.keywords[0].as_str()) else { continue };
        let rings = rings(site);
        let latitudes = || rings.iter().flatten().map(|point| point.lat_e7);
        let Some((south, north)) = latitudes().min().zip(latitudes().max()) else { continue };
        let from_south = &nodes[nodes.partition_point(|(point, _)| point.lat_e7 < south)..];
        let mut candidates = from_south.iter().take_while(|(point, _)| point.lat_e7 <= north);
        let inside = candidates.find(|&&(point, node)| encloses(&rings, point) && are_alike(node, index));
        pairs.extend(inside.map(|&(_, node)| (node, index)));
    }
    pairs
}

/// Whether the point is on the outline, or the outline is crossed an odd number of times on each side of
/// it. That needs no ways joined into rings, and a line that is not closed encloses nothing.
fn encloses(ways: &[Vec<Point>], point: Point) -> bool {
    let mut is_odd = [false; 2];
    for pair in ways.iter().flat_map(|way| way.windows(2)) {
        let (a, b) = (pair[0], pair[1]);
        if a == point {
            return true;
        }
        if (a.lat_e7 > point.lat_e7) != (b.lat_e7 > point.lat_e7) {
            let crossing = a.lon() + (b.lon() - a.lon()) * (point.lat() - a.lat()) / (b.lat() - a.lat());
            is_odd[usize::from(crossing > point.lon())] ^= true;
        }
    }
    is_odd == [true; 2]
}
