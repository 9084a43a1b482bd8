//! The folders of an index, each of which is all that one kind of host needs.

use std::fmt;
use std::iter;

use crate::index::Index;
use crate::network::ShardId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Coordinator,
    Shard(ShardId),
}

impl Part {
    pub fn all(index: &Index) -> impl Iterator<Item = Self> + use<> {
        let shards = (0..index.manifest.contents.shard_ends.len()).map(ShardId::at);
        iter::once(Self::Coordinator).chain(shards.map(Self::Shard))
    }

    pub fn is_here(self, index: &Index) -> bool {
        index.path.join(self.to_string()).exists()
    }

    /// The part's files as the manifest names them.
    pub fn files(self, index: &Index) -> impl Iterator<Item = &String> {
        let folder = format!("{self}/");
        index.manifest.files.keys().filter(move |name| name.starts_with(&folder))
    }

    pub fn bytes(self, index: &Index) -> u64 {
        self.files(index).map(|name| index.manifest.files[name].bytes).sum()
    }
}

/// The name of the folder.
impl fmt::Display for Part {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Coordinator => write!(out, "coordinator"),
            Self::Shard(shard) => write!(out, "shard-{}", shard.0),
        }
    }
}
