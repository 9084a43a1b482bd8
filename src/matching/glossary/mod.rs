//! What each keyword means: its other names, and what one gets done there.

mod descriptions;
mod names;

use names::Names;
use serde::{Deserialize, Serialize};

use super::words::stems;
use crate::index::{Index, IndexError, IndexWriter};
use crate::network::{KeywordId, normalize_keyword};

const FILE: &str = "coordinator/glossary.bin";

/// All text is normalised.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub keyword: String,
    pub synonyms: Vec<String>,
    /// The phrases of its description, the most typical first.
    pub uses: Vec<String>,
}

/// The index's keywords in order, then described things that the index lacks. Those are the rivals: a
/// need that fits one of them best is a need that the index cannot serve.
///
/// It is stored, so that an index answers alike whichever release serves it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Glossary {
    pub entries: Vec<Entry>,
    pub keyword_count: usize,
}

impl Glossary {
    pub fn new(spellings: &[String], own_descriptions: &[(String, String)]) -> Self {
        let described = descriptions::all(own_descriptions);
        let names = Names::of(&described);
        let mut is_present = vec![false; described.len()];
        let mut entries = Vec::new();
        for keyword in spellings.iter().map(|spelling| normalize_keyword(spelling)) {
            let mut entry = Entry { keyword, ..Entry::default() };
            for number in names.meanings(&entry.keyword) {
                is_present[number] = true;
                entry
                    .synonyms
                    .extend(described[number].names().filter(|name| **name != entry.keyword).cloned());
                entry.uses.extend_from_slice(&described[number].uses);
            }
            entries.push(entry);
        }
        let absent = described.into_iter().zip(is_present).filter(|(_, is_present)| !is_present);
        entries.extend(absent.map(|(entry, _)| entry));
        let mut glossary = Self { entries, keyword_count: spellings.len() };
        glossary.leave_uses_to_specialists();
        glossary
    }

    /// Where there is a "thai restaurant", "thai food" describes that, and no longer any "restaurant".
    fn leave_uses_to_specialists(&mut self) {
        let names = Names::of(&self.entries);
        for specialist in 0..self.keyword_count {
            let Entry { keyword, uses, .. } = &self.entries[specialist];
            let Some((kind, head)) = keyword.rsplit_once(' ').filter(|_| uses.is_empty()) else { continue };
            let kind = stems(kind);
            for general in names.meanings(head) {
                let is_special = |text: &mut String| kind.iter().all(|stem| stems(text).contains(stem));
                let mut taken = self.entries[general].uses.extract_if(.., is_special).collect();
                self.entries[specialist].uses.append(&mut taken);
            }
        }
    }

    pub fn write(&self, out: &IndexWriter) -> Result<(), IndexError> {
        out.file(FILE, |file| file.json("glossary", self))
    }

    pub fn open(index: &Index) -> Result<Self, IndexError> {
        let file = index.file(FILE)?;
        let glossary: Self = file.json("glossary")?;
        if glossary.keyword_count <= glossary.entries.len() {
            Ok(glossary)
        } else {
            Err(file.bad("glossary"))
        }
    }

    pub fn keywords(&self) -> impl Iterator<Item = (KeywordId, &Entry)> {
        (0..).map(KeywordId).zip(&self.entries[..self.keyword_count])
    }
}

impl Entry {
    pub fn names(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.keyword).chain(&self.synonyms)
    }

    /// Its names, then its uses.
    pub fn phrases(&self) -> impl Iterator<Item = &str> {
        self.names().chain(&self.uses).map(String::as_str)
    }
}
