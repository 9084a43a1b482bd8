//! Gathers what matters from an extract, in three passes: relations name ways, and ways name nodes.
//! Nothing else is kept, so memory follows the roads and places, not the file.

use osmpbf::{Element, PrimitiveBlock, RelMemberType};
use rustc_hash::{FxHashMap, FxHashSet};

use super::amenities::{Amenity, Site};
use super::pbf::{Kind, Pbf};
use super::profile::Profile;
use super::restrictions::Restriction;
use super::tags::Tags;
use super::travel::{Passage, Travel};
use crate::import::{ImportError, Summary};
use crate::network::Point;

pub type NodeId = i64;
pub type WayId = i64;

pub struct Road {
    pub id: WayId,
    pub nodes: Vec<NodeId>,
    pub travel: Travel,
}

/// After [`Objects::read`], each list is in order of id and without repeats.
#[derive(Default)]
pub struct Objects {
    pub roads: Vec<Road>,
    pub restrictions: Vec<Restriction>,
    pub amenities: Vec<Amenity>,
    /// The nodes of the ways that outline amenities.
    pub outlines: FxHashMap<WayId, Vec<NodeId>>,
    /// The nodes of roads that are not passed freely.
    pub passages: FxHashMap<NodeId, Passage>,
    pub summary: Summary,
}

/// The nodes that roads and outlines name.
pub struct Nodes {
    /// Ascending.
    ids: Vec<NodeId>,
    /// `None` where the extract was clipped.
    points: Vec<Option<Point>>,
}

impl Nodes {
    pub fn count(&self) -> usize {
        self.ids.len()
    }

    /// A dense number for a node that the extract has, and its point.
    pub fn get(&self, id: NodeId) -> Option<(usize, Point)> {
        let index = self.ids.binary_search(&id).ok()?;
        Some((index, self.points[index]?))
    }
}

impl Objects {
    pub fn read(
        pbf: &mut Pbf,
        profile: &Profile,
        with_amenities: bool,
    ) -> Result<(Self, Nodes), ImportError> {
        let (mut all, reader) = (Self::default(), Reader { profile, with_amenities });
        pbf.scan(Kind::Relations, |block| reader.relations(block), |found| all.absorb(found))?;

        let members = all.amenities.iter().flat_map(|amenity| amenity.site.ways()).copied().collect();
        pbf.scan(Kind::Ways, |block| reader.ways(block, &members), |found| all.absorb(found))?;

        let lists = all.roads.iter().map(|road| &road.nodes).chain(all.outlines.values());
        let mut ids: Vec<NodeId> = lists.flatten().copied().collect();
        ids.sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        let mut points = vec![None; ids.len()];
        pbf.scan(
            Kind::Nodes,
            |block| reader.nodes(block, &ids),
            |(found, located)| {
                all.absorb(found);
                located.into_iter().for_each(|(index, point)| points[index] = Some(point));
            },
        )?;

        // Extracts that were joined have some objects twice.
        all.roads.sort_by_key(|road| road.id);
        all.roads.dedup_by_key(|road| road.id);
        all.restrictions.sort_by_key(|restriction| restriction.id);
        all.restrictions.dedup_by_key(|restriction| restriction.id);
        all.amenities.sort_by_key(|amenity| amenity.site.key());
        all.amenities.dedup_by_key(|amenity| amenity.site.key());
        Ok((all, Nodes { ids, points }))
    }

    fn absorb(&mut self, other: Self) {
        self.roads.extend(other.roads);
        self.restrictions.extend(other.restrictions);
        self.amenities.extend(other.amenities);
        self.outlines.extend(other.outlines);
        self.passages.extend(other.passages);
        self.summary.absorb(other.summary);
    }
}

/// Reads one block at a time, on any thread.
struct Reader<'a> {
    profile: &'a Profile,
    with_amenities: bool,
}

impl Reader<'_> {
    fn relations(&self, block: &PrimitiveBlock) -> Objects {
        let mut found = Objects::default();
        for relation in block.groups().flat_map(|group| group.relations()) {
            let tags: Tags = relation.tags().collect();
            match Restriction::read(&relation, &tags, self.profile) {
                Some(Ok(restriction)) => found.restrictions.push(restriction),
                Some(Err(reason)) => found.summary.leave_out("turn restrictions", reason),
                None if tags.get("type") == Some("multipolygon") => {
                    let ways = relation.members().filter(|member| member.member_type == RelMemberType::Way);
                    let outer = ways.filter(|member| matches!(member.role(), Ok("outer" | "")));
                    self.amenity(
                        &tags,
                        Site::Relation(relation.id(), outer.map(|member| member.member_id).collect()),
                        &mut found,
                    );
                }
                None => {}
            }
        }
        found
    }

    fn ways(&self, block: &PrimitiveBlock, members: &FxHashSet<WayId>) -> Objects {
        let mut found = Objects::default();
        for way in block.groups().flat_map(|group| group.ways()) {
            let (id, tags): (_, Tags) = (way.id(), way.tags().collect());
            match self.profile.travel(&tags) {
                Some(Ok(travel)) => found.roads.push(Road { id, nodes: way.refs().collect(), travel }),
                Some(Err(reason)) => found.summary.leave_out("ways", reason),
                None => {}
            }
            if self.amenity(&tags, Site::Way(id), &mut found) || members.contains(&id) {
                found.outlines.insert(id, way.refs().collect());
            }
        }
        found
    }

    /// Also gives the points of the `wanted` nodes, by their position in it.
    fn nodes(&self, block: &PrimitiveBlock, wanted: &[NodeId]) -> (Objects, Vec<(usize, Point)>) {
        let (mut found, mut located) = (Objects::default(), Vec::new());
        for element in block.elements() {
            let (id, point, tags): (_, _, Tags) = match element {
                Element::DenseNode(node) => {
                    (node.id(), Point::from_degrees(node.lat(), node.lon()), node.tags().collect())
                }
                Element::Node(node) => {
                    (node.id(), Point::from_degrees(node.lat(), node.lon()), node.tags().collect())
                }
                Element::Way(_) | Element::Relation(_) => continue,
            };
            let Some(point) = point else { continue };
            let index = wanted.binary_search(&id).ok();
            located.extend(index.map(|index| (index, point)));
            if !tags.is_empty() {
                let passage = index
                    .map(|_| self.profile.passage(&tags))
                    .filter(|passage| *passage != Passage::default());
                found.passages.extend(passage.map(|passage| (id, passage)));
                self.amenity(&tags, Site::Node(id, point), &mut found);
            }
        }
        (found, located)
    }

    /// Whether the object is one, and was added.
    fn amenity(&self, tags: &Tags, site: Site, found: &mut Objects) -> bool {
        match self.with_amenities.then(|| Amenity::read(tags, site)).flatten() {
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
