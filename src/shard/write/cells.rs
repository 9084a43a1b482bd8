//! Gives each cell above the blocks its outer label: those of its children merged, less its own vertices.

use super::sites::Sites;
use crate::index::{FileWriter, IndexError};
use crate::labels::{Labels, Sides};
use crate::shard::cells::{self, Tree};

pub fn write(file: &mut FileWriter, sites: &Sites, of_blocks: &Sides<Labels>) -> Result<(), IndexError> {
    let tree = Tree::over(sites.vertices.clone());
    let site_ends: Vec<_> = tree.level(0).map(|cell| sites.before(tree.vertices(cell).end) as u32).collect();
    file.array("cells.site_ends", &site_ends)?;
    for &direction in of_blocks.directions() {
        let mut levels: Vec<Labels> = Vec::new();
        for level in 1..=tree.root().level {
            levels.push(merge(&tree, level, levels.last().unwrap_or(&of_blocks[direction])));
        }
        let words = levels.iter().flat_map(Labels::iter).map(|label| [label.hubs(), label.costs()].concat());
        file.lists(&cells::outer_array(direction), words)?;
    }
    Ok(())
}

/// The outer labels of a level, given those of the one below.
fn merge(tree: &Tree, level: u32, below: &Labels) -> Labels {
    let mut labels = Labels::default();
    for cell in tree.level(level) {
        let vertices = tree.vertices(cell);
        let all = tree.children(cell).flat_map(|child| below.get(child.position as usize).entries());
        let mut entries: Vec<_> = all.filter(|(hub, _)| !vertices.contains(hub)).collect();
        entries.sort();
        entries.dedup_by_key(|&mut (hub, _)| hub);
        labels.push_entries(&entries);
    }
    labels
}
