//! One language's phrases, and the little of its grammar that finding them takes.
//!
//! A line of its file reads `english: phrase, phrase`, or is one of these:
//!
//! | Line | Lists |
//! | --- | --- |
//! | `@fillers:` | Phrases that say nothing of what is wanted |
//! | `@endings:` | What inflection adds to a stem, and what joins the parts of a compound |
//! | `@alike:` | Pairs `a=b` of spellings that count as the same |
//! | `@compounds` | Nothing. The language writes compounds as one word |
//!
//! They come before the phrases.

use rustc_hash::{FxHashMap, FxHashSet};

use super::text::{Script, to_hiragana, tokens};
use crate::network::normalize_keyword;

/// The English of a filler.
pub const NOTHING: &str = "";
/// Two words with a shorter stem in common are mostly unrelated. A whole word may be one letter shorter.
const MIN_STEM: usize = 4;

pub struct Entry {
    /// Its words by [`Glossary::key`], with a space between them, and without the fillers inside it.
    pub key: Box<str>,
    /// The same before spellings that are alike were joined.
    pub spelling: Box<str>,
    pub english: &'static str,
}

pub struct Glossary {
    pub script: Script,
    pub has_compounds: bool,
    /// By key, and then in the order of the file.
    entries: Vec<Entry>,
    fillers: FxHashSet<String>,
    endings: FxHashSet<String>,
    alike_letters: FxHashMap<char, char>,
    alike_groups: Vec<(&'static str, &'static str)>,
}

impl Glossary {
    /// The error is the line at fault.
    pub fn parse(script: Script, source: &'static str) -> Result<Self, &'static str> {
        let mut glossary = Self {
            script,
            has_compounds: false,
            entries: Vec::new(),
            fillers: FxHashSet::default(),
            endings: FxHashSet::from_iter([String::new()]),
            alike_letters: FxHashMap::default(),
            alike_groups: Vec::new(),
        };
        for line in source.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            glossary.add_line(line).ok_or(line)?;
        }
        glossary.entries.sort_by(|a, b| a.key.cmp(&b.key));
        Ok(glossary)
    }

    fn add_line(&mut self, line: &'static str) -> Option<()> {
        if line == "@compounds" {
            self.has_compounds = true;
            return Some(());
        }
        let (head, list) = line.split_once(": ")?;
        for item in list.split(", ") {
            match head {
                "@alike" => self.add_alike(item.split_once('=')?),
                "@endings" => drop(self.endings.insert(self.key(&words(item).concat()))),
                "@fillers" => {
                    self.fillers.insert(words(item).join(" "));
                    self.add_phrase(item, NOTHING)?;
                }
                _ if head.starts_with('@') => return None,
                english => self.add_phrase(item, english)?,
            }
        }
        Some(())
    }

    fn add_alike(&mut self, (from, to): (&'static str, &'static str)) {
        match (from.parse(), to.parse()) {
            (Ok(from), Ok(to)) => drop(self.alike_letters.insert(from, to)),
            _ => self.alike_groups.push((from, to)),
        }
    }

    fn add_phrase(&mut self, phrase: &str, english: &'static str) -> Option<()> {
        let words = words(phrase);
        let last = words.len().checked_sub(1)?;
        let kept =
            words.iter().enumerate().filter(|&(at, word)| at == 0 || at == last || !self.is_filler(word));
        let apart = kept.map(|(_, word)| word.as_str()).collect::<Vec<_>>().join(" ");
        // "Second-Hand-Laden" is also typed as one word.
        let joined =
            (last > 0 && (self.has_compounds || phrase.contains(['-', '/']))).then(|| words.concat());
        let spellings = if self.script == Script::Unspaced {
            [Some(words.concat()), None]
        } else {
            [Some(apart), joined]
        };
        for spelling in spellings.into_iter().flatten() {
            self.entries.push(Entry { key: self.key(&spelling).into(), spelling: spelling.into(), english });
        }
        Some(())
    }

    /// One spelling for all that are alike.
    pub fn key(&self, folded: &str) -> String {
        let letter = |letter| self.alike_letters.get(&letter).copied().unwrap_or(to_hiragana(letter));
        let mut key: String = folded.chars().map(letter).collect();
        for (from, to) in &self.alike_groups {
            if key.contains(from) {
                key = key.replace(from, to);
            }
        }
        key
    }

    pub fn is_filler(&self, folded: &str) -> bool {
        self.fillers.contains(folded)
    }

    pub fn starting_with(&self, prefix: &str) -> &[Entry] {
        let from_first = &self.entries[self.entries.partition_point(|entry| *entry.key < *prefix)..];
        &from_first[..from_first.partition_point(|entry| entry.key.starts_with(prefix))]
    }

    /// The entries whose first word may be some form of this one.
    pub fn candidates<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a Entry> {
        let shortest = self.stems(key).next().unwrap_or(key);
        self.starting_with(shortest).iter()
    }

    /// How many letters two forms of one word differ in, or `None` if they are not such forms.
    pub fn inflection(&self, typed: &str, listed: &str) -> Option<usize> {
        if typed == listed {
            return Some(0);
        }
        let differences = self.stems(typed).filter_map(|stem| {
            let ending = listed.strip_prefix(stem).filter(|ending| self.endings.contains(*ending))?;
            let is_telling = ending.is_empty() || stem.chars().count() >= MIN_STEM;
            is_telling.then(|| typed[stem.len()..].chars().count() + ending.chars().count())
        });
        differences.min()
    }

    /// Shortest first.
    fn stems<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        let ends = key.char_indices().map(|(at, _)| at).chain([key.len()]).skip(MIN_STEM - 1);
        ends.filter(|&end| self.endings.contains(&key[end..])).map(|end| &key[..end])
    }
}

fn words(phrase: &str) -> Vec<String> {
    let phrase = normalize_keyword(phrase);
    tokens(&phrase).into_iter().filter(|token| !token.is_mark()).map(|token| token.folded).collect()
}
