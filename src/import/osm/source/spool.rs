//! Writes objects to a temporary PBF file, so that XML is parsed once and then read as any extract is.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::mem;

use prost::Message;
use rustc_hash::FxHashMap;

use super::messages::{Blob, BlobHeader, Block, Group, Info, Node, Relation, StringTable, Way, steps};
use crate::import::osm::element::Kind;
use crate::network::Point;

/// A block ends once its objects took up this much XML, which is more than they take up here.
const BLOCK_XML_BYTES: usize = 2 << 20;
/// Not on the earth.
const UNKNOWN: Point = Point { lat_e7: i32::MAX, lon_e7: i32::MAX };

pub struct Object {
    pub kind: Kind,
    pub id: i64,
    pub info: Info,
    pub point: Option<Point>,
    pub tags: Vec<(String, String)>,
    /// Of a way, with their locations if it carries them.
    pub nodes: Vec<(i64, Option<Point>)>,
    pub members: Vec<Member>,
    pub xml_bytes: usize,
}

pub struct Member {
    pub kind: Kind,
    pub id: i64,
    pub role: String,
}

pub struct Spool {
    file: BufWriter<File>,
    strings: FxHashMap<String, u32>,
    group: Group,
    xml_bytes: usize,
}

impl Spool {
    pub fn new() -> io::Result<Self> {
        let file = BufWriter::new(tempfile::tempfile()?);
        Ok(Self { file, strings: FxHashMap::default(), group: Group::default(), xml_bytes: 0 })
    }

    pub fn add(&mut self, object: Object) -> io::Result<()> {
        let (id, info) = (object.id, Some(object.info));
        let (keys, values) =
            object.tags.into_iter().map(|(key, value)| (self.string(key), self.string(value))).unzip();
        match object.kind {
            Kind::Nodes => {
                let Point { lat_e7, lon_e7 } = object.point.unwrap_or(UNKNOWN);
                self.group.nodes.push(Node {
                    id,
                    keys,
                    values,
                    info,
                    lat: lat_e7.into(),
                    lon: lon_e7.into(),
                });
            }
            Kind::Ways => {
                let has_points = object.nodes.iter().any(|(_, point)| point.is_some());
                let points =
                    || object.nodes.iter().filter(|_| has_points).map(|(_, point)| point.unwrap_or(UNKNOWN));
                let node_steps = steps(object.nodes.iter().map(|&(id, _)| id));
                let lat_steps = steps(points().map(|point| point.lat_e7.into()));
                let lon_steps = steps(points().map(|point| point.lon_e7.into()));
                self.group.ways.push(Way { id, keys, values, info, node_steps, lat_steps, lon_steps });
            }
            Kind::Relations => {
                let member_steps = steps(object.members.iter().map(|member| member.id));
                let (kinds, roles) = object
                    .members
                    .into_iter()
                    .map(|member| (member.kind as u32, self.string(member.role)))
                    .unzip();
                self.group.relations.push(Relation { id, keys, values, info, roles, member_steps, kinds });
            }
        }
        self.xml_bytes += object.xml_bytes;
        if self.xml_bytes >= BLOCK_XML_BYTES { self.end_block() } else { Ok(()) }
    }

    pub fn finish(mut self) -> io::Result<File> {
        self.end_block()?;
        Ok(self.file.into_inner()?)
    }

    fn string(&mut self, text: String) -> u32 {
        let next = self.strings.len() as u32;
        *self.strings.entry(text).or_insert(next)
    }

    fn end_block(&mut self) -> io::Result<()> {
        let mut strings = vec![Default::default(); self.strings.len()];
        for (text, index) in self.strings.drain() {
            strings[index as usize] = text.into();
        }
        let groups = vec![mem::take(&mut self.group)];
        let block = Block { table: StringTable { strings }, groups, ..Block::default() };
        let blob = Blob { raw: Some(block.encode_to_vec().into()), ..Blob::default() }.encode_to_vec();
        let header = BlobHeader { kind: "OSMData".into(), size: blob.len() as u32 }.encode_to_vec();
        self.xml_bytes = 0;
        [&(header.len() as u32).to_be_bytes()[..], &header, &blob]
            .iter()
            .try_for_each(|part| self.file.write_all(part))
    }
}
