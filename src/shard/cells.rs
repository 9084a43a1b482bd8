//! A shard's vertices as a tree of compact cells, each with a label that bounds the way to all in it.
//!
//! The cells of level 0 are the runs of the label blocks, and [`FAN_OUT`] cells in a row make one of the
//! next level. A cell's *outer label* has each hub of its vertices that lies outside it, at the least
//! cost. So its size follows the cell's border, not its area.

use std::ops::Range;

use super::packed::PackedLabels;
use crate::index::{Array, IndexError, IndexFile, Lists};
use crate::labels::{Direction, Label, Sides, block};

pub const FAN_OUT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub level: u32,
    /// Its position among the cells of its level.
    pub position: u32,
}

/// Which cells there are.
pub struct Tree {
    vertices: Range<u32>,
    /// Cells are numbered level by level. This has each level's first number, and then their count.
    level_starts: Vec<u32>,
}

impl Tree {
    pub fn over(vertices: Range<u32>) -> Self {
        let mut cells = vertices.len().div_ceil(block::VERTICES);
        let mut level_starts = vec![0, cells as u32];
        while cells > 1 {
            cells = cells.div_ceil(FAN_OUT);
            level_starts.push(level_starts[level_starts.len() - 1] + cells as u32);
        }
        Self { vertices, level_starts }
    }

    pub fn cell_count(&self) -> usize {
        self.level_starts[self.level_starts.len() - 1] as usize
    }

    pub fn root(&self) -> Cell {
        Cell { level: self.level_starts.len() as u32 - 2, position: 0 }
    }

    pub fn level(&self, level: u32) -> impl Iterator<Item = Cell> + use<> {
        (0..self.width(level)).map(move |position| Cell { level, position })
    }

    /// The cell must be above level 0.
    pub fn children(&self, cell: Cell) -> impl Iterator<Item = Cell> + use<> {
        let (level, first) = (cell.level - 1, cell.position * FAN_OUT as u32);
        (first..self.width(level).min(first + FAN_OUT as u32)).map(move |position| Cell { level, position })
    }

    pub fn number(&self, cell: Cell) -> u32 {
        self.level_starts[cell.level as usize] + cell.position
    }

    pub fn vertices(&self, cell: Cell) -> Range<u32> {
        let len = block::VERTICES * FAN_OUT.pow(cell.level);
        let start_of = |position: u32| self.vertices.len().min(position as usize * len) as u32;
        self.vertices.start + start_of(cell.position)..self.vertices.start + start_of(cell.position + 1)
    }

    fn width(&self, level: u32) -> u32 {
        self.level_starts[level as usize + 1] - self.level_starts[level as usize]
    }
}

pub struct Cells {
    pub tree: Tree,
    /// These hold the outer labels of level 0.
    blocks: PackedLabels,
    /// Those of the higher levels, by number, as hubs and then costs.
    outer: Sides<Lists<u32>>,
    /// For each cell of level 0, how many sites lie in it or before it.
    site_ends: Array<u32>,
}

impl Cells {
    pub fn open(
        places: &IndexFile,
        vertices: Range<u32>,
        blocks: PackedLabels,
        is_symmetric: bool,
    ) -> Result<Self, IndexError> {
        Ok(Self {
            tree: Tree::over(vertices),
            blocks,
            outer: Sides::try_new(is_symmetric, |direction| places.lists(&outer_array(direction)))?,
            site_ends: places.array("cells.site_ends")?,
        })
    }

    pub fn outer_label(&self, cell: Cell, direction: Direction) -> Label<'_> {
        match self.tree.number(cell).checked_sub(self.tree.width(0)) {
            Some(number) => Label::from_words(self.outer[direction].get(number as usize)),
            None => self.blocks.block(self.tree.vertices(cell).start, direction).outer(),
        }
    }

    /// How many sites lie in the cell or before it.
    pub fn site_end(&self, cell: Cell) -> u32 {
        let runs = (cell.position as usize + 1) * FAN_OUT.pow(cell.level);
        self.site_ends[runs.min(self.site_ends.len()) - 1]
    }
}

pub fn outer_array(direction: Direction) -> String {
    format!("cells.{}", direction.name())
}
