//! One language's phrases, and the little of its grammar that finding them takes.
//!
//! A line of its file reads `english: phrase, phrase`, or is one of these:
//!
//! | Line | Lists |
//! | --- | --- |
//! | `@fillers:` | Phrases that say nothing of what is wanted |
//! | `@asides:` | The same, but they also turn up in names: relatives, praise |
//! | `@accented:` | Fillers that only an accent tells from a listed word: "où" is not "ou" |
//! | `@endings:` | What inflection adds to a stem, and what joins the parts of a compound |
//! | `@alike:` | Pairs `a=b` of spellings that count as the same |
//! | `@stems:` | The same, but only in a word that has another ending too: "brood" and "broden" |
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
    /// Those words as listed, but for their accents.
    pub spelling: Box<str>,
    pub english: &'static str,
    /// Whether it is listed as several words.
    is_joined: bool,
}

pub struct Glossary {
    pub script: Script,
    pub has_compounds: bool,
    /// By key. Of those with one key, a word that is listed whole comes first.
    entries: Vec<Entry>,
    fillers: FxHashSet<String>,
    /// Some of the fillers.
    asides: FxHashSet<String>,
    accented_fillers: Vec<&'static str>,
    endings: FxHashSet<String>,
    alike_letters: FxHashMap<char, char>,
    alike_groups: Vec<(&'static str, &'static str)>,
    stem_changes: Vec<(&'static str, &'static str)>,
}

impl Glossary {
    /// The error is the line at fault.
    pub fn parse(script: Script, source: &'static str) -> Result<Self, &'static str> {
        let mut glossary = Self {
            script,
            has_compounds: false,
            entries: Vec::new(),
            fillers: FxHashSet::default(),
            asides: FxHashSet::default(),
            accented_fillers: Vec::new(),
            endings: FxHashSet::from_iter([String::new()]),
            alike_letters: FxHashMap::default(),
            alike_groups: Vec::new(),
            stem_changes: Vec::new(),
        };
        for line in source.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            glossary.add_line(line).ok_or(line)?;
        }
        glossary.entries.sort_by(|a, b| (&a.key, a.is_joined).cmp(&(&b.key, b.is_joined)));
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
                "@accented" => self.accented_fillers.push(item),
                "@stems" => self.stem_changes.push(item.split_once('=')?),
                "@endings" => drop(self.endings.insert(self.key(&words(item).concat()))),
                "@fillers" => self.add_filler(item)?,
                "@asides" => {
                    self.asides.insert(words(item).join(" "));
                    self.add_filler(item)?;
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

    fn add_filler(&mut self, phrase: &str) -> Option<()> {
        self.fillers.insert(words(phrase).join(" "));
        self.add_phrase(phrase, NOTHING)
    }

    fn add_phrase(&mut self, phrase: &str, english: &'static str) -> Option<()> {
        let words = words(phrase);
        let last = words.len().checked_sub(1)?;
        let kept =
            words.iter().enumerate().filter(|&(at, word)| at == 0 || at == last || !self.is_filler(word));
        let apart = kept.map(|(_, word)| word.as_str()).collect::<Vec<_>>().join(" ");
        let joined = words.concat();
        let spelling = if self.script == Script::Unspaced { &joined } else { &apart };
        self.add_entry(spelling, english, false);
        // "Shisha-Lounge" is also typed as one word.
        if *spelling != joined && (self.has_compounds || phrase.contains(['-', '/'])) {
            self.add_entry(&joined, english, true);
        }
        Some(())
    }

    fn add_entry(&mut self, spelling: &str, english: &'static str, is_joined: bool) {
        self.entries.push(Entry {
            key: self.key(spelling).into(),
            spelling: spelling.into(),
            english,
            is_joined,
        });
    }

    /// One spelling for all that are alike.
    fn respelled(&self, folded: &str) -> String {
        let letter = |letter| self.alike_letters.get(&letter).copied().unwrap_or(to_hiragana(letter));
        replaced(folded.chars().map(letter).collect(), &self.alike_groups)
    }

    pub fn are_alike(&self, folded: &str, other: &str) -> bool {
        self.respelled(folded) == self.respelled(other)
    }

    /// The same, and with one spelling of the stem for all forms of the word.
    pub fn key(&self, folded: &str) -> String {
        replaced(self.respelled(folded), &self.stem_changes)
    }

    #[cfg(feature = "model")]
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().flat_map(|entry| entry.spelling.split(' '))
    }

    pub fn is_filler(&self, folded: &str) -> bool {
        self.fillers.contains(folded)
    }

    pub fn is_aside(&self, entry: &Entry) -> bool {
        entry.english == NOTHING && self.asides.contains(&*entry.spelling)
    }

    pub fn is_accented_filler(&self, typed: &str) -> bool {
        self.accented_fillers.contains(&typed)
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

fn replaced(mut word: String, pairs: &[(&str, &str)]) -> String {
    for (from, to) in pairs {
        if word.contains(from) {
            word = word.replace(from, to);
        }
    }
    word
}
