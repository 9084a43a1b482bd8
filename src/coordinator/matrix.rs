//! `ComputeDistances`, a block of rows at a time, so that memory does not grow with the matrix.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::locations::labels_of;
use super::{Call, Coordinator, Error, QUERY_LOG, fields};
use crate::api;
use crate::labels::Direction;
use crate::network::{Cost, UNREACHABLE, VertexId};
use crate::streets::Position;

const MAX_LOCATIONS: usize = 5_000;

/// A block's labels go to the shards in one message, and its costs come back in one.
const MAX_BLOCK_ROWS: usize = 256;
const MAX_BLOCK_CELLS: usize = 1 << 18;

impl Coordinator {
    /// Answers `ComputeDistances`. After `emit` breaks it is not called again.
    pub fn compute_distances(
        &self,
        request: &api::ComputeDistancesRequest,
        call: &Call,
        emit: &mut dyn FnMut(api::ComputeDistancesResponse) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        tracing::debug!(target: QUERY_LOG, ?request);
        fields::at_most("sources", request.sources.len(), MAX_LOCATIONS, "locations")?;
        fields::at_most("targets", request.targets.len(), MAX_LOCATIONS, "locations")?;
        let sources = self.locate_all(&request.sources, "sources", call)?;
        let targets = self.locate_all(&request.targets, "targets", call)?;
        let columns = Columns::of(&targets);
        let width = columns.vertices.len();

        let (lookup, scale) = (self.lookup(call), self.scale());
        for block in sources.chunks((MAX_BLOCK_CELLS / width.max(1)).clamp(1, MAX_BLOCK_ROWS)) {
            if call.is_over() {
                return Err(Error::out_of_time());
            }
            let labels = labels_of(&lookup, block.iter().map(|source| (source, Direction::Out)))?;
            let to_vertices = lookup.distances(Arc::new(labels), &columns.vertices)?;
            for (row, source) in block.iter().enumerate() {
                let by_vertices = columns.costs(&to_vertices[row * width..][..width]);
                let costs = by_vertices.zip(&targets).map(|(cost, target)| {
                    scale.to_real(self.streets.direct(source, target).map_or(cost, |direct| direct.min(cost)))
                });
                if emit(api::ComputeDistancesResponse { costs: costs.collect() }).is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn locate_all(
        &self,
        locations: &[api::Location],
        field: &str,
        call: &Call,
    ) -> Result<Vec<Position>, Error> {
        let locate = |(number, location)| {
            if call.is_over() {
                return Err(Error::out_of_time());
            }
            Ok(self.locate(Some(location), format_args!("{field}[{number}]"))?.position)
        };
        locations.iter().enumerate().map(locate).collect()
    }
}

/// The vertices through which the targets are reached. Shards are asked for each of them once.
struct Columns {
    vertices: Vec<VertexId>,
    /// For each target, the ways in: an index into `vertices`, and the cost from there.
    ways_in: Vec<Vec<(usize, Cost)>>,
}

impl Columns {
    fn of(targets: &[Position]) -> Self {
        let anchors = targets.iter().map(|target| target.anchors(Direction::In));
        let mut vertices: Vec<_> = anchors.clone().flatten().map(|&(vertex, _)| vertex).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let way_in = |&(vertex, offset): &_| (vertices.partition_point(|&other| other < vertex), offset);
        let ways_in = anchors.map(|anchors| anchors.iter().map(way_in).collect()).collect();
        Self { vertices, ways_in }
    }

    /// The cost to each target, given that to each vertex.
    fn costs(&self, to_vertices: &[Cost]) -> impl Iterator<Item = Cost> {
        self.ways_in.iter().map(|ways| {
            ways.iter().map(|&(vertex, offset)| to_vertices[vertex] + offset).fold(UNREACHABLE, Cost::min)
        })
    }
}
