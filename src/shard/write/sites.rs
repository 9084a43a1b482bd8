//! Which places lie on which of a shard's vertices.

use std::ops::Range;

use crate::index::{FileWriter, IndexError};
use crate::network::{Network, PlaceId, ShardId, VertexId, Vocabulary};
use crate::shard::map;
use crate::shard::store::Tag;

pub fn tags(network: &Network, vocabulary: &Vocabulary) -> impl Iterator<Item = (VertexId, Tag)> {
    network.places.iter().zip(&vocabulary.of_place).enumerate().flat_map(|(number, (place, keywords))| {
        let tags = keywords.iter().map(move |&keyword| Tag { place: PlaceId::at(number), keyword });
        place.vertices().flat_map(move |vertex| tags.clone().map(move |tag| (vertex, tag)))
    })
}

pub struct Sites {
    /// All of the shard's vertices.
    pub vertices: Range<u32>,
    /// Those that have a place with a keyword, ascending.
    sites: Vec<VertexId>,
    /// For each site, grouped by place.
    tags: Vec<Vec<Tag>>,
    /// For each keyword, positions in `sites`.
    pub of_keyword: Vec<Vec<u32>>,
}

impl Sites {
    pub fn by_shard(network: &Network, vocabulary: &Vocabulary, shard_ends: &[u32]) -> Vec<Self> {
        let empty = |shard| Self {
            vertices: map::vertices_of(shard_ends, ShardId::at(shard)),
            sites: Vec::new(),
            tags: Vec::new(),
            of_keyword: vec![Vec::new(); vocabulary.spellings.len()],
        };
        let mut shards: Vec<_> = (0..shard_ends.len()).map(empty).collect();
        let mut tags: Vec<_> = tags(network, vocabulary).collect();
        tags.sort_by_key(|&(vertex, _)| vertex);
        for on_site in tags.chunk_by(|a, b| a.0 == b.0) {
            let vertex = on_site[0].0;
            shards[map::owner_of(shard_ends, vertex).index()]
                .add(vertex, on_site.iter().map(|&(_, tag)| tag).collect());
        }
        shards
    }

    fn add(&mut self, vertex: VertexId, tags: Vec<Tag>) {
        let site = self.sites.len() as u32;
        for tag in &tags {
            let sites = &mut self.of_keyword[tag.keyword.index()];
            if sites.last() != Some(&site) {
                sites.push(site);
            }
        }
        self.sites.push(vertex);
        self.tags.push(tags);
    }

    /// How many sites lie before a vertex.
    pub fn before(&self, vertex: u32) -> usize {
        self.sites.partition_point(|site| site.0 < vertex)
    }

    pub fn within(&self, vertices: &Range<u32>) -> &[VertexId] {
        &self.sites[self.before(vertices.start)..self.before(vertices.end)]
    }

    pub fn write(&self, file: &mut FileWriter) -> Result<(), IndexError> {
        file.array("sites", &self.sites)?;
        file.lists("tags", &self.tags)?;
        file.lists("sites_of_keyword", &self.of_keyword)
    }
}
