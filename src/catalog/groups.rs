//! Inverted lists in two flat arrays.

/// A list of items for each number from 0.
#[derive(Debug)]
pub(super) struct Groups<Item> {
    starts: Vec<u32>,
    items: Vec<Item>,
}

impl<Item: Copy + Default> Groups<Item> {
    /// From pairs (group, item). Each group keeps the order in which its items are given.
    pub fn new(group_count: usize, pairs: &[(u32, Item)]) -> Self {
        let mut starts = vec![0u32; group_count + 1];
        for &(group, _) in pairs {
            starts[group as usize + 1] += 1;
        }
        for group in 0..group_count {
            starts[group + 1] += starts[group];
        }
        let mut next = starts.clone();
        let mut items = vec![Item::default(); pairs.len()];
        for &(group, item) in pairs {
            items[next[group as usize] as usize] = item;
            next[group as usize] += 1;
        }
        Self { starts, items }
    }

    pub fn get(&self, group: usize) -> &[Item] {
        &self.items[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    pub fn get_mut(&mut self, group: usize) -> &mut [Item] {
        &mut self.items[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    /// The items of every group.
    pub fn all(&self) -> &[Item] {
        &self.items
    }
}
