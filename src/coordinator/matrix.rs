//! `ComputeDistances`, a block of rows at a time, so that memory does not grow with the matrix.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Call, Coordinator, Counted, Error, QUERY_LOG};
use crate::api;
use crate::labels::Direction;
use crate::network::{Cost, PlaceId, UNREACHABLE, VertexId};
use crate::search::{End, labels_of};
use crate::streets::Position;

/// A block's labels go to the shards in one message, and its costs come back in one.
const MAX_BLOCK_ROWS: usize = 512;
const MAX_BLOCK_CELLS: usize = 1 << 19;

impl Coordinator {
    /// Answers `ComputeDistances`. After `emit` breaks it is not called again.
    pub fn compute_distances(
        &self,
        request: &api::ComputeDistancesRequest,
        call: &Call,
        emit: &mut dyn FnMut(api::ComputeDistancesResponse) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        tracing::debug!(target: QUERY_LOG, ?request);
        request.check_counts()?;
        let sources = self.locate_all(&request.sources, "sources", call)?;
        let targets = if request.targets == request.sources {
            sources.clone()
        } else {
            self.locate_all(&request.targets, "targets", call)?
        };
        let columns = Columns::of(&targets);
        let width = columns.vertices.len();

        let mut fixed = vec![UNREACHABLE; targets.len()];
        let (lookup, scale) = (self.lookup(call), self.scale());
        for block in sources.chunks((MAX_BLOCK_CELLS / width.max(1)).clamp(1, MAX_BLOCK_ROWS)) {
            if call.is_over() {
                return Err(Error::out_of_time());
            }
            let labels = labels_of(&lookup, block.iter().map(|source| (&source.position, Direction::Out)))?;
            let to_vertices = lookup.distances(Arc::new(labels), &columns.vertices)?;
            for (row, source) in block.iter().enumerate() {
                columns.fill(&mut fixed, &to_vertices[row * width..][..width]);
                for target in columns.near(&source.position) {
                    let direct = self.streets.direct(&source.position, &targets[target].position);
                    fixed[target] = direct.map_or(fixed[target], |direct| direct.min(fixed[target]));
                }
                // From a place to itself, nobody walks to the road and back.
                for target in source.place.iter().flat_map(|place| columns.of_place.get(place)).flatten() {
                    fixed[*target] = 0;
                }
                if emit(api::ComputeDistancesResponse { costs: scale.to_reals(&fixed) }).is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn locate_all(&self, locations: &[api::Location], field: &str, call: &Call) -> Result<Vec<End>, Error> {
        let locate = |(number, location)| {
            if call.is_over() {
                return Err(Error::out_of_time());
            }
            Ok(self.locate(Some(location), format_args!("{field}[{number}]"))?.end)
        };
        locations.iter().enumerate().map(locate).collect()
    }
}

/// The targets, arranged so that a row takes one pass over flat arrays.
struct Columns {
    /// The vertices through which the targets are reached. Shards are asked for each of them once.
    vertices: Vec<VertexId>,
    /// As (target, index into `vertices`, cost from that vertex to the target).
    ways_in: Vec<(u32, u32, Cost)>,
    /// As (vertex, target), sorted.
    ways_out: Vec<(VertexId, u32)>,
    /// The targets that are places.
    of_place: FxHashMap<PlaceId, Vec<usize>>,
}

impl Columns {
    fn of(targets: &[End]) -> Self {
        let anchors = |direction| {
            (0..).zip(targets).flat_map(move |(number, target)| {
                target
                    .position
                    .anchors(direction)
                    .iter()
                    .map(move |&(vertex, offset)| (vertex, number, offset))
            })
        };
        let mut vertices: Vec<_> = anchors(Direction::In).map(|(vertex, ..)| vertex).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let column = |vertex| vertices.partition_point(|&other| other < vertex) as u32;
        let ways_in =
            anchors(Direction::In).map(|(vertex, target, cost)| (target, column(vertex), cost)).collect();
        let mut ways_out: Vec<_> =
            anchors(Direction::Out).map(|(vertex, target, _)| (vertex, target)).collect();
        ways_out.sort_unstable();
        let mut of_place: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (number, place) in
            targets.iter().enumerate().filter_map(|(number, end)| Some((number, end.place?)))
        {
            of_place.entry(place).or_default().push(number);
        }
        Self { vertices, ways_in, ways_out, of_place }
    }

    /// Sets the cost to each target, given that to each vertex.
    fn fill(&self, row: &mut [Cost], to_vertices: &[Cost]) {
        row.fill(UNREACHABLE);
        for &(target, vertex, offset) in &self.ways_in {
            let cost = &mut row[target as usize];
            *cost = (*cost).min(to_vertices[vertex as usize] + offset);
        }
    }

    /// Includes every target that lies ahead on the source's own street, since both can go on to its end.
    fn near(&self, source: &Position) -> impl Iterator<Item = usize> {
        source.anchors(Direction::Out).iter().flat_map(|&(end, _)| {
            let onwards = &self.ways_out[self.ways_out.partition_point(|&(vertex, _)| vertex < end)..];
            onwards.iter().take_while(move |way| way.0 == end).map(|&(_, target)| target as usize)
        })
    }
}
