//! Writes what [`ShardMap`](crate::shard::ShardMap) reads.

use super::Partition;
use crate::index::{IndexError, IndexWriter};
use crate::labels::{Direction, Hub, Labelling, Sides};
use crate::network::{Cost, ShardId};
use crate::shard::map::{FILE, KeywordShare, Nearest};

/// `site_entries` has, for each shard, the entries of its sites' labels.
pub fn write(
    writer: &IndexWriter,
    partition: &Partition,
    labelling: &Labelling,
    site_entries: &[Sides<Vec<(Hub, Cost)>>],
) -> Result<(), IndexError> {
    let shares = |keyword: usize| {
        let counts = partition.shards.iter().map(|sites| sites.of_keyword[keyword].len() as u32);
        let shares = (0..).zip(counts).map(|(shard, sites)| KeywordShare { shard: ShardId(shard), sites });
        shares.filter(|share| share.sites > 0).collect::<Vec<_>>()
    };
    writer.file(FILE, |file| {
        file.lists("keywords", (0..partition.keyword_count).map(shares))?;
        for &direction in Direction::distinct(labelling.is_symmetric()) {
            let mut entries = Vec::new();
            for (shard, sides) in (0..).map(ShardId).zip(site_entries) {
                entries.extend(sides[direction].iter().map(|&(hub, cost)| (hub, shard, cost)));
            }
            entries.sort_unstable();
            entries.dedup_by_key(|&mut (hub, shard, _)| (hub, shard));
            let mut later = &entries[..];
            let of_hub = |hub| {
                let own;
                (own, later) = later.split_at(later.iter().take_while(|entry| entry.0 == hub).count());
                own.iter().map(|&(_, shard, cost)| Nearest { shard, cost }).collect::<Vec<_>>()
            };
            file.lists(direction.name(), (0..labelling.vertex_count() as Hub).map(of_hub))?;
        }
        Ok(())
    })
}
