//! Many labels against many: turn the targets' labels around, so that a source reads one column a hub.

use super::{Label, ScratchMap, simd};
use crate::network::{Cost, UNREACHABLE};

/// A hub that at least one target in this many has gets a full column, which SIMD sweeps faster than
/// its entries could be visited one by one.
const DENSE_SHARE: usize = 12;

pub struct Targets {
    count: usize,
    /// For each hub, one more than its index in `columns`.
    column_of: ScratchMap,
    columns: Vec<Column>,
    /// Columns with a cost for every target.
    dense: Vec<Cost>,
    /// The other columns' (target, cost) pairs.
    sparse: Vec<(u32, Cost)>,
}

#[derive(Clone, Copy)]
enum Column {
    Dense { start: usize },
    Sparse { start: usize, end: usize },
}

impl Targets {
    pub fn new<'a>(hub_count: usize, labels: impl ExactSizeIterator<Item = Label<'a>> + Clone) -> Self {
        let count = labels.len();
        let mut column_of = ScratchMap::new(hub_count);
        for label in labels.clone() {
            label.hubs().iter().for_each(|&hub| *column_of.entry(hub) += 1);
        }
        let (mut columns, mut dense_len, mut sparse_len) = (Vec::with_capacity(column_of.keys().len()), 0, 0);
        column_of.update_all(|entries| {
            if entries as usize * DENSE_SHARE >= count.max(2 * DENSE_SHARE) {
                columns.push(Column::Dense { start: dense_len });
                dense_len += count;
            } else {
                columns.push(Column::Sparse { start: sparse_len, end: sparse_len });
                sparse_len += entries as usize;
            }
            columns.len() as u32
        });
        let (mut dense, mut sparse) = (vec![UNREACHABLE; dense_len], vec![(0, 0); sparse_len]);
        for (target, label) in labels.enumerate() {
            for (hub, cost) in label.entries() {
                match &mut columns[column_of.get(hub) as usize - 1] {
                    Column::Dense { start } => dense[*start + target] = cost,
                    Column::Sparse { end, .. } => {
                        sparse[*end] = (target as u32, cost);
                        *end += 1;
                    }
                }
            }
        }
        Self { count, column_of, columns, dense, sparse }
    }

    /// Appends the cost between a label of the opposite direction and each target, or [`UNREACHABLE`].
    pub fn push_row(&self, source: Label, rows: &mut Vec<Cost>) {
        let start = rows.len();
        rows.resize(start + self.count, UNREACHABLE);
        simd::widest(
            #[inline(always)]
            || self.lower(source, &mut rows[start..]),
        );
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.columns) + size_of_val(&*self.dense) + size_of_val(&*self.sparse)
    }

    #[inline(always)]
    pub(super) fn lower(&self, source: Label, row: &mut [Cost]) {
        for (hub, to_hub) in source.entries() {
            let Some(column) = self.column_of.get(hub).checked_sub(1) else { continue };
            match self.columns[column as usize] {
                Column::Dense { start } => {
                    for (best, &cost) in row.iter_mut().zip(&self.dense[start..start + self.count]) {
                        *best = (*best).min(to_hub + cost);
                    }
                }
                Column::Sparse { start, end } => {
                    for &(target, cost) in &self.sparse[start..end] {
                        row[target as usize] = row[target as usize].min(to_hub + cost);
                    }
                }
            }
        }
    }
}
