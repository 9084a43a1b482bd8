//! What an errand is for, once its qualifiers are set aside: a thing, a name, or one of each.

use super::modifiers::span_of;
use super::{Footing, Outcome, Parse, Parser, Vague, has_places};
use crate::catalog::Fit;
use crate::matching::names::Named;
use crate::matching::phrasebook::{Chain, Thing, Wish};
use crate::matching::reading::{Obstacle, Refusal};
use crate::matching::tokens::{Token, trimmed, typed};

/// Longer subjects are sentences, which are not taken apart.
const MAX_COMPOUND_WORDS: usize = 10;

/// A subject as a known thing and some other words.
struct Compound<'a> {
    head: Wish,
    other: &'a [Token],
    /// Whether "with" joins them, so that the other words are surely asked for.
    is_joined_by_with: bool,
}

impl Parser<'_> {
    /// A chain that the index has, or a known phrase.
    pub(super) fn outright(&self, tokens: &[Token]) -> Option<Parse> {
        let chain = |name| self.find_chain(self.book.chain(name)?);
        let wish = chain(tokens)
            .or_else(|| chain(trimmed(tokens, Token::is_filler)))
            .or_else(|| self.book.thing(tokens).map(|thing| self.first_with_places(thing.choices)))
            .or_else(|| chain(bare(tokens)))?;
        Some(Parse::found(Footing::Vocabulary, wish))
    }

    /// For words that are not known [`outright`](Self::outright).
    pub(super) fn subject(&self, tokens: &[Token]) -> Parse {
        let compounds = self.compounds(tokens);
        if let Some(wish) = compounds.iter().find_map(|compound| self.with_known(compound)) {
            return Parse::found(Footing::Vocabulary, wish);
        }
        let named = self.find_name(tokens);
        if let Some(chain) = self.book.chain(bare(tokens)) {
            let kinds = Wish { keywords: chain.keywords.clone(), conditions: Vec::new() };
            return match named.filter(|named| named.fit == Fit::Whole && !named.is_namesake) {
                Some(named) => Parse::named(named),
                None => Parse::refused(Footing::Reasoned, kinds, Refusal::NoSuchChain),
            };
        }
        let doubtful_name = match named {
            Some(named) if self.is_surely_a_name(tokens, &named) => return Parse::named(named),
            other => other,
        };
        if let Some(wish) = compounds.iter().find_map(|compound| self.with_name(compound)) {
            return Parse::found(Footing::Reasoned, wish);
        }
        if let Some(refused) = compounds.iter().find_map(|compound| self.unmet(compound)) {
            return refused;
        }
        // A word that is part of a name and also of some phrase is too common to be meant as that name.
        let is_telling =
            || bare(tokens).len() > 1 || bare(tokens).iter().any(|t| !self.book.is_english(&t.word));
        let vague = Vague {
            text: typed(self.text, tokens),
            head: compounds.into_iter().next().map(|compound| compound.head).unwrap_or_default(),
            name: doubtful_name.filter(|_| is_telling()).map(Named::into_wish),
            modifiers: Vec::new(),
        };
        Parse { footing: Footing::Vague, outcome: Outcome::Vague(vague) }
    }

    /// Each way to read the words as a known thing and others, the likeliest head first.
    fn compounds<'t>(&self, tokens: &'t [Token]) -> Vec<Compound<'t>> {
        let tokens = trimmed(tokens, Token::is_filler);
        let (mut ending, mut beginning) = (Vec::new(), Vec::new());
        for (left, right) in (1..tokens.len().min(MAX_COMPOUND_WORDS)).map(|at| tokens.split_at(at)) {
            let is_joined_by_with = tokens.iter().any(|token| token.word == "with");
            let compound = |head, other| {
                let other =
                    Some(trimmed(other, Token::is_filler)).filter(|&other| !bare(other).is_empty())?;
                let head = self.first_with_places(self.book.thing(head)?.choices);
                Some(Compound { head, other, is_joined_by_with })
            };
            ending.extend(compound(right, left));
            beginning.extend(compound(left, right));
        }
        beginning.reverse();
        // English puts the head last, but before a preposition: "Thai restaurant", "bank with a cash machine".
        let has_preposition = tokens.iter().any(|token| matches!(token.word.as_str(), "with" | "for"));
        let (mut first, second) = if has_preposition { (beginning, ending) } else { (ending, beginning) };
        first.extend(second);
        first
    }

    /// The places of the head that are of a chain, or that are a second thing too.
    fn with_known(&self, Compound { head, other, .. }: &Compound) -> Option<Wish> {
        let mut wish = head.clone();
        if let Some(named) = self.book.chain(bare(other)).and_then(|chain| self.chain_name(chain)) {
            wish.add_conditions(&[named.condition]);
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

    /// The places of the head that have the other words in their name.
    fn with_name(&self, Compound { head, other, .. }: &Compound) -> Option<Wish> {
        let mut wish = head.clone();
        wish.add_conditions(&[self.find_name(other)?.condition]);
        has_places(self.finder, &wish).then_some(wish)
    }

    /// The refusal, if the other words are surely something that the head's places would have to be or have.
    fn unmet(&self, Compound { head, other, is_joined_by_with }: &Compound) -> Option<Parse> {
        let (footing, obstacle) = match self.book.thing(other) {
            Some(Thing { narrows, .. }) if narrows || *is_joined_by_with => {
                (Footing::Reasoned, Obstacle::Unmet)
            }
            Some(_) => return None,
            None if self.book.chain(bare(other)).is_some() => (Footing::Reasoned, Obstacle::Unmet),
            None if !self.is_english(other) => (Footing::Doubtful, Obstacle::Unmet),
            None if *is_joined_by_with && other[0].span.start > 0 => {
                (Footing::Doubtful, Obstacle::Untestable)
            }
            None => return None,
        };
        if head.keywords.is_empty() {
            return Some(Parse::found(footing, Wish::default()));
        }
        Some(Parse::refused(footing, head.clone(), self.refusal(span_of(other), obstacle)))
    }

    /// The chain's places, if the index has any.
    pub(super) fn find_chain(&self, chain: &Chain) -> Option<Wish> {
        let conditions = vec![self.chain_name(chain)?.condition];
        let mut keywords = chain.keywords.clone();
        keywords.retain(|&keyword| self.finder.select(vec![keyword], &conditions).is_ok());
        (!keywords.is_empty()).then_some(Wish { keywords, conditions })
    }

    fn chain_name(&self, chain: &Chain) -> Option<Named> {
        self.names.find(self.finder, &chain.names.iter().map(Vec::as_slice).collect::<Vec<_>>())
    }

    /// The words as typed, or else without those around them that say little.
    pub(super) fn find_name(&self, tokens: &[Token]) -> Option<Named> {
        let mut forms = vec![tokens, trimmed(tokens, Token::is_filler), bare(tokens)];
        forms.dedup_by_key(|form| form.len());
        let exact = forms.into_iter().find_map(|form| self.names.find(self.finder, &[form]));
        if exact.is_some() || !self.allows_slips {
            return exact;
        }
        let is_suspect = |token: &Token| !self.is_english(std::slice::from_ref(token));
        self.names
            .find_misspelt(self.finder, bare(tokens), is_suspect)
            .filter(|named| named.fit != Fit::Within)
    }

    /// Plain English is a name only if it is all of one.
    pub(super) fn is_surely_a_name(&self, tokens: &[Token], named: &Named) -> bool {
        named.fit == Fit::Whole || !self.is_english(tokens)
    }

    /// Nothing at all if there is none.
    pub(super) fn first_with_places(&self, choices: Vec<Wish>) -> Wish {
        choices.into_iter().find(|wish| has_places(self.finder, wish)).unwrap_or_default()
    }
}

/// From the first word that may be what is needed to the last.
fn bare(tokens: &[Token]) -> &[Token] {
    trimmed(tokens, |token| !token.is_content())
}
