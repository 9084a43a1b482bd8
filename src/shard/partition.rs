//! Writes the shards of an index, and the coordinator's map of them.

use std::ops::Range;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::map::{self, KeywordShare, Nearest};
use crate::index::{FileWriter, IndexError, IndexWriter};
use crate::labels::{Direction, Hub, Labelling, Probe};
use crate::network::{Cost, KeywordId, Network, PlaceId, ShardId, VertexId, Vocabulary};

/// A keyword with at most this many sites on a shard gets no inverted lists there: measuring them all
/// takes less time than finding the lists would.
const FEW_SITES: usize = 48;

pub(super) fn labels_file(shard: ShardId) -> String {
    format!("shard-{}/labels.bin", shard.0)
}

pub(super) fn places_file(shard: ShardId) -> String {
    format!("shard-{}/places.bin", shard.0)
}

/// One keyword of one place.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Tag {
    pub place: PlaceId,
    pub keyword: KeywordId,
}

/// An entry of the inverted list of a keyword and a hub: a site, and the cost between it and the hub.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub(super) struct Posting {
    pub cost: Cost,
    pub site: u32,
}

/// About how many bytes each vertex adds to its shard, with the inverted lists of its places.
pub fn bytes_by_vertex(
    labelling: &Labelling,
    network: &Network,
    vocabulary: &Vocabulary,
    shards: usize,
) -> Vec<u64> {
    let mut listed: Vec<_> = tags(network, vocabulary).map(|(vertex, tag)| (tag.keyword, vertex)).collect();
    listed.sort_unstable();
    listed.dedup();
    let mut copies = vec![1; network.vertex_count()];
    for sites in listed.chunk_by(|a, b| a.0 == b.0).filter(|sites| sites.len() > FEW_SITES * shards) {
        sites.iter().for_each(|(_, vertex)| copies[vertex.index()] += 1);
    }
    let bytes = |(vertex, copies)| {
        ((labelling.entries(VertexId::at(vertex)) + 1) * size_of::<Posting>()) as u64 * copies
    };
    copies.into_iter().enumerate().map(bytes).collect()
}

fn tags(network: &Network, vocabulary: &Vocabulary) -> impl Iterator<Item = (VertexId, Tag)> {
    network.places.iter().zip(&vocabulary.of_place).enumerate().flat_map(|(number, (place, keywords))| {
        let tags = keywords.iter().map(move |&keyword| Tag { place: PlaceId::at(number), keyword });
        place.vertices().flat_map(move |vertex| tags.clone().map(move |tag| (vertex, tag)))
    })
}

/// A labelled network whose vertices are numbered shard by shard.
pub struct Partition<'a> {
    labelling: &'a Labelling,
    regions: Vec<Region>,
    keyword_count: usize,
    hub_count: usize,
}

struct Region {
    vertices: Range<u32>,
    /// The vertices that have a place with a keyword, ascending.
    sites: Vec<VertexId>,
    /// For each site, grouped by place.
    tags: Vec<Vec<Tag>>,
    /// For each keyword, positions in `sites`.
    sites_of_keyword: Vec<Vec<u32>>,
}

impl<'a> Partition<'a> {
    pub fn new(
        labelling: &'a Labelling,
        network: &Network,
        vocabulary: &Vocabulary,
        shard_ends: &[u32],
    ) -> Self {
        let keyword_count = vocabulary.spellings.len();
        let region = |shard| Region {
            vertices: map::vertices_of(shard_ends, ShardId::at(shard)),
            sites: Vec::new(),
            tags: Vec::new(),
            sites_of_keyword: vec![Vec::new(); keyword_count],
        };
        let mut regions: Vec<_> = (0..shard_ends.len()).map(region).collect();
        let mut tags: Vec<_> = tags(network, vocabulary).collect();
        tags.sort_by_key(|&(vertex, _)| vertex);
        for on_site in tags.chunk_by(|a, b| a.0 == b.0) {
            let region = &mut regions[map::owner_of(shard_ends, on_site[0].0).index()];
            let site = region.sites.len() as u32;
            region.sites.push(on_site[0].0);
            region.tags.push(on_site.iter().map(|&(_, tag)| tag).collect());
            for (_, tag) in on_site {
                let sites = &mut region.sites_of_keyword[tag.keyword.index()];
                sites.extend((sites.last() != Some(&site)).then_some(site));
            }
        }
        Self { labelling, regions, keyword_count, hub_count: network.vertex_count() }
    }

    fn directions(&self) -> &'static [Direction] {
        Direction::distinct(self.labelling.is_symmetric())
    }

    pub fn write_shard(&self, writer: &IndexWriter, shard: ShardId) -> Result<(), IndexError> {
        let region = &self.regions[shard.index()];
        writer.file(&labels_file(shard), |file| {
            self.directions().iter().try_for_each(|&direction| self.write_labels(file, region, direction))
        })?;
        writer.file(&places_file(shard), |file| {
            file.array("sites", &region.sites)?;
            file.lists("tags", &region.tags)?;
            file.lists("sites_of_keyword", &region.sites_of_keyword)?;
            self.directions().iter().try_for_each(|&direction| self.write_inverted(file, region, direction))
        })
    }

    fn write_labels(
        &self,
        file: &mut FileWriter,
        region: &Region,
        direction: Direction,
    ) -> Result<(), IndexError> {
        let labels = region.vertices.clone().map(|vertex| self.labelling.label(VertexId(vertex), direction));
        let (mut starts, mut entries) = (vec![0], 0);
        for label in labels.clone() {
            entries += label.len();
            starts.push(file.offset("the labels", entries)?);
        }
        file.array(&format!("{}.starts", direction.name()), &starts)?;
        file.array_from(direction.name(), labels.flat_map(|label| [label.hubs(), label.costs()]))
    }

    fn write_inverted(
        &self,
        file: &mut FileWriter,
        region: &Region,
        direction: Direction,
    ) -> Result<(), IndexError> {
        let (mut hubs, mut starts, mut postings) = (Vec::new(), vec![0], Vec::new());
        for sites in &region.sites_of_keyword {
            let mut entries: Vec<(Hub, Posting)> = Vec::new();
            for &site in sites.iter().filter(|_| sites.len() > FEW_SITES) {
                let label = self.labelling.label(region.sites[site as usize], direction);
                entries.extend(label.entries().map(|(hub, cost)| (hub, Posting { cost, site })));
            }
            entries.sort_unstable();
            let mut of_keyword = Vec::new();
            for list in entries.chunk_by(|a, b| a.0 == b.0) {
                of_keyword.push(list[0].0);
                postings.extend(list.iter().map(|&(_, posting)| posting));
                starts.push(file.offset("the inverted lists", postings.len())?);
            }
            hubs.push(of_keyword);
        }
        file.lists(&format!("{}.hubs", direction.name()), hubs)?;
        file.array(&format!("{}.postings.starts", direction.name()), &starts)?;
        file.array(&format!("{}.postings", direction.name()), &postings)
    }

    pub fn write_map(&self, writer: &IndexWriter) -> Result<(), IndexError> {
        let shards = || (0..).map(ShardId).zip(&self.regions);
        writer.file(map::FILE, |file| {
            let shares = |keyword: usize| {
                let share = |(shard, region): (_, &Region)| KeywordShare {
                    shard,
                    sites: region.sites_of_keyword[keyword].len() as u32,
                };
                shards().map(share).filter(|share| share.sites > 0).collect::<Vec<_>>()
            };
            file.lists("keywords", (0..self.keyword_count).map(shares))?;

            for &direction in self.directions() {
                let (mut merged, mut entries) = (Probe::new(self.hub_count), Vec::new());
                for (shard, region) in shards() {
                    merged.clear();
                    region
                        .sites
                        .iter()
                        .for_each(|&site| merged.merge(self.labelling.label(site, direction).entries()));
                    entries.extend(
                        merged.hubs().iter().map(|&hub| (hub, Nearest { shard, cost: merged.cost(hub) })),
                    );
                }
                entries.sort_by_key(|&(hub, _)| hub);
                let (hubs, nearest): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
                let mut end = 0;
                let of_hub = |hub| {
                    let start = end;
                    end += hubs[start..].iter().take_while(|&&listed| listed == hub).count();
                    &nearest[start..end]
                };
                file.lists(direction.name(), (0..self.hub_count as Hub).map(of_hub))?;
            }
            Ok(())
        })
    }
}
