//! OpenStreetMap's three kinds of object, whatever format they were read from.

use crate::import::tagging::Tags;
use crate::network::Point;

pub type NodeId = i64;
pub type WayId = i64;
pub type RelationId = i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Nodes,
    Ways,
    Relations,
}

pub enum Element<'a> {
    Node(Node<'a>),
    Way(Way<'a>),
    Relation(Relation<'a>),
}

pub struct Node<'a> {
    pub id: NodeId,
    pub point: Point,
    pub tags: Tags<'a>,
}

pub struct Way<'a> {
    pub id: WayId,
    pub nodes: Vec<NodeId>,
    pub tags: Tags<'a>,
}

pub struct Relation<'a> {
    pub id: RelationId,
    pub members: Vec<Member<'a>>,
    pub tags: Tags<'a>,
}

pub struct Member<'a> {
    pub kind: Kind,
    pub id: i64,
    pub role: &'a str,
}

impl Relation<'_> {
    /// The members of one kind that have one of the roles.
    pub fn members(&self, kind: Kind, roles: &[&str]) -> Vec<i64> {
        let wanted = self.members.iter().filter(|member| member.kind == kind && roles.contains(&member.role));
        wanted.map(|member| member.id).collect()
    }
}
