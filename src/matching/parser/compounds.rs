//! Subjects that are a known thing or chain and some other words: "Sparkasse ATM", "hotel with a sauna".

use super::modifiers::span_of;
use super::subject::bare;
use super::{Footing, Parse, Parser, has_places};
use crate::matching::phrasebook::{Sort, Wish};
use crate::matching::reading::{Obstacle, Refusal};
use crate::matching::tokens::{Token, trimmed};

/// Longer subjects are sentences, which are not taken apart.
const MAX_WORDS: usize = 10;
/// English puts the head last, but before one of these: "Thai restaurant", "bank with a cash machine".
const PREPOSITIONS: [&str; 7] = ["with", "has", "for", "at", "in", "inside", "from"];
/// What is done with a thing elsewhere than where it is sold.
const NOT_BUYING: [&str; 4] = ["rent", "recycle", "donate", "borrow"];

pub struct Compound<'a> {
    pub head: Wish,
    /// Whether the head is a kind of place or a chain, of which the other words would pick some.
    is_place: bool,
    other: &'a [Token],
    /// Whether "with" or "has" leads to the other words, so that they are surely asked for.
    is_feature: bool,
    /// Whether English grammar makes it the head. "Water" is not that of "water utility".
    pub is_in_place: bool,
}

impl Compound<'_> {
    /// Whether it is a sort of some kind of place that the index lacks: no car park will do for a "fun park".
    pub fn is_of_absent_kind(&self) -> bool {
        self.is_in_place && self.is_place && self.head.keywords.is_empty()
    }
}

impl Parser<'_> {
    /// Each way to read the words as a head and others, the likeliest head first.
    pub(super) fn compounds<'t>(&self, tokens: &'t [Token]) -> Vec<Compound<'t>> {
        let tokens = trimmed(tokens, Token::is_filler);
        let has_any = |words: &[&str]| tokens.iter().any(|token| words.contains(&token.word.as_str()));
        let splits = (1..tokens.len().min(MAX_WORDS)).map(|at| tokens.split_at(at));
        let has_preposition = has_any(&PREPOSITIONS);
        let head_last = splits.clone().map(|(other, head)| (head, other, false));
        let head_first = splits.rev().map(|(head, other)| (head, other, true));
        let mut readings: Vec<_> = if has_preposition {
            head_first.chain(head_last).collect()
        } else {
            head_last.chain(head_first).collect()
        };
        readings.retain(|(_, other, _)| !bare(other).is_empty());

        let (mut of_things, mut of_chains) = (Vec::new(), Vec::new());
        for (head, other, is_first) in readings {
            let compound = |head, is_place| Compound {
                head,
                is_place,
                other: trimmed(other, Token::is_filler),
                is_feature: is_first && has_any(&["with", "has"]),
                is_in_place: has_preposition || !is_first,
            };
            if let Some(thing) = self.book.thing(head) {
                of_things
                    .push(compound(self.first_with_places(thing.choices), self.book.is_kind_of_place(head)));
            } else if let Some(head) = self.book.chain(bare(head)).and_then(|chain| self.find_chain(chain)) {
                of_chains.push(compound(head, true));
            }
        }
        of_things.extend(of_chains);
        of_things
    }

    /// The places of the head that are of a chain, or that are a second thing too.
    pub(super) fn with_known(&self, Compound { head, other, .. }: &Compound) -> Option<Wish> {
        let mut wish = head.clone();
        if let Some(named) = self.book.chain(bare(other)).and_then(|chain| self.chain_name(chain)) {
            wish.add_conditions(&named.conditions);
        } else {
            let second = self.first_with_places(self.book.thing(other)?.choices);
            wish.keywords.retain(|keyword| second.keywords.contains(keyword));
            if wish.keywords.is_empty() && !second.keywords.is_empty() {
                wish.keywords.clone_from(&head.keywords);
                wish.add_conditions(&[self.having(&second.keywords)]);
            }
            wish.add_conditions(&second.conditions);
        }
        has_places(self.finder, &wish).then_some(wish)
    }

    /// The places of the head that have the other words in their name, or else as their address.
    pub(super) fn with_name(&self, Compound { head, other, .. }: &Compound) -> Option<Wish> {
        let name = self.find_name(other).map(|named| named.conditions);
        let addresses = self.addresses(other).filter(|_| !self.is_plain_english(other));
        name.into_iter().chain(addresses.map(|address| vec![address])).find_map(|conditions| {
            let mut wish = head.clone();
            wish.add_conditions(&conditions);
            has_places(self.finder, &wish).then_some(wish)
        })
    }

    /// The refusal, if the other words are surely something that the head's places would have to be or have.
    pub(super) fn unmet(&self, Compound { head, other, is_feature, .. }: &Compound) -> Option<Parse> {
        let (footing, obstacle) = match self.book.thing(other) {
            Some(thing) if thing.sort == Sort::Speciality || *is_feature => {
                (Footing::Reasoned, Obstacle::Unmet)
            }
            Some(_) => return None,
            None if self.book.chain(bare(other)).is_some() => (Footing::Reasoned, Obstacle::Unmet),
            None if !self.is_english(other) => (Footing::Doubtful, Obstacle::Unmet),
            None if *is_feature => (Footing::Doubtful, Obstacle::Untestable),
            None => return None,
        };
        if head.keywords.is_empty() {
            return Some(Parse::found(footing, Wish::default()));
        }
        Some(Parse::refused(footing, head.clone(), self.refusal(span_of(other), obstacle)))
    }

    /// What to say should the need turn out to be for the head, if that would drop the other words.
    pub(super) fn beyond_head(&self, Compound { is_place, other, .. }: &Compound) -> Option<Refusal> {
        let is_not_buying = other.iter().any(|token| NOT_BUYING.contains(&token.usual()));
        let picks_a_sort = *is_place && self.book.is_detailed() && !self.says_for_whom(other);
        (picks_a_sort || is_not_buying).then(|| self.refusal(span_of(other), Obstacle::Untestable))
    }

    /// "A vet for my dog" asks nothing of the vet.
    fn says_for_whom(&self, words: &[Token]) -> bool {
        let before = self.tokens.iter().take_while(|token| token.span.start < span_of(words).start);
        matches!(Vec::from_iter(before.map(Token::usual))[..], [.., "for", "my" | "our"])
    }
}
