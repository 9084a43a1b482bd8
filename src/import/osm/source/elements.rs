//! The objects of one block.

use std::borrow::Cow;

use super::messages::{self, Block, DenseNodes, sums};
use crate::import::osm::element::{Element, Kind, Member, Node, Relation, Way};
use crate::import::tagging::Tags;
use crate::network::Point;

pub const KINDS: [Kind; 3] = [Kind::Nodes, Kind::Ways, Kind::Relations];

/// Its methods give `None` if the block contradicts itself.
pub struct Elements<'a> {
    block: &'a Block,
    strings: Vec<Cow<'a, str>>,
    /// The positions of the objects to pass over, ascending.
    hidden: &'a [u32],
}

/// Counts the objects of a block, to tell the hidden ones.
struct Cursor<'a> {
    position: u32,
    hidden: &'a [u32],
}

impl Cursor<'_> {
    fn next_is_shown(&mut self) -> bool {
        let is_hidden = self.hidden.first() == Some(&self.position);
        self.hidden = &self.hidden[usize::from(is_hidden)..];
        self.position += 1;
        !is_hidden
    }
}

impl<'a> Elements<'a> {
    pub fn new(block: &'a Block, hidden: &'a [u32]) -> Self {
        let strings = block.table.strings.iter().map(|bytes| String::from_utf8_lossy(bytes)).collect();
        Self { block, strings, hidden }
    }

    pub fn for_each(&self, kind: Kind, visit: &mut dyn FnMut(Element)) -> Option<()> {
        let mut cursor = Cursor { position: 0, hidden: self.hidden };
        for group in &self.block.groups {
            match kind {
                Kind::Nodes => {
                    group.dense.iter().try_for_each(|dense| self.dense_nodes(dense, &mut cursor, visit))?;
                    for node in group.nodes.iter().filter(|_| cursor.next_is_shown()) {
                        self.node(node.id, node.lat, node.lon, self.tags(&node.keys, &node.values)?, visit);
                    }
                }
                Kind::Ways => {
                    for way in group.ways.iter().filter(|_| cursor.next_is_shown()) {
                        let (nodes, tags) =
                            (sums(&way.node_steps).collect(), self.tags(&way.keys, &way.values)?);
                        visit(Element::Way(Way { id: way.id, nodes, tags }));
                    }
                }
                Kind::Relations => {
                    for relation in group.relations.iter().filter(|_| cursor.next_is_shown()) {
                        visit(Element::Relation(self.relation(relation)?));
                    }
                }
            }
        }
        Some(())
    }

    /// The points that ways carry, as nodes without tags.
    pub fn for_each_location(&self, visit: &mut dyn FnMut(Element)) -> Option<()> {
        let mut cursor = Cursor { position: 0, hidden: self.hidden };
        let ways = self.block.groups.iter().flat_map(|group| &group.ways);
        for way in ways.filter(|_| cursor.next_is_shown()).filter(|way| !way.lat_steps.is_empty()) {
            for (id, lat, lon) in located(&way.node_steps, &way.lat_steps, &way.lon_steps)? {
                self.node(id, lat, lon, Tags::default(), visit);
            }
        }
        Some(())
    }

    fn dense_nodes(
        &self,
        dense: &DenseNodes,
        cursor: &mut Cursor,
        visit: &mut dyn FnMut(Element),
    ) -> Option<()> {
        let mut rest = &dense.tags[..];
        for (id, lat, lon) in located(&dense.id_steps, &dense.lat_steps, &dense.lon_steps)? {
            // Only in a key's place does 0 end the tags. As a value it is the empty string.
            let pairs = rest.as_chunks().0;
            let own = &pairs[..pairs.iter().position(|&[key, _]| key == 0).unwrap_or(pairs.len())];
            rest = rest.get(2 * own.len() + 1..).unwrap_or_default();
            if cursor.next_is_shown() {
                let tags = own.iter().map(|&[key, value]| self.string(key).zip(self.string(value)));
                self.node(id, lat, lon, tags.collect::<Option<_>>()?, visit);
            }
        }
        Some(())
    }

    /// A location that is not on the earth is how a writer marks an unknown one.
    fn node(&self, id: i64, lat: i64, lon: i64, tags: Tags, visit: &mut dyn FnMut(Element)) {
        let degrees = |offset: i64, units: i64| {
            (offset as f64 + f64::from(self.block.granularity()) * units as f64) / 1e9
        };
        let (lat, lon) = (degrees(self.block.lat_offset, lat), degrees(self.block.lon_offset, lon));
        if let Some(point) = Point::from_degrees(lat, lon) {
            visit(Element::Node(Node { id, point, tags }));
        }
    }

    fn relation(&self, relation: &messages::Relation) -> Option<Relation<'_>> {
        let member = |(index, id): (usize, i64)| {
            let kind = *KINDS.get(*relation.kinds.get(index)? as usize)?;
            Some(Member { kind, id, role: self.string(*relation.roles.get(index)?)? })
        };
        let members = sums(&relation.member_steps).enumerate().map(member).collect::<Option<_>>()?;
        Some(Relation { id: relation.id, members, tags: self.tags(&relation.keys, &relation.values)? })
    }

    fn tags(&self, keys: &[u32], values: &[u32]) -> Option<Tags<'_>> {
        let tag = |(index, &key): (usize, &u32)| self.string(key).zip(self.string(*values.get(index)?));
        keys.iter().enumerate().map(tag).collect()
    }

    fn string(&self, index: u32) -> Option<&str> {
        self.strings.get(index as usize).map(|text| &**text)
    }
}

fn located(ids: &[i64], lats: &[i64], lons: &[i64]) -> Option<impl Iterator<Item = (i64, i64, i64)>> {
    let nodes = sums(ids).zip(sums(lats)).zip(sums(lons)).map(|((id, lat), lon)| (id, lat, lon));
    (ids.len() == lats.len() && ids.len() == lons.len()).then_some(nodes)
}
