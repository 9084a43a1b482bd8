//! What a coordinator knows of the shards: who owns a vertex, and who can hold a useful place.

use std::ops::Range;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::batch::sides_of_ends;
use crate::index::{Contents, Index, IndexError, Lists};
use crate::labels::{Direction, Label, Labels, Sides};
use crate::network::{Cost, KeywordId, ShardId, UNREACHABLE, VertexId};

pub(super) const FILE: &str = "coordinator/shards.bin";

/// How many sites of a shard have some keyword.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct KeywordShare {
    pub shard: ShardId,
    pub sites: u32,
}

/// The cost between some hub and the nearest site of a shard that lists it.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Nearest {
    pub shard: ShardId,
    pub cost: Cost,
}

pub(super) fn owner_of(shard_ends: &[u32], vertex: VertexId) -> ShardId {
    ShardId::at(shard_ends.partition_point(|&end| end <= vertex.0))
}

pub(super) fn vertices_of(shard_ends: &[u32], shard: ShardId) -> Range<u32> {
    shard.index().checked_sub(1).map_or(0, |previous| shard_ends[previous])..shard_ends[shard.index()]
}

pub struct ShardMap {
    contents: Contents,
    keywords: Lists<KeywordShare>,
    /// By hub. In effect, each shard has the label of all its sites merged.
    nearest: Sides<Lists<Nearest>>,
}

impl ShardMap {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let (file, contents) = (index.file(FILE)?, index.manifest.contents.clone());
        let nearest = Sides::try_new(contents.symmetric, |direction| file.lists(direction.name()))?;
        Ok(Self { contents, keywords: file.lists("keywords")?, nearest })
    }

    pub fn contents(&self) -> &Contents {
        &self.contents
    }

    pub fn shard_count(&self) -> usize {
        self.contents.shard_ends.len()
    }

    pub fn owner(&self, vertex: VertexId) -> ShardId {
        owner_of(&self.contents.shard_ends, vertex)
    }

    /// The shards that have the keyword.
    pub fn shares(&self, keyword: KeywordId) -> &[KeywordShare] {
        self.keywords.get(keyword.index())
    }

    /// For each shard, a lower bound on the detour of all its places. The parameters are those of a
    /// [`PlaceQuery`](super::PlaceQuery).
    pub fn least_detours(&self, ends: &Labels, is_backward: bool) -> Vec<Cost> {
        let mut detours = vec![0; self.shard_count()];
        for (end, side) in ends.iter().zip(sides_of_ends(is_backward)) {
            for (detour, leg) in detours.iter_mut().zip(self.to_nearest_sites(end, side)) {
                *detour = (*detour + leg).min(UNREACHABLE);
            }
        }
        detours
    }

    fn to_nearest_sites(&self, label: Label, side: Direction) -> Vec<Cost> {
        let mut costs = vec![UNREACHABLE; self.shard_count()];
        for (hub, to_hub) in label.entries() {
            for &Nearest { shard, cost } in self.nearest[side].get(hub as usize) {
                costs[shard.index()] = costs[shard.index()].min(to_hub + cost);
            }
        }
        costs
    }
}
