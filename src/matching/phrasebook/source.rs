//! The phrasebook as an index stores it, so that the index answers alike whichever release serves it.
//!
//! A line reads `choice / choice: phrase, phrase`. The first choice that leaves a place is taken. A choice
//! is kinds of place and then conditions: `[key=a|b]`, `[key!=a|b]`, `[key]` for any value or `[key!]` for
//! none. A qualifier's choice that begins with `for` is open only to needs for its kinds.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::catalog::Condition;
use crate::index::{Index, IndexError, IndexWriter};
use crate::matching::glossary::Kinds;

const FILE: &str = "coordinator/phrasebook.bin";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Topic {
    Goods,
    Services,
    Sports,
    Cuisines,
    Dishes,
    Qualifiers,
    Hours,
    Chains,
}

/// Where two have a phrase, the earlier counts.
const BUILT_IN: [(Topic, &str); 8] = [
    (Topic::Services, include_str!("phrases/services.txt")),
    (Topic::Dishes, include_str!("phrases/dishes.txt")),
    (Topic::Goods, include_str!("phrases/goods.txt")),
    (Topic::Sports, include_str!("phrases/sports.txt")),
    (Topic::Cuisines, include_str!("phrases/cuisines.txt")),
    (Topic::Qualifiers, include_str!("phrases/qualifiers.txt")),
    (Topic::Hours, include_str!("phrases/hours.txt")),
    (Topic::Chains, include_str!("phrases/chains.txt")),
];

#[derive(Serialize, Deserialize)]
pub struct Source {
    pub(super) pages: Vec<(Topic, Cow<'static, str>)>,
    /// For each keyword of the index.
    pub kinds: Vec<Kinds>,
}

pub struct Line<'a> {
    pub topic: Topic,
    pub choices: Vec<Choice<'a>>,
    pub phrases: Vec<&'a str>,
}

pub struct Choice<'a> {
    pub kinds: Vec<&'a str>,
    pub conditions: Vec<Condition>,
    pub is_only_for_kinds: bool,
}

impl Source {
    pub fn built_in(kinds: Vec<Kinds>) -> Self {
        Self { pages: BUILT_IN.map(|(topic, text)| (topic, text.into())).into(), kinds }
    }

    pub fn write(&self, out: &IndexWriter) -> Result<(), IndexError> {
        out.file(FILE, |file| file.json("phrasebook", self))
    }

    /// `None` for an index of format 1.
    pub fn open(index: &Index) -> Result<Option<Self>, IndexError> {
        index.has(FILE).then(|| index.file(FILE)?.json("phrasebook")).transpose()
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.pages.iter().flat_map(|(topic, text)| {
            let lines = text.lines().filter(|line| !line.starts_with('#'));
            lines.filter_map(|line| line.split_once(": ")).map(|(choices, phrases)| Line {
                topic: *topic,
                choices: list(choices, " / ").map(choice).collect(),
                phrases: list(phrases, ",").collect(),
            })
        })
    }
}

fn choice(text: &str) -> Choice<'_> {
    let mut pieces = text.split('[');
    let kinds = pieces.next().unwrap_or_default();
    let scope = kinds.strip_prefix("for ");
    Choice {
        kinds: list(scope.unwrap_or(kinds), ",").collect(),
        conditions: pieces.map(|piece| condition(piece.trim().trim_end_matches(']'))).collect(),
        is_only_for_kinds: scope.is_some(),
    }
}

fn condition(text: &str) -> Condition {
    let (key, values) = text.split_once('=').unwrap_or((text, ""));
    Condition {
        attribute: key.trim_end_matches('!').to_owned(),
        values: list(values, "|").map(str::to_owned).collect(),
        negate: key.ends_with('!'),
    }
}

fn list<'a>(text: &'a str, separator: &'static str) -> impl Iterator<Item = &'a str> {
    text.split(separator).map(str::trim).filter(|item| !item.is_empty())
}
