//! Real indexes of small networks, for tests.

use std::sync::Arc;

use tempfile::TempDir;

use super::{Options, build};
use crate::catalog::{Catalog, Finder};
use crate::index::{Index, IndexWriter};
use crate::labels::{Direction, Labels};
use crate::network::{KeywordId, Network, VertexId, Vocabulary};
use crate::shard::{LabelCache, LocalShards, Lookup, ShardMap};
use crate::streets::Streets;

pub struct Fixture {
    pub index: Index,
    pub warnings: Vec<String>,
    pub shards: LocalShards,
    pub map: ShardMap,
    pub streets: Streets,
    pub catalog: Catalog,
    pub finder: Finder,
    cache: LabelCache,
    keywords: Vec<String>,
    _folder: TempDir,
}

impl Fixture {
    pub fn new(network: &Network, shards: usize) -> Self {
        // Thousands of tiny builds would otherwise spend their time waiting for the disk.
        let folder = TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap();
        let writer = IndexWriter::create(&folder.path().join("index")).unwrap();
        let built = build(network.clone(), &Options { shards, ..Options::default() }, writer).unwrap();
        let catalog = Catalog::open(&built.index).unwrap();
        Self {
            finder: Finder::new(&catalog),
            catalog,
            shards: LocalShards::open(&built.index).unwrap(),
            map: ShardMap::open(&built.index).unwrap(),
            streets: Streets::open(&built.index).unwrap(),
            cache: LabelCache::new(0),
            keywords: Vocabulary::of(&network.places).spellings,
            index: built.index,
            warnings: built.warnings,
            _folder: folder,
        }
    }

    pub fn lookup(&self) -> Lookup<'_> {
        Lookup::new(&self.shards, &self.map, &self.cache)
    }

    /// The index's number for the vertex that [`crate::network::testing::network`] named so.
    pub fn vertex(&self, name: usize) -> VertexId {
        self.streets.position_of_name(&name.to_string()).unwrap().anchors(Direction::Out)[0].0
    }

    /// `None` if no place has the keyword.
    pub fn keyword(&self, spelling: &str) -> Option<KeywordId> {
        self.keywords.iter().position(|known| known == spelling).map(KeywordId::at)
    }

    pub fn ends(&self, origin: usize, destination: Option<usize>) -> Arc<Labels> {
        let mut ends = vec![(self.vertex(origin), Direction::Out)];
        ends.extend(destination.map(|name| (self.vertex(name), Direction::In)));
        Arc::new(self.lookup().labels(&ends).unwrap())
    }
}
