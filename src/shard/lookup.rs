//! One query's access to the shards: it sends each request to its owner and counts the rounds.

use std::cell::Cell;
use std::sync::Arc;

use super::{LabelCache, LookupError, PlacePage, PlaceQuery, Reply, Request, ShardMap, Shards, validate};
use crate::labels::{Direction, Labels};
use crate::network::{Cost, ShardId, VertexId};

pub struct Lookup<'a> {
    shards: &'a dyn Shards,
    map: &'a ShardMap,
    cache: &'a LabelCache,
    calls: Cell<u32>,
    rounds: Cell<u32>,
}

/// The items of a batch that go to one shard, and where each stood in the batch.
struct Share<T> {
    shard: ShardId,
    positions: Vec<usize>,
    items: Vec<T>,
}

impl<'a> Lookup<'a> {
    pub fn new(shards: &'a dyn Shards, map: &'a ShardMap, cache: &'a LabelCache) -> Self {
        Self { shards, map, cache, calls: Cell::new(0), rounds: Cell::new(0) }
    }

    pub fn map(&self) -> &'a ShardMap {
        self.map
    }

    pub fn calls(&self) -> u32 {
        self.calls.get()
    }

    pub fn rounds(&self) -> u32 {
        self.rounds.get()
    }

    /// The labels in the order asked for. Takes one round, or none if all are cached.
    pub fn labels(&self, wanted: &[(VertexId, Direction)]) -> Result<Labels, LookupError> {
        let cache = (!self.shards.is_in_process()).then_some(self.cache);
        // Where each label is: in table 0 if it was cached, otherwise in one shard's reply.
        let (mut tables, mut sources, mut missing) = (vec![Labels::default()], Vec::new(), Vec::new());
        for (position, &(vertex, direction)) in wanted.iter().enumerate() {
            let key = (vertex, if self.map.contents().symmetric { Direction::Out } else { direction });
            sources.push((0, tables[0].len()));
            if !cache.is_some_and(|cache| cache.copy_to(key, &mut tables[0])) {
                missing.push((vertex, position, key));
            }
        }
        let shares = self.by_owner(missing);
        let replies =
            self.round(shares.iter().map(|share| (share.shard, Request::Labels(share.items.clone()))))?;
        for (share, reply) in shares.iter().zip(replies) {
            let Reply::Labels(labels) = reply else { return Err(malformed(share.shard)) };
            for (at, (&position, &key)) in share.positions.iter().zip(&share.items).enumerate() {
                sources[position] = (tables.len(), at);
                cache.inspect(|cache| cache.insert(key, labels.get(at)));
            }
            tables.push(labels);
        }
        Ok(sources.into_iter().map(|(table, at)| tables[table].get(at)).collect())
    }

    /// The cost from each out-label to each target, row by row. Takes one round.
    pub fn distances(&self, sources: Arc<Labels>, targets: &[VertexId]) -> Result<Vec<Cost>, LookupError> {
        let shares =
            self.by_owner(targets.iter().enumerate().map(|(at, &vertex)| (vertex, at, vertex)).collect());
        let request =
            |share: &Share<_>| Request::Distances { sources: sources.clone(), targets: share.items.clone() };
        let replies = self.round(shares.iter().map(|share| (share.shard, request(share))))?;
        let mut matrix = Vec::new();
        for (share, reply) in shares.iter().zip(replies) {
            let Reply::Distances(rows) = reply else { return Err(malformed(share.shard)) };
            if shares.len() == 1 {
                return Ok(rows);
            }
            matrix.resize(sources.len() * targets.len(), 0);
            for (row, part) in matrix.chunks_mut(targets.len()).zip(rows.chunks(share.items.len())) {
                share.positions.iter().zip(part).for_each(|(&column, &cost)| row[column] = cost);
            }
        }
        Ok(matrix)
    }

    /// One page for each query. Takes one round.
    pub fn places(&self, queries: &[(ShardId, PlaceQuery)]) -> Result<Vec<PlacePage>, LookupError> {
        let replies =
            self.round(queries.iter().map(|(shard, query)| (*shard, Request::Places(query.clone()))))?;
        let page = |(reply, (shard, _)): (_, &(_, _))| match reply {
            Reply::Places(page) => Ok(page),
            _ => Err(malformed(*shard)),
        };
        replies.into_iter().zip(queries).map(page).collect()
    }

    fn by_owner<T: Copy>(&self, items: Vec<(VertexId, usize, T)>) -> Vec<Share<T>> {
        let mut items: Vec<_> =
            items.into_iter().map(|(vertex, at, item)| (self.map.owner(vertex), at, item)).collect();
        items.sort_by_key(|&(shard, ..)| shard);
        let share = |items: &[(ShardId, usize, T)]| Share {
            shard: items[0].0,
            positions: items.iter().map(|&(_, position, _)| position).collect(),
            items: items.iter().map(|&(.., item)| item).collect(),
        };
        items
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|items| items.chunks(validate::MAX_VERTICES))
            .map(share)
            .collect()
    }

    fn round(&self, requests: impl Iterator<Item = (ShardId, Request)>) -> Result<Vec<Reply>, LookupError> {
        let requests: Vec<_> = requests.collect();
        if requests.is_empty() {
            return Ok(Vec::new());
        }
        self.rounds.update(|rounds| rounds + 1);
        // The requests of one round to one shard travel as one call.
        let is_first = |&(at, (shard, _)): &(usize, &(ShardId, _))| {
            requests[..at].iter().all(|(other, _)| other != shard)
        };
        let calls = requests.iter().enumerate().filter(is_first).count();
        self.calls.update(|so_far| so_far + calls as u32);
        let _span = tracing::info_span!("round", number = self.rounds(), calls).entered();
        let replies = self.shards.round(&requests)?;
        for (at, (shard, request)) in requests.iter().enumerate().filter(|_| !self.shards.is_in_process()) {
            if !replies.get(at).is_some_and(|reply| validate::reply_fits(self.map.contents(), request, reply))
            {
                return Err(malformed(*shard));
            }
        }
        Ok(replies)
    }
}

fn malformed(shard: ShardId) -> LookupError {
    LookupError::Malformed { shard, cause: "the reply does not fit the request".to_owned() }
}
