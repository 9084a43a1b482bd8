//! Turns a network into an index.

mod edges;
mod scale;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::index::{Contents, Index, IndexError, IndexWriter};
use crate::labels::{self, Graph, Labelling};
use crate::network::{Network, ShardId, VertexId, Vocabulary};
use crate::search::{kor_sp, priorities};
use crate::shard::{self, Partition};
use crate::{catalog, hours, matching, progress, streets};

pub const MAX_SHARDS: usize = 1_024;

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

    edges::merge_parallel(&mut network.edges);
    let mut cost_scale = scale::finest(&network);
    let (graph, mut labelling) = loop {
        let graph = Graph::new(&network, cost_scale);
        match Labelling::build(&graph) {
            Ok(labelling) => break (graph, labelling),
            Err(labels::TooFar) => cost_scale.decimals -= 1,
        }
    };
    let idle_priorities =
        options.priorities.as_deref().and_then(|given| priorities::warning(given, &vocabulary));
    let warnings = scale::rounding_warning(&network, cost_scale).into_iter().chain(idle_priorities).collect();

    let _spinner = progress::spinner("Writing the index");
    let weights = shard::bytes_by_vertex(&labelling, &network, &vocabulary, options.shards);
    let regions = labels::regions(&graph, &weights, options.shards);
    drop(graph);
    let mut end = 0;
    let shard_ends: Vec<u32> = regions.iter().map(|region| (end += region.len() as u32, end).1).collect();
    let order = regions.concat();
    labelling.renumber(&order);
    renumber(&mut network, &order);

    let partition = Partition::new(&labelling, &network, &vocabulary, &shard_ends);
    let (shards, coordinator) = rayon::join(
        || {
            (0..options.shards)
                .into_par_iter()
                .try_for_each(|at| partition.write_shard(&writer, ShardId::at(at)))
        },
        || {
            partition.write_map(&writer)?;
            catalog::write(&writer, &network, &vocabulary, cost_scale)?;
            priorities::write(&writer, options.priorities.as_deref(), &vocabulary)?;
            streets::write(&writer, &network, cost_scale)?;
            kor_sp::write(&writer, &network, cost_scale)
        },
    );
    shards.and(coordinator)?;

    let vertices = (0..network.vertex_count()).map(VertexId::at);
    let index = writer.commit(Contents {
        vertex_count: network.vertex_count(),
        edge_count: network.edges.len(),
        place_count: network.places.len(),
        keyword_count: vocabulary.spellings.len(),
        label_entries: vertices.map(|vertex| labelling.entries(vertex) as u64).sum(),
        symmetric: labelling.is_symmetric(),
        cost_scale,
        cost_unit: network.cost_unit,
        attribution: network.attribution,
        time_zone: hours.time_zone.clone(),
        shard_ends,
    })?;
    Ok(Built { index, warnings, hours })
}

/// Gives vertex `order[i]` the number `i`.
fn renumber(network: &mut Network, order: &[VertexId]) {
    let mut number = vec![VertexId::default(); order.len()];
    for (position, old) in order.iter().enumerate() {
        number[old.index()] = VertexId::at(position);
    }
    network.vertex_names =
        order.iter().map(|old| std::mem::take(&mut network.vertex_names[old.index()])).collect();
    network.points = order.iter().filter_map(|old| network.points.get(old.index()).copied()).collect();
    for edge in &mut network.edges {
        (edge.from, edge.to) = (number[edge.from.index()], number[edge.to.index()]);
    }
    for place in &mut network.places {
        place.vertex = number[place.vertex.index()];
        for entrance in &mut place.entrances {
            entrance.vertex = number[entrance.vertex.index()];
        }
    }
}
