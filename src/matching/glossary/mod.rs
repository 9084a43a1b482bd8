//! What each keyword means: its other names, and what one gets done there.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::index::{Index, IndexError, IndexWriter};
use crate::network::{KeywordId, normalize_keyword};

const FILE: &str = "coordinator/glossary.bin";
const BUILT_IN: &str = include_str!("descriptions.txt");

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
    pub fn new(spellings: &[String], descriptions: &[(String, String)]) -> Self {
        let described = described(descriptions);
        let mut by_name = FxHashMap::default();
        for (number, entry) in described.iter().enumerate() {
            by_name.insert(&entry.keyword, number);
        }
        for (number, entry) in described.iter().enumerate() {
            for synonym in &entry.synonyms {
                by_name.entry(synonym).or_insert(number);
            }
        }
        let mut present = FxHashSet::default();
        let mut entries = Vec::new();
        for keyword in spellings.iter().map(|spelling| normalize_keyword(spelling)) {
            let mut entry = Entry { keyword, ..Entry::default() };
            if let Some(&number) = by_name.get(&entry.keyword) {
                present.insert(number);
                entry
                    .synonyms
                    .extend(described[number].names().filter(|name| **name != entry.keyword).cloned());
                entry.uses.extend_from_slice(&described[number].uses);
            }
            entries.push(entry);
        }
        let absent = described.iter().enumerate().filter(|(number, _)| !present.contains(number));
        entries.extend(absent.map(|(_, entry)| entry.clone()));
        Self { entries, keyword_count: spellings.len() }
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
}

/// The user's descriptions, then the built-in ones of other keywords.
fn described(descriptions: &[(String, String)]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut own = FxHashMap::default();
    for (keyword, description) in descriptions {
        let number = *own.entry(normalize_keyword(keyword)).or_insert_with_key(|keyword| {
            entries.push(Entry { keyword: keyword.clone(), ..Entry::default() });
            entries.len() - 1
        });
        entries[number].uses.extend(phrases(description));
    }
    entries.extend(built_in().filter(|entry| !own.contains_key(&entry.keyword)));
    entries
}

fn built_in() -> impl Iterator<Item = Entry> {
    BUILT_IN.lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
        let (names, uses) = line.split_once(':')?;
        let (keyword, synonyms) = names.split_once('=').unwrap_or((names, ""));
        Some(Entry { keyword: normalize_keyword(keyword), synonyms: phrases(synonyms), uses: phrases(uses) })
    })
}

fn phrases(text: &str) -> Vec<String> {
    let text = normalize_keyword(text);
    let parts = text.split([',', ';', '、', '。', '،']).flat_map(|part| part.split(". "));
    parts.map(str::trim).filter(|part| !part.is_empty()).map(str::to_owned).collect()
}
