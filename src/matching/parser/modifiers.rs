//! The parts of a need that narrow its subject: qualifiers and exclusions.

use std::ops::Range;

use super::errands::Piece;
use super::{Outcome, Parser, has_places};
use crate::catalog::{Condition, Finder, KEYWORDS, MAX_CONDITIONS, MAX_VALUES, NAME};
use crate::matching::phrasebook::{Qualifier, Test, Wish};
use crate::matching::reading::{Obstacle, Refusal};
use crate::matching::tokens::{Role, Token, trimmed, typed};
use crate::network::{KeywordId, normalize_keyword};

/// The parts of an address by which a need may say where its place is.
const ADDRESS_KEYS: [&str; 5] = ["addr:street", "addr:suburb", "addr:district", "addr:city", "addr:postcode"];

pub struct Modifier {
    /// The first that leaves a place is meant.
    tests: Vec<Test>,
    /// What to say if none does.
    refusal: Refusal,
}

impl Parser<'_> {
    pub(super) fn qualifier(&self, tokens: &[Token], qualifier: &Qualifier) -> Modifier {
        let obstacle = match qualifier {
            Qualifier { is_about_hours: true, .. } => Obstacle::Hours,
            Qualifier { choices, .. } if choices.is_empty() => Obstacle::Untestable,
            _ => Obstacle::Unmet,
        };
        Modifier { tests: qualifier.choices.clone(), refusal: self.refusal(span_of(tokens), obstacle) }
    }

    /// A preposition and a place. Only an address can be tested, and nearness cannot.
    pub(super) fn whereabouts(&self, tokens: &[Token]) -> Modifier {
        let mut modifier = self.untestable(span_of(tokens));
        if tokens[0].role != Role::Near {
            let test = |condition| Test { conditions: vec![condition], scope: None };
            modifier.tests = self.addresses(trimmed(tokens, Token::is_filler)).map(test).collect();
        }
        modifier
    }

    /// For each part of an address that the places have, that it is these words.
    pub(super) fn addresses(&self, tokens: &[Token]) -> impl Iterator<Item = Condition> {
        let keys = ADDRESS_KEYS.into_iter().filter(|key| self.finder.has_attribute(key));
        keys.map(|key| Condition {
            attribute: key.to_owned(),
            values: vec![typed(self.text, tokens)],
            negate: false,
        })
    }

    fn untestable(&self, span: Range<usize>) -> Modifier {
        Modifier { tests: Vec::new(), refusal: self.refusal(span, Obstacle::Untestable) }
    }

    pub(super) fn exclusion(&self, piece: &Piece) -> Modifier {
        let Some(excluded) = self.excluded(trimmed(piece.tokens, Token::is_filler)) else {
            return self.untestable(piece.span.clone());
        };
        let negated = |condition: Condition| Condition { negate: !condition.negate, ..condition };
        let test = Test { conditions: excluded.into_iter().map(negated).collect(), scope: None };
        Modifier { tests: vec![test], refusal: self.refusal(piece.span.clone(), Obstacle::Unmet) }
    }

    /// What no place may meet, which is nothing if the index has no such places. `None` if that is unclear.
    fn excluded(&self, tokens: &[Token]) -> Option<Vec<Condition>> {
        let thing = self.book.thing(tokens);
        if let Some(chain) = self.book.chain(tokens) {
            let named = self.find_chain(chain);
            if named.is_some() || thing.is_none() {
                return Some(named.map_or_else(|| vec![self.name_as_typed(tokens)], |wish| wish.conditions));
            }
        }
        if let Some(thing) = thing {
            let wish = self.first_with_places(thing.choices);
            return match wish.conditions.as_slice() {
                _ if wish.keywords.is_empty() => Some(Vec::new()),
                [sort] if !sort.negate => Some(vec![sort.clone()]),
                _ => Some(vec![self.having(&wish.keywords)]),
            };
        }
        if let [(span, qualifier)] = self.book.qualifiers(tokens).as_slice()
            && span.len() == tokens.len()
        {
            let test = qualifier.choices.iter().find(|test| test.scope.is_none())?;
            return test.conditions.first().map(|condition| vec![condition.clone()]);
        }
        match self.find_name(tokens) {
            Some(named) if self.is_surely_a_name(tokens, &named) => Some(named.conditions),
            _ => None,
        }
    }

    fn name_as_typed(&self, tokens: &[Token]) -> Condition {
        Condition { attribute: NAME.to_owned(), values: vec![typed(self.text, tokens)], negate: false }
    }

    /// That a place has one of these keywords, beside whichever it was found by.
    pub(super) fn having(&self, keywords: &[KeywordId]) -> Condition {
        let spellings =
            keywords.iter().take(MAX_VALUES).map(|&keyword| self.finder.catalog().spelling(keyword));
        Condition {
            attribute: KEYWORDS.to_owned(),
            values: spellings.map(str::to_owned).collect(),
            negate: false,
        }
    }

    /// The refusal for the part of the text at these bytes.
    pub(super) fn refusal(&self, span: Range<usize>, obstacle: Obstacle) -> Refusal {
        let (part, rest): (Vec<_>, Vec<_>) =
            self.tokens.iter().cloned().partition(|token| span.contains(&token.span.start));
        let is_idle = |token: &Token| token.is_filler() || matches!(token.role, Role::Joiner(_));
        let part = trimmed(&part, |token| token.word == ",");
        Refusal::Part {
            part: typed(self.text, part),
            rest: typed(self.text, trimmed(&rest, is_idle)),
            obstacle,
        }
    }
}

pub(super) fn span_of(tokens: &[Token]) -> Range<usize> {
    tokens.first().map_or(0, |first| first.span.start)..tokens.last().map_or(0, |last| last.span.end)
}

/// Narrows a wish by each modifier, and refuses it at the first that leaves no place.
pub fn narrowed(finder: &Finder, mut wish: Wish, modifiers: Vec<Modifier>) -> Outcome {
    if wish.keywords.is_empty() {
        return Outcome::Found(wish);
    }
    for Modifier { tests, refusal } in modifiers {
        let is_open = |test: &&Test| {
            test.scope
                .as_ref()
                .is_none_or(|scope| wish.keywords.iter().all(|keyword| scope.contains(keyword)))
        };
        let with = |test: &Test| {
            let mut narrower = wish.clone();
            narrower.add_conditions(&test.conditions);
            narrower
        };
        let choices: Vec<_> = tests.iter().filter(is_open).map(with).collect();
        let is_possible = |wish: &&Wish| wish.conditions.len() <= MAX_CONDITIONS && has_places(finder, wish);
        match choices.iter().find(is_possible) {
            Some(narrower) => wish = narrower.clone(),
            None => return Outcome::Refused(choices.into_iter().next().unwrap_or(wish), refusal),
        }
    }
    let excluded =
        wish.conditions.iter().filter(|condition| condition.negate && condition.attribute == KEYWORDS);
    let excluded: Vec<_> =
        excluded.flat_map(|condition| &condition.values).map(|v| normalize_keyword(v)).collect();
    if !excluded.is_empty() {
        wish.keywords
            .retain(|&keyword| !excluded.contains(&normalize_keyword(finder.catalog().spelling(keyword))));
    }
    Outcome::Found(wish)
}
