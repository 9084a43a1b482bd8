//! Gives each amenity its position, and makes one place of what is mapped as two.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::amenities::{Amenity, Object};
use super::element::{NodeId, WayId};
use super::entrances::{Area, Door, Footprint};
use super::nodes::Nodes;
use super::outline::Outline;
use crate::import::Summary;
use crate::import::geometry::middle_of;
use crate::import::tagging::{PartRule, enrich};
use crate::network::{Place, Point};

/// A little more than a metre of latitude, in the units of a [`Point`].
const UNITS_PER_METER: f64 = 91.0;

/// What is known of the ground around amenities.
pub struct Survey<'a> {
    pub outlines: &'a FxHashMap<WayId, Vec<NodeId>>,
    pub doors: &'a FxHashMap<NodeId, Door>,
    pub nodes: &'a Nodes,
}

/// `amenities` are in order of key. Every place that is returned has a point.
pub fn locate(amenities: Vec<Amenity>, survey: &Survey, summary: &mut Summary) -> Vec<(Place, Footprint)> {
    let (mut objects, mut sites) = (Vec::new(), Vec::with_capacity(amenities.len()));
    for Amenity { object, mut place, form, setting } in amenities {
        let ways = || object.ways().iter().filter_map(|way| survey.outlines.get(way));
        let area = (!matches!(object, Object::Node(..))).then(|| {
            let mut doors: Vec<Door> =
                ways().flatten().filter_map(|node| survey.doors.get(node)).copied().collect();
            doors.dedup_by_key(|door| door.point);
            Box::new(Area { form, outline: Outline::of(ways(), survey.nodes), doors })
        });
        place.point = match object {
            Object::Node(_, point) => Some(point),
            _ => middle_of(&Vec::from_iter(area.iter().flat_map(|area| area.outline.points()))),
        };
        if place.point.is_some() {
            objects.push(object);
            sites.push((place, Footprint { setting, area }));
        } else {
            summary.leave_out("places", "outside the extract");
        }
    }

    // A place that is merged away is left without keywords.
    for (kept, repeat) in repeats(&objects, &sites) {
        if !sites[kept].0.keywords.is_empty() && !sites[repeat].0.keywords.is_empty() {
            let (Place { name, keywords, attributes, .. }, area) =
                (take(&mut sites[repeat].0), sites[repeat].1.area.take());
            let (place, footprint) = &mut sites[kept];
            enrich(place, keywords, &attributes);
            if place.name.is_empty() {
                place.name = name;
            }
            footprint.area = footprint.area.take().or(area);
            summary.leave_out("places", "mapped twice, and merged");
        }
    }
    for rule in PartRule::all() {
        for (host, part) in parts(rule, &sites) {
            let Place { keywords, attributes, .. } = take(&mut sites[part].0);
            let renamed =
                attributes.iter().filter_map(|(key, value)| Some((rule.attributes.get(key)?, value)));
            enrich(&mut sites[host].0, keywords, &renamed.chain([(&rule.keyword, "yes")]).collect());
            summary.leave_out("places", "part of another, and merged");
        }
    }
    sites.retain(|(place, _)| !place.keywords.is_empty());
    sites
}

/// Some places by their positions in a list, from south to north.
#[derive(Default)]
struct ByLatitude(Vec<(Point, usize)>);

impl ByLatitude {
    fn new(mut places: Vec<(Point, usize)>) -> Self {
        places.sort_by_key(|(point, _)| point.lat_e7);
        Self(places)
    }

    fn between(&self, south: i32, north: i32) -> impl Iterator<Item = (Point, usize)> {
        let from_south = &self.0[self.0.partition_point(|(point, _)| point.lat_e7 < south)..];
        from_south.iter().copied().take_while(move |(point, _)| point.lat_e7 <= north)
    }
}

/// Pairs of the place to keep and its double: a multipolygon and its outer way, then a node and the
/// area around it. They are of one kind, and their names do not differ.
fn repeats(objects: &[Object], sites: &[(Place, Footprint)]) -> Vec<(usize, usize)> {
    let are_alike = |a: usize, b: usize| {
        let (a, b) = (&sites[a].0, &sites[b].0);
        // An operator stands in for a missing name, but does not contradict one.
        let is_unnamed =
            |place: &Place| place.name.is_empty() || place.attributes.get("operator") == Some(&place.name);
        a.keywords[0] == b.keywords[0]
            && (is_unnamed(a) || is_unnamed(b) || a.name.to_lowercase() == b.name.to_lowercase())
    };
    let (mut pairs, mut nodes_by_kind) = (Vec::new(), FxHashMap::<&str, Vec<_>>::default());
    for (index, (object, (place, _))) in objects.iter().zip(sites).enumerate() {
        match object {
            Object::Node(_, point) => {
                nodes_by_kind.entry(&place.keywords[0]).or_default().push((*point, index))
            }
            Object::Relation(_, outer) => {
                let find =
                    |&way: &WayId| objects.binary_search_by_key(&Object::Way(way).key(), Object::key).ok();
                let doubles = outer.iter().filter_map(find).filter(|&way| are_alike(index, way));
                pairs.extend(doubles.map(|way| (index, way)));
            }
            Object::Way(_) => {}
        }
    }
    let nodes_by_kind: FxHashMap<_, _> =
        nodes_by_kind.into_iter().map(|(kind, nodes)| (kind, ByLatitude::new(nodes))).collect();
    for (index, (place, footprint)) in sites.iter().enumerate() {
        let Some((area, nodes)) = footprint.area.as_ref().zip(nodes_by_kind.get(place.keywords[0].as_str()))
        else {
            continue;
        };
        let latitudes = || area.outline.points().map(|point| point.lat_e7);
        let Some((south, north)) = latitudes().min().zip(latitudes().max()) else { continue };
        let inside = nodes
            .between(south, north)
            .find(|&(point, node)| area.outline.holds(point) && are_alike(node, index));
        pairs.extend(inside.map(|(_, node)| (node, index)));
    }
    pairs
}

/// Pairs of a host and a part of it. A part goes to the nearest host that will have it.
fn parts(rule: &PartRule, sites: &[(Place, Footprint)]) -> Vec<(usize, usize)> {
    /// How far a host's outline may reach from its middle.
    const HOST_METERS: f64 = 100.0;
    let places =
        || sites.iter().enumerate().filter_map(|(index, (place, _))| Some((place.point?, index, place)));
    let is_host = |place: &Place| {
        place.keywords.contains(&rule.host) && place.attributes.get(&rule.keyword) != Some("no")
    };
    let hosts = ByLatitude::new(
        places().filter(|(.., place)| is_host(place)).map(|(point, index, _)| (point, index)).collect(),
    );
    let reach = ((rule.meters + HOST_METERS) * UNITS_PER_METER) as i32;
    let host_of = |point: Point, part: &Place| {
        let own_names = names(part);
        let gap = |(middle, host): (Point, usize)| {
            let (place, footprint) = &sites[host];
            let is_inside = footprint.area.as_ref().is_some_and(|area| area.outline.holds(point));
            let meters = if is_inside { 0.0 } else { point.meters_to(middle) };
            let is_namesake =
                |name: &String| own_names.iter().any(|own| own.contains(name) || name.contains(own));
            let belongs = if own_names.is_empty() {
                meters <= rule.unnamed_meters
            } else {
                meters <= rule.meters && names(place).iter().any(is_namesake)
            };
            belongs.then_some((host, meters))
        };
        let near = hosts.between(point.lat_e7 - reach, point.lat_e7 + reach);
        near.filter_map(gap).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(host, _)| host)
    };
    let is_part =
        |place: &Place| place.keywords.first() == Some(&rule.keyword) && !place.keywords.contains(&rule.host);
    places()
        .filter(|(.., place)| is_part(place))
        .filter_map(|(point, index, part)| Some((host_of(point, part)?, index)))
        .collect()
}

/// What a place goes by, in lower case.
fn names(place: &Place) -> Vec<String> {
    let all = [Some(place.name.as_str()), place.attributes.get("brand"), place.attributes.get("operator")];
    all.into_iter().flatten().filter(|name| !name.is_empty()).map(str::to_lowercase).collect()
}
