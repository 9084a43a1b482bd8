//! The phrases whose meaning is known outright: kinds of place, goods, services, qualifiers and chains.

mod compile;
mod source;
mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use source::Source;
use table::Table;

use super::lexical::Lexicon;
use super::tokens::Token;
use crate::catalog::Condition;
use crate::network::KeywordId;

/// The most words in a qualifier.
const LONGEST_QUALIFIER: usize = 5;

/// The places that have any of some keywords, the most typical first, and meet all of some conditions.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Wish {
    pub keywords: Vec<KeywordId>,
    pub conditions: Vec<Condition>,
}

/// A kind of place, or something to be had at some kinds.
#[derive(Clone, Debug, Default)]
pub struct Thing {
    /// The first that has a place is meant. There may be none.
    pub choices: Vec<Wish>,
    pub sort: Sort,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sort {
    /// Other words only say which of them: "leather boots" are where boots are.
    Goods,
    /// A cuisine, dish or sport, which a need cannot do without.
    Speciality,
    #[default]
    Other,
}

pub struct Qualifier {
    /// The first that leaves a place is meant. There is none if no data tells.
    pub choices: Vec<Test>,
    /// What a need that is this qualifier alone is for.
    pub usual_keywords: Vec<KeywordId>,
    pub is_about_hours: bool,
}

#[derive(Clone)]
pub struct Test {
    pub conditions: Vec<Condition>,
    /// The keywords to which a need must keep for this test to be open to it.
    pub scope: Option<Vec<KeywordId>>,
}

pub struct Chain {
    pub names: Vec<Vec<Token>>,
    /// The kinds of place that it has.
    pub keywords: Vec<KeywordId>,
}

#[derive(Default)]
pub struct Phrasebook {
    things: Vec<Thing>,
    /// Goods, services and the names of kinds.
    main_phrases: Table,
    /// What the glossary says one gets done at each kind. A phrase of these seldom has every kind that serves it.
    described_phrases: Table,
    /// The phrases of the descriptions that the index was built with.
    own_phrases: Table,
    /// What kinds of place are called, whatever else those phrases mean.
    kind_names: Table,
    qualifiers: Vec<Qualifier>,
    qualifier_phrases: Table,
    chains: Vec<Chain>,
    chain_names: Table,
    /// The words of all phrases, and then those that only chains have.
    lexicon: Lexicon,
    english_word_count: usize,
    is_detailed: bool,
}

impl Phrasebook {
    /// Whether the places have any attribute that tells one sort of a kind from another. If not, "church"
    /// can only mean a place of worship, and "truck parking" a car park.
    pub fn is_detailed(&self) -> bool {
        self.is_detailed
    }

    pub fn thing(&self, phrase: &[Token]) -> Option<Thing> {
        let [main, own] = [&self.main_phrases, &self.own_phrases].map(|table| table.get(phrase));
        let mut thing = self.things[main.or_else(|| self.described_phrases.get(phrase)).or(own)?].clone();
        for wish in own.iter().flat_map(|&own| &self.things[own].choices) {
            thing.choices.resize_with(thing.choices.len().max(1), Wish::default);
            thing.choices[0].add_keywords(&wish.keywords);
        }
        Some(thing)
    }

    /// Whether the phrase names a kind of place, of which other words would pick some: "cat cafe".
    pub fn is_kind_of_place(&self, phrase: &[Token]) -> bool {
        self.kind_names.get(phrase).is_some()
            && self.thing(phrase).is_some_and(|thing| thing.sort == Sort::Other)
    }

    /// From left to right, each as long as can be.
    pub fn qualifiers(&self, tokens: &[Token]) -> Vec<(Range<usize>, &Qualifier)> {
        let (mut found, mut start) = (Vec::new(), 0);
        while start < tokens.len() {
            match self.first_qualifier(&tokens[start..]) {
                Some((len, qualifier)) => {
                    found.push((start..start + len, qualifier));
                    start += len;
                }
                None => start += 1,
            }
        }
        found
    }

    /// The qualifier with which the tokens begin, and how many of them it takes.
    fn first_qualifier(&self, tokens: &[Token]) -> Option<(usize, &Qualifier)> {
        let mut lengths = (1..=tokens.len().min(LONGEST_QUALIFIER)).rev();
        let (len, number) =
            lengths.find_map(|len| Some((len, self.qualifier_phrases.literal(&tokens[..len])?)))?;
        let qualifier = &self.qualifiers[number];
        let times = tokens[len..].iter().take_while(|token| qualifier.is_about_hours && token.tells_time());
        Some((len + times.count(), qualifier))
    }

    pub fn chain(&self, name: &[Token]) -> Option<&Chain> {
        self.chain_names.literal(&[compile::unspaced(name)?]).map(|number| &self.chains[number])
    }

    /// Whether these very words are one phrase, as "fish and chips" is.
    pub fn is_set_phrase(&self, phrase: &[Token]) -> bool {
        self.main_phrases.literal(phrase).or(self.described_phrases.literal(phrase)).is_some()
            || self.chain(phrase).is_some()
    }

    /// Whether some phrase has a form of the word.
    pub fn is_english(&self, word: &str) -> bool {
        self.lexicon.forms(word).iter().any(|&(known, _)| known < self.english_word_count)
    }

    /// The word of a phrase or a chain that this is likeliest a misspelling of.
    pub fn correction(&self, word: &str) -> Option<&str> {
        self.lexicon.correction(word).map(|(meant, _)| meant)
    }
}

impl Wish {
    pub fn add_keywords(&mut self, keywords: &[KeywordId]) {
        for keyword in keywords {
            if !self.keywords.contains(keyword) {
                self.keywords.push(*keyword);
            }
        }
    }

    pub fn add_conditions(&mut self, conditions: &[Condition]) {
        for condition in conditions {
            if !self.conditions.contains(condition) {
                self.conditions.push(condition.clone());
            }
        }
    }
}
