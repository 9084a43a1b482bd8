//! A shard's answers.

use super::meter::{Meter, Stopped, charge};
use super::{InvalidRequest, LookupError, Reply, Request, Shard, Shards, scan, validate};
use crate::index::{Index, IndexError};
use crate::labels::block::Unpacked;
use crate::labels::{Direction, Labels, Probe, Targets};
use crate::network::{Cost, ShardId, VertexId};

/// From this many sources on, turning the targets' labels around pays for itself.
const MANY_SOURCES: usize = 8;
/// While one label is unpacked, the one that is this far ahead is fetched from memory.
const LOOK_AHEAD: usize = 4;

#[derive(Debug, thiserror::Error)]
pub enum Unanswered {
    #[error(transparent)]
    Invalid(#[from] InvalidRequest),
    #[error("the work was stopped")]
    Stopped,
}

impl Shard {
    /// Answers a request from outside this process, which is checked first, for as long as the meter allows.
    pub fn answer(&self, request: &Request, meter: Meter) -> Result<Reply, Unanswered> {
        validate::request(self, request)?;
        self.answer_valid(request, meter).map_err(|Stopped| Unanswered::Stopped)
    }

    fn answer_valid(&self, request: &Request, meter: Meter) -> Result<Reply, Stopped> {
        Ok(match request {
            Request::Labels(wanted) => Reply::Labels(self.labels(wanted, meter)?),
            Request::Places(query) => Reply::Places(scan::page(self, query, meter)?),
            Request::Distances { sources, targets } => {
                Reply::Distances(self.distances(sources, targets, meter)?)
            }
        })
    }

    fn labels(&self, wanted: &[(VertexId, Direction)], meter: Meter) -> Result<Labels, Stopped> {
        let (mut labels, mut room) = (Labels::default(), Unpacked::default());
        for (position, &(vertex, direction)) in wanted.iter().enumerate() {
            if let Some(&(later, direction)) = wanted.get(position + LOOK_AHEAD) {
                self.prefetch(later, direction);
            }
            let label = self.label(vertex, direction, &mut room);
            charge(meter, label.len())?;
            labels.push(label);
        }
        Ok(labels)
    }

    fn distances(&self, sources: &Labels, targets: &[VertexId], meter: Meter) -> Result<Vec<Cost>, Stopped> {
        let wanted: Vec<_> = targets.iter().map(|&target| (target, Direction::In)).collect();
        let targets = self.labels(&wanted, meter)?;
        let mut rows = vec![0; sources.len() * targets.len()];
        let by_source = sources.iter().zip(rows.chunks_mut(targets.len().max(1)));
        if sources.len() >= MANY_SOURCES {
            let columns = Targets::new(self.hub_count, targets.iter());
            for (source, row) in by_source {
                // A cost from the columns takes about as long as reading a few entries.
                charge(meter, source.len() + 4 * row.len())?;
                columns.row(source, row);
            }
        } else {
            let mut probe = Probe::new(self.hub_count);
            for (source, row) in by_source {
                charge(meter, source.len() + targets.entry_count())?;
                probe.load(source);
                row.iter_mut().zip(targets.iter()).for_each(|(cost, target)| *cost = probe.distance(target));
            }
        }
        Ok(rows)
    }
}

/// All the shards of an index, in this process.
pub struct LocalShards(Vec<Shard>);

impl LocalShards {
    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let shards = (0..index.manifest.contents.shard_ends.len()).map(ShardId::at);
        shards.map(|shard| Shard::open(index, shard)).collect::<Result<_, _>>().map(Self)
    }
}

impl Shards for LocalShards {
    fn round(&self, requests: &[(ShardId, Request)]) -> Result<Vec<Reply>, LookupError> {
        let answer =
            |(shard, request): &(ShardId, _)| self.0[shard.index()].answer_valid(request, &mut |_| true);
        requests.iter().map(answer).collect::<Result<_, _>>().map_err(|Stopped| LookupError::Interrupted)
    }

    fn is_in_process(&self) -> bool {
        true
    }
}
