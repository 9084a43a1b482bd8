//! What an errand is for, once its qualifiers are set aside: a thing, a name, or one of each.

use super::compounds::Compound;
use super::{Footing, Outcome, Parse, Parser, Vague, has_places};
use crate::catalog::Fit;
use crate::matching::names::Named;
use crate::matching::phrasebook::{Chain, Wish};
use crate::matching::reading::Refusal;
use crate::matching::tokens::{Role, Token, trimmed, typed};

impl Parser<'_> {
    /// A chain that the index has, or a known phrase.
    pub(super) fn outright(&self, tokens: &[Token]) -> Option<Parse> {
        let chain = |name| self.find_chain(self.book.chain(name)?);
        let wish = chain(tokens)
            .or_else(|| chain(trimmed(tokens, Token::is_filler)))
            .or_else(|| self.thing(tokens))
            .or_else(|| chain(bare(tokens)))?;
        Some(Parse::found(Footing::Vocabulary, wish))
    }

    /// The places of a known phrase. "Black Door" is one only without its colour, and may well be a pub.
    fn thing(&self, tokens: &[Token]) -> Option<Wish> {
        let wish = self.first_with_places(self.book.thing(tokens)?.choices);
        let is_padded =
            tokens.iter().any(|token| token.role == Role::Weak) && !self.book.is_set_phrase(tokens);
        let is_capital = |token: &Token| self.text[token.span.clone()].starts_with(char::is_uppercase);
        if is_padded
            && (wish.keywords.is_empty() || tokens.iter().all(|token| token.is_filler() || is_capital(token)))
            && let Some(named) =
                self.names.find(self.finder, &[tokens]).filter(|named| named.fit == Fit::Whole)
        {
            return Some(named.into_wish());
        }
        Some(wish)
    }

    /// For words that are not known [`outright`](Self::outright).
    pub(super) fn subject(&self, tokens: &[Token]) -> Parse {
        let named = self.find_name(tokens);
        if let Some(chain) = self.book.chain(bare(tokens)) {
            let kinds = Wish { keywords: chain.keywords.clone(), conditions: Vec::new() };
            return match named.filter(|named| named.fit == Fit::Whole && !named.is_namesake) {
                Some(named) => Parse::named(named),
                None => Parse::refused(Footing::Reasoned, kinds, Refusal::NoSuchChain),
            };
        }
        let compounds = self.compounds(tokens);
        if let Some(wish) = compounds.iter().find_map(|compound| self.with_known(compound)) {
            return Parse::found(Footing::Vocabulary, wish);
        }
        let doubtful_name = match named {
            Some(named) if self.is_surely_a_name(tokens, &named) => return Parse::named(named),
            other => other,
        };
        if let Some(wish) = compounds.iter().find_map(|compound| self.with_name(compound)) {
            return Parse::found(Footing::Reasoned, wish);
        }
        if !self.is_plain_english(tokens)
            && let Some(named) = self.names.find_scattered(self.finder, bare(tokens))
        {
            return Parse::named(named);
        }
        if let Some(refused) = compounds.iter().find_map(|compound| self.unmet(compound)) {
            return refused;
        }
        if doubtful_name.is_none() && compounds.first().is_some_and(Compound::is_of_absent_kind) {
            return Parse::found(Footing::Doubtful, Wish::default());
        }
        // A word that is part of a name and also of some phrase is too common to be meant as that name.
        let is_telling = || bare(tokens).len() > 1 || !self.is_plain_english(tokens);
        let beyond_head = compounds.first().and_then(|compound| self.beyond_head(compound));
        let head =
            compounds.into_iter().next().filter(|compound| compound.is_in_place || beyond_head.is_some());
        let vague = Vague {
            text: typed(self.text, tokens),
            beyond_head,
            head: head.map(|compound| compound.head).unwrap_or_default(),
            name: doubtful_name.filter(|_| is_telling()).map(Named::into_wish),
            modifiers: Vec::new(),
        };
        Parse { footing: Footing::Vague, outcome: Outcome::Vague(vague) }
    }

    /// The chain's places, if the index has any.
    pub(super) fn find_chain(&self, chain: &Chain) -> Option<Wish> {
        let conditions = self.chain_name(chain)?.conditions;
        let mut keywords = chain.keywords.clone();
        keywords.retain(|&keyword| self.finder.select(vec![keyword], &conditions).is_ok());
        (!keywords.is_empty()).then_some(Wish { keywords, conditions })
    }

    pub(super) fn chain_name(&self, chain: &Chain) -> Option<Named> {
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
pub(super) fn bare(tokens: &[Token]) -> &[Token] {
    trimmed(tokens, |token| !token.is_content())
}
