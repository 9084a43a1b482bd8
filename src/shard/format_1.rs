//! What a shard of format 1 has in place of blocks and cells: plain labels, and inverted lists.

use zerocopy::{FromBytes, Immutable};

use crate::index::{Array, IndexError, IndexFile, Lists};
use crate::labels::{Direction, Hub, Labels};
use crate::network::{Cost, KeywordId};

pub fn open_labels(file: &IndexFile, direction: Direction) -> Result<Labels<Array<u32>>, IndexError> {
    let name = direction.name();
    Labels::from_parts(file.array(&format!("{name}.starts"))?, file.array(name)?)
        .ok_or_else(|| file.bad(name))
}

/// For each keyword and hub, the sites with that keyword whose label has that hub, nearest first.
pub struct InvertedLists {
    /// For each keyword, the hubs that have a list, ascending.
    hubs: Lists<Hub>,
    /// One list for each item of `hubs`.
    postings: Lists<Posting>,
}

/// A site, and the cost between it and the list's hub.
#[derive(Clone, Copy, FromBytes, Immutable)]
#[repr(C)]
pub struct Posting {
    pub cost: Cost,
    pub site: u32,
}

impl InvertedLists {
    pub fn open(file: &IndexFile, direction: Direction) -> Result<Self, IndexError> {
        let name = direction.name();
        Ok(Self {
            hubs: file.lists(&format!("{name}.hubs"))?,
            postings: file.lists(&format!("{name}.postings"))?,
        })
    }

    /// A keyword with only a few sites has no lists.
    pub fn has(&self, keyword: KeywordId) -> bool {
        !self.hubs.range(keyword.index()).is_empty()
    }

    pub fn get(&self, keyword: KeywordId, hub: Hub) -> &[Posting] {
        let found = self.hubs.get(keyword.index()).binary_search(&hub);
        found.map_or(&[], |position| self.postings.get(self.hubs.range(keyword.index()).start + position))
    }
}
