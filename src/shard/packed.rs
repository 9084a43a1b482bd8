//! A shard's labels as they lie in its file: one [`Block`] after another.

use crate::index::{Array, IndexError, IndexFile};
use crate::labels::Direction;
use crate::labels::block::{self, Block};

#[derive(Clone)]
pub struct PackedLabels {
    first_vertex: u32,
    is_symmetric: bool,
    /// Where each block begins in `words`, and where the last ends. Unless the graph is symmetric, a run
    /// of vertices has a block of out-labels and then one of in-labels.
    starts: Array<u64>,
    words: Array<u32>,
}

impl PackedLabels {
    pub fn open(file: &IndexFile, first_vertex: u32, is_symmetric: bool) -> Result<Self, IndexError> {
        let (starts, words) = (file.array::<u64>("blocks.starts")?, file.array("blocks")?);
        if starts.last() != Some(&(words.len() as u64)) {
            return Err(file.bad("blocks"));
        }
        Ok(Self { first_vertex, is_symmetric, starts, words })
    }

    /// The block that holds the label of one of the shard's vertices.
    #[inline]
    pub fn block(&self, vertex: u32, direction: Direction) -> Block<'_> {
        let run = (vertex - self.first_vertex) as usize / block::VERTICES;
        let number = if self.is_symmetric { run } else { 2 * run + direction as usize };
        let first_of_run = self.first_vertex + (run * block::VERTICES) as u32;
        Block::new(first_of_run, &self.words[self.starts[number] as usize..self.starts[number + 1] as usize])
    }
}
