//! From an English text to keywords and conditions, by the phrasebook and the places' names.
//!
//! A text is one errand or several. An errand is a subject, or a choice of subjects, narrowed by qualifiers
//! and exclusions. Every word must be accounted for, or the need is refused by that word. Only a subject
//! in plain English that no phrase covers is left to a matcher's sense of similarity.

mod compounds;
mod errands;
mod lists;
mod modifiers;
mod subject;

use errands::Errand;
use modifiers::Modifier;
pub use modifiers::narrowed;

use super::names::{Named, Names};
use super::phrasebook::{Phrasebook, Wish};
use super::reading::Refusal;
use super::tokens::{Role, Token};
use crate::catalog::{Finder, Fit};

/// What a reading rests on, the firmest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Footing {
    /// Known phrases. So a word that is both a kind and part of a name means the kind.
    Vocabulary,
    /// All that some place is called.
    WholeName,
    /// Part of a name, or a refusal in which every word is known.
    Reasoned,
    /// A refusal because of words that are unknown.
    Doubtful,
    Vague,
}

pub struct Parse {
    pub footing: Footing,
    pub outcome: Outcome,
}

pub enum Outcome {
    /// It has a place, or else no keywords: the thing is known, and the index lacks it.
    Found(Wish),
    /// With as much as was understood.
    Refused(Wish, Refusal),
    Vague(Vague),
}

/// An errand whose subject is left to a matcher.
pub struct Vague {
    pub text: String,
    /// The known thing that the subject seems to be a sort of, if any.
    pub head: Wish,
    /// Set if the other words ask more of the head than any place of its kind is known to be.
    pub beyond_head: Option<Refusal>,
    /// The places that have the subject within their name, should the matcher accept nothing.
    pub name: Option<Wish>,
    pub modifiers: Vec<Modifier>,
}

#[derive(Clone, Copy)]
pub struct Parser<'a> {
    pub book: &'a Phrasebook,
    pub names: &'a Names,
    pub finder: &'a Finder,
    /// Whether a word is English although no phrase has it.
    pub knows: &'a dyn Fn(&str) -> bool,
    /// Whether a name may be misspelt.
    pub allows_slips: bool,
    pub text: &'a str,
    /// Those of the text.
    pub tokens: &'a [Token],
}

impl Parser<'_> {
    pub fn parse(&self) -> Parse {
        if let Some(parse) = self.outright(self.tokens) {
            return parse;
        }
        let mut tokens = self.tokens.to_vec();
        self.protect_phrases(&mut tokens);
        let parse = match self.errands(&tokens).as_slice() {
            [only] => self.errand(only),
            several => self.several(several),
        };
        // A name may look like grammar: "Bread & Roses", "No Name", "Vegan Corner".
        let has_grammar = tokens.iter().any(|token| matches!(token.role, Role::Joiner(_) | Role::Near))
            || !self.book.qualifiers(&tokens).is_empty();
        if has_grammar
            && parse.footing > Footing::WholeName
            && let Some(named) = self.find_name(self.tokens)
            && self.is_surely_a_name(self.tokens, &named)
        {
            return Parse::named(named);
        }
        parse
    }

    pub fn is_english(&self, tokens: &[Token]) -> bool {
        let is_english = |word| self.book.is_english(word) || (self.knows)(word);
        tokens.iter().all(|token| !token.is_content() || is_english(&token.word))
    }

    /// Whether the phrases alone have every word. A model knows the names of many towns and people too.
    pub fn is_plain_english(&self, tokens: &[Token]) -> bool {
        tokens.iter().all(|token| !token.is_content() || self.book.is_english(&token.word))
    }

    fn errand(&self, errand: &Errand) -> Parse {
        let mut modifiers = Vec::new();
        let mut subjects: Vec<_> =
            errand.alternatives.iter().map(|tokens| self.clause(tokens, &mut modifiers)).collect();
        for tokens in &errand.qualifiers {
            let qualifiers = self.book.qualifiers(tokens).into_iter();
            modifiers.extend(qualifiers.map(|(span, qualifier)| self.qualifier(&tokens[span], qualifier)));
        }
        modifiers.extend(errand.exclusions.iter().map(|piece| self.exclusion(piece)));
        let Parse { footing, outcome } = match subjects.len() {
            0 if modifiers.is_empty() => self.subject(self.tokens),
            0 => Parse::refused(Footing::Doubtful, Wish::default(), Refusal::NoSubject),
            1 => subjects.remove(0),
            _ => self.either(&errand.alternatives, subjects),
        };
        match outcome {
            Outcome::Found(wish) => match narrowed(self.finder, wish, modifiers) {
                Outcome::Refused(wish, refusal) => {
                    let is_known = self.is_plain_english(self.tokens);
                    Parse::refused(
                        footing.max(if is_known { Footing::Reasoned } else { Footing::Doubtful }),
                        wish,
                        refusal,
                    )
                }
                outcome => Parse { footing, outcome },
            },
            Outcome::Vague(vague) => Parse { footing, outcome: Outcome::Vague(Vague { modifiers, ..vague }) },
            outcome => Parse { footing, outcome },
        }
    }

    /// The subject of some words without joiners. Their qualifiers are added to `modifiers`.
    fn clause(&self, mut tokens: &[Token], modifiers: &mut Vec<Modifier>) -> Parse {
        if let Some(parse) = self.outright(tokens) {
            return parse;
        }
        if let Some(at) = self.landmark(tokens) {
            modifiers.push(self.whereabouts(&tokens[at..]));
            tokens = &tokens[..at];
        }
        let qualifiers = self.book.qualifiers(tokens);
        // One qualifier may be part of the subject, as in "accessible duty free".
        let sparing = |spared: Option<usize>| {
            let stripped = || qualifiers.iter().enumerate().filter(move |&(at, _)| Some(at) != spared);
            let is_left = |at: &usize| !stripped().any(|(_, (span, _))| span.contains(at));
            let rest: Vec<_> = (0..tokens.len()).filter(is_left).map(|at| tokens[at].clone()).collect();
            (rest, stripped().map(|(_, (span, qualifier))| self.qualifier(&tokens[span.clone()], qualifier)))
        };
        for spared in (0..qualifiers.len().min(4)).rev().map(Some).chain([None]) {
            let (rest, stripped) = sparing(spared);
            if let Some(parse) = self.outright(&rest) {
                modifiers.extend(stripped);
                return parse;
            }
        }
        let (rest, stripped) = sparing(None);
        if rest.iter().any(Token::is_content) {
            modifiers.extend(stripped);
            return self.subject(&rest);
        }
        match qualifiers
            .iter()
            .map(|(_, qualifier)| &qualifier.usual_keywords)
            .find(|usual| !usual.is_empty())
        {
            Some(usual) => {
                modifiers.extend(stripped);
                Parse::found(Footing::Vocabulary, Wish { keywords: usual.clone(), conditions: Vec::new() })
            }
            None if qualifiers.is_empty() => self.subject(tokens),
            None => Parse::refused(Footing::Doubtful, Wish::default(), Refusal::NoSubject),
        }
    }

    /// Where the likes of "near the station", "in Kallio" or "on Oxford Street" begin.
    fn landmark(&self, tokens: &[Token]) -> Option<usize> {
        let qualifiers = self.book.qualifiers(tokens);
        let is_plain =
            |at: &usize| tokens[*at].is_content() && !qualifiers.iter().any(|(span, _)| span.contains(at));
        let (first, last) = ((0..tokens.len()).find(is_plain)?, (0..tokens.len()).rfind(is_plain)?);
        let is_address = |at: usize| {
            let place = &tokens[at + 1..=last];
            matches!(tokens[at].word.as_str(), "in" | "on")
                && !self.is_plain_english(place)
                && self.book.chain(place).is_none()
        };
        (first..last).find(|&at| tokens[at].role == Role::Near || is_address(at))
    }
}

impl Parse {
    fn found(footing: Footing, wish: Wish) -> Self {
        Self { footing, outcome: Outcome::Found(wish) }
    }

    fn refused(footing: Footing, wish: Wish, refusal: Refusal) -> Self {
        Self { footing, outcome: Outcome::Refused(wish, refusal) }
    }

    fn named(named: Named) -> Self {
        let footing = if named.fit == Fit::Whole { Footing::WholeName } else { Footing::Reasoned };
        Self::found(footing, named.into_wish())
    }

    pub fn has_places(&self) -> bool {
        matches!(&self.outcome, Outcome::Found(wish) if !wish.keywords.is_empty())
    }

    pub fn vague(text: String) -> Self {
        let vague =
            Vague { text, head: Wish::default(), beyond_head: None, name: None, modifiers: Vec::new() };
        Self { footing: Footing::Vague, outcome: Outcome::Vague(vague) }
    }
}

impl Named {
    fn into_wish(self) -> Wish {
        Wish { keywords: self.keywords, conditions: self.conditions }
    }
}

fn has_places(finder: &Finder, Wish { keywords, conditions }: &Wish) -> bool {
    !keywords.is_empty() && (conditions.is_empty() || finder.select(keywords.clone(), conditions).is_ok())
}
