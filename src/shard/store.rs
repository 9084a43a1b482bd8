//! A shard's mapped files, and its answers.

use std::ops::Range;

use super::partition::{Posting, Tag, labels_file, places_file};
use super::{InvalidRequest, LookupError, Reply, Request, Shards, map, scan, validate};
use crate::index::{Array, Index, IndexError, Lists};
use crate::labels::{Direction, Hub, Label, Labels, Probe, Sides, Targets};
use crate::network::{Cost, KeywordId, ShardId, VertexId};

/// From this many sources on, turning the targets' labels around pays for itself.
const MANY_SOURCES: usize = 8;

pub struct Shard {
    pub(super) vertices: Range<u32>,
    pub(super) hub_count: usize,
    pub(super) labels: Sides<Labels<Array<u32>>>,
    /// The vertices that have a place with a keyword. Elsewhere a site is a position in this array.
    pub(super) sites: Array<VertexId>,
    pub(super) tags: Lists<Tag>,
    pub(super) sites_of_keyword: Lists<u32>,
    pub(super) inverted: Sides<InvertedLists>,
}

/// For each keyword and hub, the sites with that keyword whose label has that hub, nearest first.
pub(super) struct InvertedLists {
    /// For each keyword, the hubs that have a list, ascending.
    hubs: Lists<Hub>,
    /// One list for each item of `hubs`.
    postings: Lists<Posting>,
}

impl InvertedLists {
    /// A keyword with only a few sites has no lists.
    pub fn has(&self, keyword: KeywordId) -> bool {
        !self.hubs.range(keyword.index()).is_empty()
    }

    pub fn get(&self, keyword: KeywordId, hub: Hub) -> &[Posting] {
        let found = self.hubs.get(keyword.index()).binary_search(&hub);
        found.map_or(&[], |position| self.postings.get(self.hubs.range(keyword.index()).start + position))
    }
}

impl Shard {
    pub fn open(index: &Index, shard: ShardId) -> Result<Self, IndexError> {
        let contents = &index.manifest.contents;
        let count = contents.shard_ends.len();
        if shard.index() >= count {
            return Err(IndexError::NoSuchShard { path: index.path.clone(), shard: shard.0, count });
        }
        let (labels, places) = (index.file(&labels_file(shard))?, index.file(&places_file(shard))?);
        let open_labels = |direction: Direction| {
            let name = direction.name();
            let (starts, words) = (labels.array(&format!("{name}.starts"))?, labels.array(name)?);
            Labels::from_parts(starts, words).ok_or_else(|| labels.bad(name))
        };
        let open_inverted = |direction: Direction| {
            let hubs = places.lists(&format!("{}.hubs", direction.name()))?;
            places
                .lists(&format!("{}.postings", direction.name()))
                .map(|postings| InvertedLists { hubs, postings })
        };
        Ok(Self {
            vertices: map::vertices_of(&contents.shard_ends, shard),
            hub_count: contents.vertex_count,
            labels: Sides::try_new(contents.symmetric, open_labels)?,
            sites: places.array("sites")?,
            tags: places.lists("tags")?,
            sites_of_keyword: places.lists("sites_of_keyword")?,
            inverted: Sides::try_new(contents.symmetric, open_inverted)?,
        })
    }

    /// Answers a request from outside this process, which is checked first.
    pub fn answer(&self, request: &Request) -> Result<Reply, InvalidRequest> {
        validate::request(self, request)?;
        Ok(self.answer_valid(request))
    }

    /// The vertex must be one of this shard's.
    #[inline]
    pub fn label(&self, vertex: VertexId, direction: Direction) -> Label<'_> {
        self.labels[direction].get((vertex.0 - self.vertices.start) as usize)
    }

    fn answer_valid(&self, request: &Request) -> Reply {
        match request {
            Request::Labels(wanted) => Reply::Labels(
                wanted.iter().map(|&(vertex, direction)| self.label(vertex, direction)).collect(),
            ),
            Request::Places(query) => Reply::Places(scan::page(self, query)),
            Request::Distances { sources, targets } => Reply::Distances(self.distances(sources, targets)),
        }
    }

    fn distances(&self, sources: &Labels, targets: &[VertexId]) -> Vec<Cost> {
        let mut rows = vec![0; sources.len() * targets.len()];
        let by_source = sources.iter().zip(rows.chunks_mut(targets.len().max(1)));
        let targets = targets.iter().map(|&target| self.label(target, Direction::In));
        if sources.len() >= MANY_SOURCES {
            let targets = Targets::new(self.hub_count, targets);
            by_source.for_each(|(source, row)| targets.row(source, row));
        } else {
            let mut probe = Probe::new(self.hub_count);
            for (source, row) in by_source {
                probe.load(source);
                row.iter_mut().zip(targets.clone()).for_each(|(cost, target)| *cost = probe.distance(target));
            }
        }
        rows
    }
}

/// All the shards of an index, in this process.
pub struct LocalShards(Vec<Shard>);

impl LocalShards {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let shards = (0..index.manifest.contents.shard_ends.len()).map(ShardId::at);
        shards.map(|shard| Shard::open(index, shard)).collect::<Result<_, _>>().map(Self)
    }
}

impl Shards for LocalShards {
    fn round(&self, requests: &[(ShardId, Request)]) -> Result<Vec<Reply>, LookupError> {
        Ok(requests.iter().map(|(shard, request)| self.0[shard.index()].answer_valid(request)).collect())
    }

    fn is_in_process(&self) -> bool {
        true
    }
}
