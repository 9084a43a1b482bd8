//! Gathers what matters from an extract, in three passes: relations name ways, and ways name nodes.
//! Nothing else is kept, so memory follows the roads and places, not the file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::amenities::{Amenity, Object};
use super::element::{Element, Kind, Node, NodeId, Relation, Way, WayId};
use super::entrances::Door;
use super::nodes::Nodes;
use super::profile::Profile;
use super::restrictions::Restriction;
use super::roads::Road;
use super::scenery::Sketches;
use super::source::Source;
use super::squares::Square;
use super::travel::{Passage, Travel};
use crate::import::tagging::{self, DoorKind, Tags};
use crate::import::{ImportError, Summary};

/// After [`Objects::read`], each list is in order of id and without repeats.
#[derive(Default)]
pub struct Objects {
    pub roads: Vec<Road>,
    pub restrictions: Vec<Restriction>,
    pub amenities: Vec<Amenity>,
    /// In order of their ways.
    pub squares: Vec<Square>,
    /// The nodes of the ways that outline amenities and squares.
    pub outlines: FxHashMap<WayId, Vec<NodeId>>,
    /// The nodes of roads that are not passed freely.
    pub passages: FxHashMap<NodeId, Passage>,
    /// The nodes of roads and outlines that let visitors in.
    pub doors: FxHashMap<NodeId, Door>,
    pub sketches: Sketches,
    pub summary: Summary,
}

impl Objects {
    pub fn read(
        source: &mut Source,
        profile: &Profile,
        with_amenities: bool,
    ) -> Result<(Self, Nodes), ImportError> {
        let (mut all, reader) = (Self::default(), Reader { profile, with_amenities });
        let read_relation = |element: Element, found: &mut Self| {
            if let Element::Relation(relation) = element {
                found.sketches.add_relation(&relation);
                reader.relation(&relation, found);
            }
        };
        source.scan(Kind::Relations, read_relation, |found| all.absorb(found))?;

        let around_amenities = all.amenities.iter().flat_map(|amenity| amenity.object.ways()).copied();
        let members = around_amenities
            .chain(all.squares.iter().flat_map(Square::ways))
            .chain(all.sketches.ways())
            .collect();
        let read_way = |element: Element, found: &mut Self| {
            if let Element::Way(way) = element {
                found.sketches.add_way(&way);
                reader.way(way, &members, found);
            }
        };
        source.scan(Kind::Ways, read_way, |found| all.absorb(found))?;

        let lists = all.roads.iter().map(|road| &road.nodes).chain(all.outlines.values());
        let nodes = Nodes::new(lists.flatten().copied().chain(all.sketches.nodes()));
        let mut points = vec![None; nodes.count()];
        let read_node = |element: Element, (found, located): &mut (Self, Vec<_>)| {
            if let Element::Node(node) = element {
                let index = nodes.index(node.id);
                located.extend(index.map(|index| (index, node.point)));
                found.sketches.add_node(&node);
                reader.node(&node, index.is_some(), found);
            }
        };
        source.scan(Kind::Nodes, read_node, |(found, located)| {
            all.absorb(found);
            located.into_iter().for_each(|(index, point)| points[index] = Some(point));
        })?;

        // Extracts that were joined have some objects twice.
        all.roads.sort_by_key(|road| road.id);
        all.roads.dedup_by_key(|road| road.id);
        all.restrictions.sort_by_key(|restriction| restriction.id);
        all.restrictions.dedup_by_key(|restriction| restriction.id);
        all.amenities.sort_by_key(|amenity| amenity.object.key());
        all.amenities.dedup_by_key(|amenity| amenity.object.key());
        all.squares.sort_by(|a, b| a.ways().cmp(b.ways()));
        all.squares.dedup_by(|a, b| a.ways().eq(b.ways()));
        Ok((all, nodes.with_points(points)))
    }

    fn absorb(&mut self, other: Self) {
        self.roads.extend(other.roads);
        self.restrictions.extend(other.restrictions);
        self.amenities.extend(other.amenities);
        self.outlines.extend(other.outlines);
        self.passages.extend(other.passages);
        self.squares.extend(other.squares);
        self.doors.extend(other.doors);
        self.sketches.absorb(other.sketches);
        self.summary.absorb(other.summary);
    }
}

/// Reads one object at a time, on any thread.
struct Reader<'a> {
    profile: &'a Profile,
    with_amenities: bool,
}

impl Reader<'_> {
    fn relation(&self, relation: &Relation, found: &mut Objects) {
        match Restriction::read(relation, self.profile) {
            Some(Ok(restriction)) => found.restrictions.push(restriction),
            Some(Err(reason)) => found.summary.leave_out("turn restrictions", reason),
            None if relation.tags.get("type") == Some("multipolygon") => {
                let outer = relation.members(Kind::Ways, &["outer", ""]);
                if let Some(Ok(travel @ Travel { is_square: true, .. })) = self.profile.travel(&relation.tags)
                {
                    let inner = relation.members(Kind::Ways, &["inner"]);
                    found.squares.push(Square { outer: outer.clone(), inner, travel });
                }
                self.amenity(&relation.tags, Object::Relation(relation.id, outer), found);
            }
            None => {}
        }
    }

    /// `members` are the ways that relations need.
    fn way(&self, Way { id, nodes, tags }: Way, members: &FxHashSet<WayId>, found: &mut Objects) {
        let travel = self.profile.travel(&tags);
        let square = travel.and_then(Result::ok).filter(|travel| travel.is_square);
        found.squares.extend(square.map(|travel| Square { outer: vec![id], inner: Vec::new(), travel }));
        if self.amenity(&tags, Object::Way(id), found) || square.is_some() || members.contains(&id) {
            found.outlines.insert(id, nodes.clone());
        }
        match travel {
            Some(Ok(travel)) => found.roads.push(Road { id: Some(id), nodes, travel }),
            Some(Err(reason)) => found.summary.leave_out("ways", reason),
            None => {}
        }
    }

    fn node(&self, Node { id, point, tags }: &Node, is_on_a_way: bool, found: &mut Objects) {
        if tags.is_empty() {
            return;
        }
        if is_on_a_way {
            let passage = Some(self.profile.passage(tags)).filter(|passage| *passage != Passage::default());
            found.passages.extend(passage.map(|passage| (*id, passage)));
            let door = |kind| Door { point: *point, kind, setting: tagging::setting(tags) };
            found.doors.extend(DoorKind::of(tags).map(|kind| (*id, door(kind))));
        }
        self.amenity(tags, Object::Node(*id, *point), found);
    }

    /// Whether the object is one, and was added.
    fn amenity(&self, tags: &Tags, object: Object, found: &mut Objects) -> bool {
        match self.with_amenities.then(|| Amenity::read(object, tags)).flatten() {
            Some(Ok(amenity)) => {
                found.amenities.push(amenity);
                return true;
            }
            Some(Err(reason)) => found.summary.leave_out("places", reason),
            None => {}
        }
        false
    }
}
