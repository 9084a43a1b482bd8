//! What one language makes of a text.

use super::Translation;
use super::glossary::NOTHING;

/// Words that English puts after their subject, and many languages before it: "magasin de vélos".
const HEADS: [&str; 8] = ["shop", "repair", "rental", "salon", "centre", "school", "studio", "machine"];
/// Words that no head is moved across.
const JOINTS: [&str; 10] = ["and", "or", "not", "but", "with", "without", "near", "excepted", ",", ";"];

/// How a phrase was found, surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Found {
    AsListed,
    /// With other accents, spaces or characters that count as the same.
    Respelled,
    /// Left out as of no account, which it is unless it belongs to a name.
    Aside,
    Inflected,
    InCompound,
    Misspelt,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Known(&'static str, Found),
    Unknown(String),
    Mark(String),
}

#[derive(Default)]
pub struct Reading(pub Vec<Piece>);

impl Reading {
    /// Every language has a few short words that occur in any text, and those alone show nothing.
    pub fn is_of_use(&self) -> bool {
        let is_grammar = |english| english == NOTHING || JOINTS.contains(&english);
        let known = self.known().count();
        self.known().any(|(english, _)| !is_grammar(english)) || (1..=known).contains(&self.unknown().count())
    }

    /// Less is likelier.
    pub fn doubt(&self) -> impl Ord + use<> {
        let leaps: usize = self.known().map(|(_, found)| found as usize).sum();
        (self.unknown_letters(), leaps, self.0.len())
    }

    pub fn unknown_letters(&self) -> usize {
        self.unknown().map(|word| word.chars().count()).sum()
    }

    pub fn translation(&self) -> Translation {
        let said = self.0.iter().map(|piece| match piece {
            Piece::Known(english, _) => *english,
            Piece::Unknown(typed) | Piece::Mark(typed) => typed,
        });
        let mut phrases: Vec<&str> = said.filter(|&phrase| phrase != NOTHING).collect();
        phrases.dedup();
        // These join nothing: they are an "où" typed without its accent, or what is left of "cerca de aquí".
        if phrases.len() > 1 && ["and", "or"].contains(&phrases[0]) {
            phrases.remove(0);
        }
        if phrases.len() > 1 && phrases.ends_with(&["near"]) {
            phrases.pop();
        }
        for run in phrases.split_mut(|phrase| JOINTS.contains(phrase)) {
            let heads = run.iter().take_while(|phrase| HEADS.contains(phrase)).count();
            run[..heads].reverse();
            run.rotate_left(heads);
        }
        Translation {
            english: phrases.join(" ").replace(" ,", ","),
            unknown: self.unknown().count(),
            exact: self.known().all(|(_, found)| found <= Found::Respelled),
        }
    }

    fn known(&self) -> impl Iterator<Item = (&'static str, Found)> {
        self.0.iter().filter_map(|piece| match *piece {
            Piece::Known(english, found) => Some((english, found)),
            _ => None,
        })
    }

    pub fn unknown(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|piece| match piece {
            Piece::Unknown(typed) => Some(typed.as_str()),
            _ => None,
        })
    }
}

impl Piece {
    pub fn mark(typed: &str) -> Self {
        Self::Mark(if typed == "、" { "," } else { typed }.to_owned())
    }
}
