//! Collects an extract's scenery and addresses, in the same three passes as its roads.

mod kinds;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use super::element::{Kind, Node, NodeId, Relation, Way, WayId};
use super::nodes::Nodes;
use crate::import::geometry::middle_of;
use crate::import::tagging::{Tags, parts};
use crate::network::{Address, Feature, FeatureKind, Point, Scenery, Shape};

/// Scenery whose ways and nodes are as yet only ids.
#[derive(Default)]
pub struct Sketches {
    features: Vec<Sketch<FeatureKind>>,
    /// Named by their street, with their number or numbers.
    houses: Vec<Sketch<Box<str>>>,
}

struct Sketch<What> {
    id: i64,
    what: What,
    name: Box<str>,
    course: Course,
}

enum Course {
    Spot(Point),
    Nodes(Box<[NodeId]>),
    Ways(Box<[WayId]>),
}

impl Sketches {
    pub fn add_relation(&mut self, relation: &Relation) {
        let Relation { id, tags, .. } = relation;
        if tags.get("type") == Some("multipolygon") {
            let ways = |roles| Course::Ways(relation.members(Kind::Ways, roles).into());
            let kind = kinds::of_way(tags, true).filter(|kind| kind.shape() == Shape::Area);
            self.add_feature(*id, tags, kind, || ways(&["outer", "inner", ""]));
            self.add_house(*id, tags, || ways(&["outer", ""]));
        }
    }

    pub fn add_way(&mut self, Way { id, nodes, tags }: &Way) {
        let is_closed = nodes.first() == nodes.last();
        let kind = kinds::of_way(tags, false).filter(|kind| is_closed || kind.shape() == Shape::Line);
        self.add_feature(*id, tags, kind, || Course::Nodes(nodes[..].into()));
        // Two opposite corners tell where a house is, and the others need not be looked up.
        let corners = [0, nodes.len() / 2].into_iter().filter_map(|corner| nodes.get(corner).copied());
        self.add_house(*id, tags, || Course::Nodes(corners.collect()));
    }

    pub fn add_node(&mut self, Node { id, point, tags }: &Node) {
        self.add_feature(*id, tags, kinds::of_node(tags), || Course::Spot(*point));
        self.add_house(*id, tags, || Course::Spot(*point));
    }

    pub fn absorb(&mut self, other: Self) {
        self.features.extend(other.features);
        self.houses.extend(other.houses);
    }

    /// The members of relations, whose nodes [`Self::locate`] will need.
    pub fn ways(&self) -> impl Iterator<Item = WayId> {
        self.courses()
            .flat_map(|course| if let Course::Ways(ways) = course { &ways[..] } else { &[] })
            .copied()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.courses()
            .flat_map(|course| if let Course::Nodes(nodes) = course { &nodes[..] } else { &[] })
            .copied()
    }

    pub fn locate(self, members: &FxHashMap<WayId, Vec<NodeId>>, nodes: &Nodes) -> Scenery {
        let point = |node: &NodeId| nodes.get(*node).map(|(_, point)| point);
        let line = |ids: &[NodeId]| Vec::from_iter(ids.iter().filter_map(point));
        let lines = |course: Course, shape: Shape| match course {
            Course::Spot(point) => vec![vec![point]],
            // Where an extract has clipped a line, it has a gap. An outline goes straight on.
            Course::Nodes(ids) if shape == Shape::Line => {
                ids.split(|id| point(id).is_none()).map(line).collect()
            }
            Course::Nodes(ids) => vec![line(&ids)],
            Course::Ways(ways) => ways.iter().filter_map(|way| Some(line(members.get(way)?))).collect(),
        };
        let mut scenery = Scenery {
            features: Vec::with_capacity(self.features.len()),
            // Some houses have several numbers, and growing would copy the whole list.
            addresses: Vec::with_capacity(self.houses.len() * 3 / 2),
        };
        for Sketch { what: kind, name, course, .. } in in_order(self.features) {
            let mut lines = lines(course, kind.shape());
            lines.retain(|line| !line.is_empty());
            lines.iter_mut().for_each(Vec::shrink_to_fit);
            scenery.features.push(Feature { kind, name: name.into(), lines });
        }
        for Sketch { what: numbers, name: street, course, .. } in in_order(self.houses) {
            let Some(point) = middle_of(&lines(course, Shape::Area).concat()) else { continue };
            let address = |number: &str| Address { street: street.clone(), number: number.into(), point };
            scenery.addresses.extend(numbers.split(',').flat_map(parts).map(address));
        }
        scenery
    }

    fn add_feature(
        &mut self,
        id: i64,
        tags: &Tags,
        kind: Option<FeatureKind>,
        course: impl FnOnce() -> Course,
    ) {
        if let Some(what) = kind {
            let name = tags.get("name").unwrap_or_default().into();
            self.features.push(Sketch { id, what, name, course: course() });
        }
    }

    fn add_house(&mut self, id: i64, tags: &Tags, course: impl FnOnce() -> Course) {
        if let Some(number) = tags.get("addr:housenumber")
            && let Some(street) = tags.get("addr:street").or_else(|| tags.get("addr:place"))
        {
            self.houses.push(Sketch { id, what: number.into(), name: street.into(), course: course() });
        }
    }

    fn courses(&self) -> impl Iterator<Item = &Course> {
        self.features.iter().map(|it| &it.course).chain(self.houses.iter().map(|it| &it.course))
    }
}

/// By type and id, and without the repeats of extracts that were joined, so that the order of a file does
/// not change the index.
fn in_order<What>(mut sketches: Vec<Sketch<What>>) -> Vec<Sketch<What>> {
    let key = |sketch: &Sketch<What>| match sketch.course {
        Course::Spot(_) => (Kind::Nodes as u8, sketch.id),
        Course::Nodes(_) => (Kind::Ways as u8, sketch.id),
        Course::Ways(_) => (Kind::Relations as u8, sketch.id),
    };
    sketches.sort_unstable_by_key(key);
    sketches.dedup_by_key(|sketch| key(sketch));
    sketches
}
