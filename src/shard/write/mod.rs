//! Writes the shards of an index, and the coordinator's map of them.

mod blocks;
mod cells;
mod map;
mod sites;

use rayon::prelude::*;

use self::sites::Sites;
use super::store::{labels_file, places_file};
use crate::index::{IndexError, IndexWriter};
use crate::labels::Labelling;
use crate::network::{Network, ShardId, Vocabulary};
use crate::progress::Progress;

/// About what a vertex adds to its shard, and what each keyword of a place there adds.
const BYTES_PER_VERTEX: u64 = 200;
const BYTES_PER_TAG: u64 = 16;

/// An estimate by which to balance the shards before there are any labels.
pub fn bytes_by_vertex(network: &Network, vocabulary: &Vocabulary) -> Vec<u64> {
    let mut bytes = vec![BYTES_PER_VERTEX; network.vertex_count()];
    sites::tags(network, vocabulary).for_each(|(vertex, _)| bytes[vertex.index()] += BYTES_PER_TAG);
    bytes
}

/// The places of a network whose vertices are numbered shard by shard, and within each cell by cell.
pub struct Partition {
    shards: Vec<Sites>,
    keyword_count: usize,
}

impl Partition {
    pub fn new(network: &Network, vocabulary: &Vocabulary, shard_ends: &[u32]) -> Self {
        Self {
            shards: Sites::by_shard(network, vocabulary, shard_ends),
            keyword_count: vocabulary.spellings.len(),
        }
    }

    /// Returns how many entries the labels have in all.
    pub fn write(
        &self,
        writer: &IndexWriter,
        labelling: &Labelling,
        progress: &Progress,
    ) -> Result<u64, IndexError> {
        let task = progress.task("Labelling", labelling.vertex_count());
        let write_shard = |(number, sites): (usize, &Sites)| {
            let shard = ShardId::at(number);
            let mut digest = blocks::Digest::new(labelling.is_symmetric());
            writer.file(&labels_file(shard), |file| {
                blocks::write(file, labelling, sites, &mut digest, &task)
            })?;
            writer.file(&places_file(shard), |file| {
                sites.write(file)?;
                cells::write(file, sites, &digest.outer_labels)
            })?;
            Ok((digest.entries, digest.site_entries))
        };
        let written: Vec<_> =
            self.shards.par_iter().enumerate().map(write_shard).collect::<Result<_, _>>()?;
        let (entries, site_entries): (Vec<_>, Vec<_>) = written.into_iter().unzip();
        map::write(writer, self, labelling, &site_entries)?;
        Ok(entries.into_iter().sum())
    }
}
