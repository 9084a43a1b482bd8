//! Proposes sites by descending the tree of cells, the cell of least detour first.
//!
//! A cell's bound adds its bounds from both ends, so on a long trip only a corridor is opened. Sites are
//! numbered in the order of the cells, so a keyword's sites in a cell are a slice of its list, and a cell
//! without any is never looked at.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::selection::Selection;
use super::survey::Survey;
use crate::labels::ScratchMap;
use crate::network::Cost;
use crate::shard::cells::{Cell, Cells};
use crate::shard::meter::Stopped;

/// Measuring this many sites takes no longer than bounding their cell.
const NOT_WORTH_BOUNDING: usize = 2;
/// Or than bounding its children.
const NOT_WORTH_OPENING: usize = 6;

pub struct CellWalk<'a> {
    cells: &'a Cells,
    /// For each cell that was bounded, for whichever need, one more than its bound.
    bounds: ScratchMap,
    queue: BinaryHeap<Reverse<Queued>>,
    /// Each queued cell has a stretch of these: for each keyword that it has, its sites there.
    lists: Vec<&'a [u32]>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// No site in the cell has a smaller detour.
    bound: Cost,
    cell: Cell,
    first_list: usize,
    end_list: usize,
}

impl<'a> CellWalk<'a> {
    pub fn new(cells: &'a Cells) -> Self {
        let bounds = ScratchMap::new(cells.tree.cell_count());
        Self { cells, bounds, queue: BinaryHeap::with_capacity(32), lists: Vec::with_capacity(64) }
    }

    /// `lists` has the sites of each of the need's keywords.
    pub fn propose(
        &mut self,
        lists: impl Iterator<Item = &'a [u32]>,
        survey: &mut Survey,
        selection: &mut Selection,
    ) -> Result<(), Stopped> {
        self.lists.clear();
        self.lists.extend(lists);
        self.queue.clear();
        let root =
            Queued { bound: 0, cell: self.cells.tree.root(), first_list: 0, end_list: self.lists.len() };
        self.queue.push(Reverse(root));
        while let Some(Reverse(next)) = self.queue.pop()
            && next.bound < selection.horizon()
        {
            let lists = &self.lists[next.first_list..next.end_list];
            if next.cell.level == 0 || site_count(lists) <= NOT_WORTH_OPENING {
                survey.consider_all(lists.iter().copied().flatten(), selection)?;
            } else {
                self.queue_children(&next, survey)?;
            }
        }
        Ok(())
    }

    /// Each child takes its sites off the front of the parent's lists.
    fn queue_children(&mut self, parent: &Queued, survey: &mut Survey) -> Result<(), Stopped> {
        for cell in self.cells.tree.children(parent.cell) {
            let (first_list, site_end) = (self.lists.len(), self.cells.site_end(cell));
            for at in parent.first_list..parent.end_list {
                let list = self.lists[at];
                let (inside, beyond) = list.split_at(list.partition_point(|&site| site < site_end));
                self.lists[at] = beyond;
                if !inside.is_empty() {
                    self.lists.push(inside);
                }
            }
            let known = self.bounds.get(self.cells.tree.number(cell)).checked_sub(1);
            let bound = match (site_count(&self.lists[first_list..]), known) {
                (0, _) => continue,
                (_, Some(bound)) => bound,
                (..=NOT_WORTH_BOUNDING, None) => parent.bound,
                (_, None) => self.bound(cell, survey)?,
            };
            self.queue.push(Reverse(Queued { bound, cell, first_list, end_list: self.lists.len() }));
        }
        Ok(())
    }

    fn bound(&mut self, cell: Cell, survey: &mut Survey) -> Result<Cost, Stopped> {
        let (vertices, mut entries) = (self.cells.tree.vertices(cell), 0);
        let legs = survey.ends.legs(|end| {
            end.bound(&vertices, || {
                let label = self.cells.outer_label(cell, end.side);
                entries += label.len();
                label
            })
        });
        let bound = legs.from_origin + legs.to_destination;
        *self.bounds.entry(self.cells.tree.number(cell)) = bound + 1;
        survey.charge(entries)?;
        Ok(bound)
    }
}

/// A site counts once for each of the keywords that it has.
fn site_count(lists: &[&[u32]]) -> usize {
    lists.iter().map(|list| list.len()).sum()
}
