//! Reads an extract a few blocks at a time, on all cores and in the order of the file.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek};
use std::path::Path;

use osmpbf::{Blob, BlobReader, BlobType, PrimitiveBlock, RelMemberType};
use rayon::prelude::*;

use super::element::{Element, Kind, Member, Node, Relation, Way};
use crate::import::ImportError;
use crate::import::error::quoted;
use crate::import::text::markup_problem;
use crate::network::Point;
use crate::progress;

pub struct Source<'a> {
    path: &'a Path,
    /// For each block that a scan has seen, whether it holds each [`Kind`], so that later scans can skip it.
    contents: Vec<[bool; 3]>,
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path) -> Result<Self, ImportError> {
        let error = |problem: String| ImportError::in_file(path, problem);
        if !path.metadata().map_err(|cause| error(cause.to_string()))?.is_file() {
            return Err(error(
                "an extract is read several times, so it must be a file, not a pipe or a folder".into(),
            ));
        }
        let pbf = Self { path, contents: Vec::new() };
        let mut file = pbf.file()?;
        if let Some(problem) = format_problem(file.fill_buf().map_err(|cause| error(cause.to_string()))?) {
            return Err(error(problem.into()));
        }
        let header = pbf.next_blob(&mut file, 0)?.and_then(|blob| blob.to_headerblock().ok());
        let header = header.ok_or_else(|| pbf.damaged(0))?;
        // Locations on ways are optional to readers, but such a file lacks the nodes.
        let on_ways = header.optional_features().iter().filter(|feature| *feature == "LocationsOnWays");
        let mut features = header.required_features().iter().chain(on_ways);
        match features.find(|feature| !["OsmSchema-V0.6", "DenseNodes"].contains(&feature.as_str())) {
            Some(feature) => Err(error(format!(
                "it uses the feature {}; use an ordinary extract of current data",
                quoted(feature)
            ))),
            None => Ok(pbf),
        }
    }

    /// Gives `gather` what `read` makes of each batch of the objects of one kind.
    pub fn scan<T: Default + Send>(
        &mut self,
        kind: Kind,
        read: impl Fn(Element, &mut T) + Sync,
        mut gather: impl FnMut(T),
    ) -> Result<(), ImportError> {
        let mut file = self.file()?;
        let bytes = file.get_ref().metadata().map_or(0, |metadata| metadata.len());
        let progress = progress::bar(
            ["Reading nodes", "Reading ways", "Reading relations"][kind as usize],
            bytes as usize,
        );
        let mut number = 0;
        loop {
            let mut batch = Vec::new();
            while batch.len() < 4 * rayon::current_num_threads()
                && let Some(blob) = self.next_blob(&mut file, number)?
            {
                let may_hold = self.contents.get(number).is_none_or(|holds| holds[kind as usize]);
                if may_hold && blob.get_type() == BlobType::OsmData {
                    batch.push((number, blob));
                }
                number += 1;
            }
            if batch.is_empty() {
                return Ok(());
            }
            let decode = |(number, blob): &(usize, Blob)| {
                let block = blob.to_primitiveblock().map_err(|_| self.damaged(*number))?;
                let holds = contents(&block);
                let mut found = T::default();
                for_each_element(&block, kind, |element| read(element, &mut found));
                Ok((holds, found))
            };
            let results: Vec<Result<_, ImportError>> = batch.par_iter().map(decode).collect();
            self.contents.resize(self.contents.len().max(number), [false; 3]);
            for ((number, _), result) in batch.iter().zip(results) {
                let (holds, found) = result?;
                self.contents[*number] = holds;
                gather(found);
            }
            progress.set_position(file.stream_position().unwrap_or_default());
        }
    }

    fn file(&self) -> Result<BufReader<File>, ImportError> {
        File::open(self.path).map(BufReader::new).map_err(|cause| ImportError::in_file(self.path, cause))
    }

    fn next_blob(&self, file: &mut BufReader<File>, number: usize) -> Result<Option<Blob>, ImportError> {
        // The library takes a file that is cut off within a block's length for a whole one.
        if file.fill_buf().map_err(|cause| ImportError::in_file(self.path, cause))?.is_empty() {
            return Ok(None);
        }
        BlobReader::new(file).next().and_then(Result::ok).map(Some).ok_or_else(|| self.damaged(number))
    }

    fn damaged(&self, block: usize) -> ImportError {
        let problem = format!(
            "block {} of the PBF is cut off, damaged, or compressed with other than zlib; download the extract again",
            block + 1
        );
        ImportError::in_file(self.path, problem)
    }
}

fn for_each_element(block: &PrimitiveBlock, kind: Kind, mut visit: impl FnMut(Element)) {
    let node =
        |id, lat, lon, tags| Some(Element::Node(Node { id, point: Point::from_degrees(lat, lon)?, tags }));
    for group in block.groups() {
        match kind {
            Kind::Nodes => {
                let dense =
                    group.dense_nodes().map(|it| node(it.id(), it.lat(), it.lon(), it.tags().collect()));
                let plain = group.nodes().map(|it| node(it.id(), it.lat(), it.lon(), it.tags().collect()));
                dense.chain(plain).flatten().for_each(&mut visit);
            }
            Kind::Ways => {
                for way in group.ways() {
                    visit(Element::Way(Way {
                        id: way.id(),
                        nodes: way.refs().collect(),
                        tags: way.tags().collect(),
                    }));
                }
            }
            Kind::Relations => {
                for relation in group.relations() {
                    let members = relation.members().map(member).collect();
                    visit(Element::Relation(Relation {
                        id: relation.id(),
                        members,
                        tags: relation.tags().collect(),
                    }));
                }
            }
        }
    }
}

fn member(member: osmpbf::RelMember) -> Member {
    let kind = match member.member_type {
        RelMemberType::Node => Kind::Nodes,
        RelMemberType::Way => Kind::Ways,
        RelMemberType::Relation => Kind::Relations,
    };
    Member { kind, id: member.member_id, role: member.role().unwrap_or("?") }
}

fn contents(block: &PrimitiveBlock) -> [bool; 3] {
    [
        block.groups().any(|group| group.dense_nodes().len() + group.nodes().len() > 0),
        block.groups().any(|group| group.ways().len() > 0),
        block.groups().any(|group| group.relations().len() > 0),
    ]
}

fn format_problem(head: &[u8]) -> Option<&'static str> {
    let starts = |prefixes: &[&[u8]]| prefixes.iter().any(|prefix| head.starts_with(prefix));
    if head.windows(9).take(64).any(|bytes| bytes == b"OSMHeader") {
        return None;
    }
    markup_problem(head).or(Some(if head.is_empty() {
        "the file is empty; download the extract again"
    } else if starts(&[b"<?xml", b"<osm", b"BZh"]) {
        "this is OpenStreetMap XML, not PBF; convert it with `osmium cat FILE -o FILE.osm.pbf`"
    } else if starts(&[b"\x1f\x8b", b"PK"]) {
        "this is an archive, not a PBF; unpack it first"
    } else {
        "this is not an OpenStreetMap PBF; download a file that ends in .osm.pbf"
    }))
}
