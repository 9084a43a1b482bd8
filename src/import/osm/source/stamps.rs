//! A block read for its ids and versions alone, which skips most of its bytes.

use prost::Message;

use super::messages::{Info, sums};
use crate::import::osm::element::Kind;

/// Which object an entry of a block is, and how recent.
#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    pub id: i64,
    /// 0 in a file without versions.
    pub version: i32,
    pub is_deleted: bool,
}

impl Stamp {
    fn new(id: i64, info: Option<Info>) -> Self {
        let Info { version, visible } = info.unwrap_or_default();
        Self { id, version, is_deleted: visible == Some(false) }
    }
}

#[derive(Message)]
pub struct Stamps {
    #[prost(message, repeated, tag = 2)]
    groups: Vec<Group>,
}

impl Stamps {
    /// In the order in which `elements` gives the objects.
    pub fn of(&self, kind: Kind) -> Vec<Stamp> {
        let mut stamps = Vec::new();
        for group in &self.groups {
            match kind {
                Kind::Nodes => {
                    stamps.extend(group.dense.iter().flat_map(DenseNodes::stamps));
                    stamps.extend(group.nodes.iter().map(|node| Stamp::new(node.id, node.info)));
                }
                Kind::Ways => stamps.extend(group.ways.iter().map(|way| Stamp::new(way.id, way.info))),
                Kind::Relations => stamps.extend(group.relations.iter().map(|it| Stamp::new(it.id, it.info))),
            }
        }
        stamps
    }

    pub fn has_locations_on_ways(&self) -> bool {
        self.groups.iter().flat_map(|group| &group.ways).any(|way| !way.lat_steps.is_empty())
    }
}

#[derive(Message)]
struct Group {
    #[prost(message, repeated, tag = 1)]
    nodes: Vec<Node>,
    #[prost(message, optional, tag = 2)]
    dense: Option<DenseNodes>,
    #[prost(message, repeated, tag = 3)]
    ways: Vec<Way>,
    #[prost(message, repeated, tag = 4)]
    relations: Vec<Relation>,
}

#[derive(Message)]
struct Node {
    #[prost(sint64, tag = 1)]
    id: i64,
    #[prost(message, optional, tag = 4)]
    info: Option<Info>,
}

#[derive(Message)]
struct DenseNodes {
    #[prost(sint64, repeated, tag = 1)]
    id_steps: Vec<i64>,
    #[prost(message, required, tag = 5)]
    info: DenseInfo,
}

/// A writer may leave out either list.
#[derive(Message)]
struct DenseInfo {
    #[prost(int32, repeated, tag = 1)]
    versions: Vec<i32>,
    #[prost(bool, repeated, tag = 6)]
    visible: Vec<bool>,
}

impl DenseNodes {
    fn stamps(&self) -> impl Iterator<Item = Stamp> {
        sums(&self.id_steps).enumerate().map(|(index, id)| Stamp {
            id,
            version: self.info.versions.get(index).copied().unwrap_or(0),
            is_deleted: self.info.visible.get(index) == Some(&false),
        })
    }
}

#[derive(Message)]
struct Way {
    #[prost(int64, tag = 1)]
    id: i64,
    #[prost(message, optional, tag = 4)]
    info: Option<Info>,
    #[prost(sint64, repeated, tag = 9)]
    lat_steps: Vec<i64>,
}

#[derive(Message)]
struct Relation {
    #[prost(int64, tag = 1)]
    id: i64,
    #[prost(message, optional, tag = 4)]
    info: Option<Info>,
}
