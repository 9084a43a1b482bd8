//! Turns a network into an index.

mod edges;
mod layout;
mod scale;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::scale::Scaling;
use crate::index::{Contents, Index, IndexError, IndexWriter};
use crate::labels::{Graph, Labelling, TooFar};
use crate::network::{Network, Place, Vocabulary};
use crate::progress::Progress;
use crate::search::{kor_sp, priorities};
use crate::shard::Partition;
use crate::{catalog, hours, matching, scenery, streets};

pub const MAX_SHARDS: usize = 1_024;

// Where each stage lies in the time of a large build, from which the time left is told.
const CUTTING: Range<f64> = 0.0..0.5;
const ORDERING: Range<f64> = CUTTING.end..0.86;
const WRITING: Range<f64> = ORDERING.end..0.93;
const LABELLING: Range<f64> = WRITING.end..1.0;

pub struct Options {
    pub shards: usize,
    pub matching: matching::BuildOptions,
    pub hours: hours::Options,
    /// Pairs of keywords (before, after). `None` stands for the built-in dictionary.
    pub priorities: Option<Vec<(String, String)>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            shards: 1,
            matching: matching::BuildOptions::default(),
            hours: hours::Options::default(),
            priorities: None,
        }
    }
}

pub struct Built {
    pub index: Index,
    pub warnings: Vec<String>,
    pub hours: hours::Report,
}

#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    #[error("--shards must be from 1 to {MAX_SHARDS}, not {0}")]
    ShardCount(usize),
    #[error(transparent)]
    Matching(#[from] matching::BuildError),
    #[error(transparent)]
    Index(#[from] IndexError),
}

pub fn build(mut network: Network, options: &Options, writer: IndexWriter) -> Result<Built, BuildError> {
    if !(1..=MAX_SHARDS).contains(&options.shards) {
        return Err(BuildError::ShardCount(options.shards));
    }
    // First, so that a model which cannot be fetched fails the build before the long work.
    let vocabulary = Vocabulary::of(&network.places);
    matching::write(&writer, &network.places, &vocabulary, &options.matching)?;
    let hours = hours::write(&writer, &network, &vocabulary, &options.hours)?;
    scenery::write(&writer, &std::mem::take(&mut network.scenery))?;

    edges::merge_parallel(&mut network);
    let progress = Progress::start();
    let mut scaling = Scaling::finest(&mut network);
    let mut graph = Graph::new(&network, scaling.scale);
    while graph.is_plainly_too_wide() {
        scaling.coarsen(&mut network);
        graph = Graph::new(&network, scaling.scale);
    }
    let shard_ends =
        layout::lay_out(&mut network, graph, &vocabulary, options.shards, &progress.part(CUTTING));
    catalog::write(&writer, &network, &vocabulary)?;
    // Labelling needs the room.
    network.places.iter_mut().for_each(Place::forget_texts);
    let labelling = loop {
        match Labelling::build(Graph::new(&network, scaling.scale), &progress.part(ORDERING)) {
            Ok(labelling) => break labelling,
            Err(TooFar) => scaling.coarsen(&mut network),
        }
    };
    let cost_scale = scaling.scale;
    let idle_priorities =
        options.priorities.as_deref().and_then(|given| priorities::warning(given, &vocabulary));
    let warnings = scaling.warning.into_iter().chain(idle_priorities).collect();

    let task = progress.part(WRITING).task("Writing streets", 2);
    catalog::write_entrances(&writer, &network, cost_scale)?;
    priorities::write(&writer, options.priorities.as_deref(), &vocabulary)?;
    task.advance(1);
    streets::write(&writer, &network, cost_scale)?;
    streets::hierarchy::write(&writer, &labelling)?;
    kor_sp::write(&writer, &network, cost_scale)?;
    let partition = Partition::new(&network, &vocabulary, &shard_ends);
    task.advance(1);

    let mut contents = Contents {
        vertex_count: network.vertex_count(),
        edge_count: network.edges.len(),
        place_count: network.places.len(),
        keyword_count: vocabulary.spellings.len(),
        label_entries: 0,
        symmetric: labelling.is_symmetric(),
        cost_scale,
        cost_unit: network.cost_unit.clone(),
        attribution: network.attribution.clone(),
        profile: network.profile.clone(),
        time_zone: hours.time_zone.clone(),
        shard_ends,
    };
    drop(network);
    contents.label_entries = partition.write(&writer, &labelling, &progress.part(LABELLING))?;
    let index = writer.commit(contents)?;
    Ok(Built { index, warnings, hours })
}
