//! Many labels against many: turn the targets' labels around, so that a source reads one column a hub.

use super::simd::{self, LANES};
use super::{Label, ScratchMap};
use crate::network::{Cost, UNREACHABLE};

/// A hub that at least one target in this many has gets a full column, which SIMD sweeps faster than
/// its entries could be visited one by one.
const DENSE_SHARE: usize = 12;

pub struct Targets {
    count: usize,
    /// For each hub, one more than its index in `columns`.
    column_of: ScratchMap,
    columns: Vec<Column>,
    /// The costs of the sparse columns, and then the full ones, each with a cost for every target.
    costs: Vec<Cost>,
    /// For each cost of a sparse column, its target.
    targets: Vec<u32>,
}

/// A range of `costs`. Both kinds are filled by the same instructions, with no branch to mispredict.
#[derive(Clone, Copy)]
struct Column {
    start: u32,
    /// For a column that is not full, how many costs it has.
    len: u32,
    /// All ones for a full column, otherwise 0.
    is_full: u32,
}

impl Targets {
    /// The labels may hold up to 2^28 entries in all.
    pub fn new<'a>(hub_count: usize, labels: impl ExactSizeIterator<Item = Label<'a>> + Clone) -> Self {
        let count = labels.len();
        let mut column_of = ScratchMap::new(hub_count);
        labels.clone().for_each(|label| column_of.update(label.entries(), |entries, _| entries + 1));

        let least_full = (count / DENSE_SHARE).max(LANES) as u32;
        let sizes = column_of.keys().iter().map(|&hub| column_of.get(hub));
        let sparse_len: u32 = sizes.map(|entries| if entries < least_full { entries } else { 0 }).sum();
        let (mut columns, mut ends) = (Vec::with_capacity(column_of.keys().len()), [0, sparse_len]);
        column_of.update_all(|entries| {
            let is_full = entries >= least_full;
            let end = &mut ends[usize::from(is_full)];
            columns.push(Column { start: *end, len: 0, is_full: u32::from(is_full).wrapping_neg() });
            *end += if is_full { count as u32 } else { entries };
            columns.len() as u32
        });

        let (mut costs, mut targets) =
            (vec![UNREACHABLE; ends[1] as usize], vec![0; sparse_len as usize + 1]);
        let numbers = column_of.values();
        for (target, label) in (0..).zip(labels) {
            for (hub, cost) in label.entries() {
                let column = &mut columns[numbers[hub as usize] as usize - 1];
                let at = column.start + (target & column.is_full | column.len & !column.is_full);
                column.len += 1;
                costs[at as usize] = cost;
                // A full column has no use for this, and writes it to the spare word at the end.
                targets[at.min(sparse_len) as usize] = target;
            }
        }
        Self { count, column_of, columns, costs, targets }
    }

    /// Writes the cost between a label of the opposite direction and each target, or [`UNREACHABLE`].
    pub fn row(&self, source: Label, row: &mut [Cost]) {
        simd::widest(
            #[inline(always)]
            || self.portable_row(source, row),
        );
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.columns) + size_of_val(&*self.costs) + size_of_val(&*self.targets)
    }

    #[inline(always)]
    pub(super) fn portable_row(&self, source: Label, row: &mut [Cost]) {
        assert_eq!(row.len(), self.count);
        row.fill(UNREACHABLE);
        let lower = |best: &mut [Cost; LANES], costs: &[Cost; LANES], to_hub: Cost| {
            *best = std::array::from_fn(|lane| best[lane].min(to_hub + costs[lane]));
        };
        for (hub, to_hub) in source.entries() {
            let Some(column) = self.column_of.get(hub).checked_sub(1) else { continue };
            let Column { start, len, is_full } = self.columns[column as usize];
            if is_full != 0 {
                let costs = &self.costs[start as usize..][..self.count];
                let blocks = row.as_chunks_mut().0.iter_mut().zip(costs.as_chunks().0);
                blocks.for_each(|(best, costs)| lower(best, costs, to_hub));
                // The last block may overlap the one before, which a minimum does not mind.
                if let (Some(best), Some(costs)) = (row.last_chunk_mut(), costs.last_chunk()) {
                    lower(best, costs, to_hub);
                }
            } else {
                let column = start as usize..(start + len) as usize;
                for (&target, &cost) in self.targets[column.clone()].iter().zip(&self.costs[column]) {
                    row[target as usize] = row[target as usize].min(to_hub + cost);
                }
            }
        }
    }
}
