//! What each keyword means: its other names, and what one gets done there.

mod descriptions;
mod kinds;
mod names;

use descriptions::Description;
pub use kinds::Kinds;
use names::{Meaning, Names};
use rustc_hash::FxHashMap;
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
            for meaning in names.meanings(&entry.keyword) {
                match meaning {
                    Meaning::Same(number) => {
                        is_present[number] = true;
                        entry.adopt(&described[number]);
                    }
                    // The general thing stays a rival, and so catches needs for its other kinds.
                    Meaning::KindOf(number) => {
                        entry
                            .uses
                            .extend(described[number].names.iter().chain(&described[number].uses).cloned());
                    }
                }
            }
            if entry.uses.is_empty() {
                entry.synonyms.extend(names::wares(&entry.keyword));
            }
            entries.push(entry);
        }
        for (description, _) in described.iter().zip(is_present).filter(|(_, is_present)| !is_present) {
            let mut rival = Entry { keyword: description.names[0].clone(), ..Entry::default() };
            rival.adopt(description);
            entries.push(rival);
        }
        let mut glossary = Self { entries, keyword_count: spellings.len() };
        glossary.leave_uses_to_specialists();
        glossary
    }

    /// Where there is a "thai restaurant", "thai food" describes that, and no longer any "restaurant".
    fn leave_uses_to_specialists(&mut self) {
        let mut having: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (number, entry) in self.entries.iter().enumerate().filter(|(_, entry)| !entry.uses.is_empty()) {
            entry.phrases().for_each(|phrase| having.entry(phrase.to_owned()).or_default().push(number));
        }
        for specialist in 0..self.keyword_count {
            let Entry { keyword, uses, .. } = &self.entries[specialist];
            let Some((speciality, head)) = keyword.rsplit_once(' ').filter(|_| uses.is_empty()) else {
                continue;
            };
            let (speciality, mut taken) = (stems(speciality), Vec::new());
            for &general in having.get(head).into_iter().flatten() {
                let is_special = |text: &mut String| {
                    !speciality.is_empty() && speciality.iter().all(|stem| stems(text).contains(stem))
                };
                taken.extend(self.entries[general].uses.extract_if(.., is_special));
            }
            taken.sort_unstable();
            taken.dedup();
            self.entries[specialist].uses = taken;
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
    fn adopt(&mut self, description: &Description) {
        let names = description.names.iter().chain(&description.kinds);
        self.synonyms.extend(names.filter(|name| **name != self.keyword).cloned());
        self.uses.extend_from_slice(&description.uses);
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        std::iter::once(&self.keyword).chain(&self.synonyms)
    }

    /// Its names, then its uses.
    pub fn phrases(&self) -> impl Iterator<Item = &str> {
        self.names().chain(&self.uses).map(String::as_str)
    }
}
