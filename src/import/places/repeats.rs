//! Gives every place an id of its own, and makes one place of what is listed twice.

use rustc_hash::FxHashMap;

use super::entry::Entry;
use crate::import::error::quoted;
use crate::import::summary::Summary;
use crate::network::{Place, Point, VertexId};

/// What two entries must share to be one place.
#[derive(PartialEq, Eq, Hash)]
struct Identity {
    /// The id, or for a tagged object without one its keywords, since osmium exports a closed way twice.
    mark: String,
    name: String,
    point: Option<Point>,
    vertex: VertexId,
}

#[derive(Default)]
pub struct Distinct {
    entries: Vec<Entry>,
    positions: FxHashMap<Identity, usize>,
    /// How many places have asked for each id.
    claims: FxHashMap<String, usize>,
    merged: usize,
    renamed: usize,
    first_renaming: Option<String>,
}

impl Distinct {
    /// `mark` is what tells the same place again, if anything does.
    pub fn add(&mut self, mut entry: Entry, mark: Option<String>) {
        let Place { name, point, vertex, .. } = &entry.place;
        if let Some(mark) = mark {
            let identity = Identity { mark, name: name.clone(), point: *point, vertex: *vertex };
            let position = *self.positions.entry(identity).or_insert(self.entries.len());
            if let Some(first) = self.entries.get_mut(position) {
                first.place.keywords.append(&mut entry.place.keywords);
                self.merged += 1;
                return;
            }
        }
        let free = self.claim(&entry.place.id);
        if free != entry.place.id {
            self.renamed += 1;
            self.first_renaming.get_or_insert_with(|| {
                let (taken, free) = (quoted(&entry.place.id), quoted(&free));
                entry.origin.error(format!("the id {taken} is repeated, so this place is {free}")).to_string()
            });
            entry.place.id = free;
        }
        self.entries.push(entry);
    }

    /// The id itself the first time, and then `id#2` and so on.
    fn claim(&mut self, id: &str) -> String {
        let mut id = id.to_owned();
        loop {
            let count = self.claims.entry(id.clone()).or_default();
            *count += 1;
            if *count == 1 {
                return id;
            }
            id = format!("{id}#{count}");
        }
    }

    pub fn finish(self, summary: &mut Summary) -> Vec<Entry> {
        summary.leave_out_many("places", "listed twice, and merged", self.merged);
        if let Some(first) = self.first_renaming {
            summary.notes.push(format!(
                "{first}; places renamed like this: {}. To take ids from another column, pass --column place-id=NAME",
                self.renamed
            ));
        }
        self.entries
    }
}
