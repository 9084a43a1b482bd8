//! Splitting a text at its conjunctions and negations.

use std::ops::Range;

use super::Parser;
use crate::matching::tokens::{Joiner, Role, Token, trimmed};

/// The most words on either side of the conjunction in a phrase such as "fish and chips".
const SET_PHRASE_REACH: usize = 3;

/// One thing to get done.
#[derive(Default)]
pub struct Errand<'a> {
    /// Any one will do.
    pub alternatives: Vec<&'a [Token]>,
    /// Stretches that hold nothing but qualifiers.
    pub qualifiers: Vec<&'a [Token]>,
    pub exclusions: Vec<Piece<'a>>,
    /// What joins it to the errand before.
    pub joiner: Option<Joiner>,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

/// The words between two joiners.
#[derive(Clone)]
pub struct Piece<'a> {
    pub tokens: &'a [Token],
    joiner: Option<Joiner>,
    /// Its bytes in the text, with its joiners.
    pub span: Range<usize>,
}

impl Parser<'_> {
    /// Takes the grammar out of the words that belong to a qualifier or a set phrase, as in "no smoking".
    pub(super) fn protect_phrases(&self, tokens: &mut [Token]) {
        let qualifiers = self.book.qualifiers(tokens);
        for at in 0..tokens.len() {
            let is_in_set_phrase = || {
                let starts = at.saturating_sub(SET_PHRASE_REACH)..at;
                let ends = at + 2..=tokens.len().min(at + 1 + SET_PHRASE_REACH);
                let mut spans = starts.flat_map(|start| ends.clone().map(move |end| start..end));
                spans.any(|span| self.book.is_set_phrase(&tokens[span]))
            };
            if matches!(tokens[at].role, Role::Joiner(_) | Role::Near)
                && (qualifiers.iter().any(|(span, _)| span.contains(&at)) || is_in_set_phrase())
            {
                tokens[at].role = Role::Content;
            }
        }
    }

    pub(super) fn errands<'t>(&self, tokens: &'t [Token]) -> Vec<Errand<'t>> {
        let pieces = pieces(tokens);
        let mut errands = vec![Errand::default()];
        let mut is_excluding = false;
        for (at, piece) in pieces.iter().enumerate() {
            let is_qualifiers = self.is_only_qualifiers(piece.tokens);
            // "Not pizza, burgers or kebab", and "except Aldi and Lidl".
            let continues_list = || {
                pieces.get(at + 1).is_some_and(|next| next.joiner == Some(Joiner::Or))
                    || self.book.chain(trimmed(piece.tokens, Token::is_filler)).is_some()
            };
            is_excluding = match piece.joiner {
                Some(Joiner::Not) => true,
                Some(Joiner::But) => !is_qualifiers && !piece.tokens[0].is_filler(),
                Some(Joiner::Or) => is_excluding,
                Some(Joiner::And | Joiner::Comma) => is_excluding && continues_list(),
                _ => false,
            };
            let has_subject = errands.last().is_some_and(|errand| !errand.alternatives.is_empty());
            if has_subject && !is_excluding && !is_qualifiers && piece.joiner != Some(Joiner::Or) {
                errands.push(Errand { joiner: piece.joiner, ..Errand::default() });
            }
            let errand = errands.last_mut().expect("there is one from the start");
            if errand.span.is_empty() {
                errand.span.start = if is_excluding { piece.span.start } else { piece.tokens[0].span.start };
            }
            errand.span.end = piece.span.end;
            if is_excluding {
                errand.exclusions.push(piece.clone());
            } else if is_qualifiers {
                errand.qualifiers.push(piece.tokens);
            } else {
                errand.alternatives.push(piece.tokens);
            }
        }
        if let [only] = errands.as_mut_slice() {
            only.find_subject();
        }
        errands
    }

    fn is_only_qualifiers(&self, tokens: &[Token]) -> bool {
        let qualifiers = self.book.qualifiers(tokens);
        let is_explained =
            |at: usize| tokens[at].is_filler() || qualifiers.iter().any(|(span, _)| span.contains(&at));
        !qualifiers.is_empty() && (0..tokens.len()).all(is_explained)
    }
}

impl Errand<'_> {
    pub fn is_plain(&self) -> bool {
        self.qualifiers.is_empty() && self.exclusions.is_empty()
    }

    /// With nothing else to be its subject, "vegan" is, or the last word of "non-Italian restaurant".
    fn find_subject(&mut self) {
        if !self.alternatives.is_empty() {
            return;
        }
        if !self.qualifiers.is_empty() {
            self.alternatives.push(self.qualifiers.remove(0));
        } else if let Some(piece) = self.exclusions.last_mut()
            && let [excluded @ .., subject] = piece.tokens
            && piece.tokens[0].is_content()
            && !excluded.is_empty()
        {
            piece.span.end = subject.span.start;
            self.alternatives.push(&piece.tokens[excluded.len()..]);
            piece.tokens = excluded;
        }
    }
}

/// Those that say something. Of several joiners in a row a negation counts, or else the last.
fn pieces(tokens: &[Token]) -> Vec<Piece<'_>> {
    let mut pieces: Vec<Piece> = Vec::new();
    let (mut joiner, mut start) = (None, 0);
    for stretch in tokens.split_inclusive(|token| matches!(token.role, Role::Joiner(_))) {
        let (words, next) = match stretch {
            [words @ .., Token { role: Role::Joiner(next), .. }] => (words, Some(*next)),
            _ => (stretch, None),
        };
        if let Some(last) = words.last().filter(|_| !words.iter().all(Token::is_filler)) {
            let joined = if next == Some(Joiner::Excepted) { Some(Joiner::Not) } else { joiner };
            pieces.push(Piece { tokens: words, joiner: joined, span: start..last.span.end });
            (joiner, start) = (None, last.span.end);
        }
        if joiner != Some(Joiner::Not) {
            joiner = next;
        }
    }
    pieces
}
