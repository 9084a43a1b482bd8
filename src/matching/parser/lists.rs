//! Needs that list things, with "or" or with "and".

use super::errands::Errand;
use super::{Footing, Outcome, Parse, Parser, has_places};
use crate::catalog::{Condition, MAX_VALUES, NAME};
use crate::matching::phrasebook::Wish;
use crate::matching::reading::Refusal;
use crate::matching::tokens::{Joiner, Token, tokenize, trimmed, typed};

/// Verbs that carry over to the next errand: "recycle glass and paper".
const SHARED_VERBS: [&str; 3] = ["recycle", "rent", "repair"];

impl Parser<'_> {
    /// Subjects of which any one will do. Those that the index lacks are passed over.
    pub(super) fn either(&self, alternatives: &[&[Token]], subjects: Vec<Parse>) -> Parse {
        let footing = subjects.iter().map(|subject| subject.footing).max().unwrap_or(Footing::Vague);
        let texts = || alternatives.iter().map(|tokens| typed(self.text, tokens)).collect();
        let refused = || {
            Parse::refused(
                footing.clamp(Footing::Reasoned, Footing::Doubtful),
                Wish::default(),
                Refusal::Either(texts()),
            )
        };
        let mut wishes = Vec::new();
        for subject in subjects {
            match subject.outcome {
                Outcome::Found(wish) if !wish.keywords.is_empty() => wishes.push(wish),
                Outcome::Vague(_) => return refused(),
                _ => {}
            }
        }
        let mut union = Wish::default();
        for wish in &wishes {
            union.add_keywords(&wish.keywords);
            for condition in &wish.conditions {
                let is_alike = |held: &&mut Condition| {
                    held.attribute == condition.attribute
                        && !held.negate
                        && !condition.negate
                        && *held != condition
                };
                match union.conditions.iter_mut().find(is_alike) {
                    Some(held) => held.values.extend(condition.values.iter().cloned()),
                    None => union.add_conditions(std::slice::from_ref(condition)),
                }
            }
        }
        // Each alternative must keep a place under the others' conditions, and a name binds only its own.
        let is_named = |wish: &Wish| wish.conditions.iter().any(|condition| condition.attribute == NAME);
        let is_kept = |wish: &Wish| {
            is_named(wish) == is_named(&union)
                && self.finder.select(wish.keywords.clone(), &union.conditions).is_ok()
        };
        let fits = union.conditions.iter().all(|condition| condition.values.len() <= MAX_VALUES);
        if fits && wishes.iter().all(is_kept) { Parse::found(footing, union) } else { refused() }
    }

    pub(super) fn several(&self, errands: &[Errand]) -> Parse {
        let parts = self.parts(errands);
        let parse_part = |text: &String| {
            let mut tokens = tokenize(text);
            self.protect_phrases(&mut tokens);
            let parser = Parser { text, tokens: &tokens, ..*self };
            parser.errand(&parser.errands(&tokens)[0])
        };
        let parses: Vec<_> = parts.iter().map(parse_part).collect();
        let footing = parses.iter().map(|parse| parse.footing).max().unwrap_or(Footing::Vague);
        let is_joined_by = |joiner| errands.iter().any(|errand| errand.joiner == Some(joiner));
        if !is_joined_by(Joiner::Then)
            && let Some(wish) = self.at_one_place(&parses)
        {
            return Parse::found(footing, wish);
        }
        // "My tooth aches, I need a dentist" is one errand, and so is "skin and bones".
        let understood = parses.iter().filter(|parse| parse.footing < Footing::Vague).count();
        let is_one_phrase = understood == 0 && parts.iter().skip(1).all(|part| !part.contains(' '));
        let is_one_sentence = understood <= 1 && errands[1..].iter().all(|e| e.joiner == Some(Joiner::Comma));
        if (is_one_phrase || is_one_sentence)
            && errands.iter().all(Errand::is_plain)
            && self.is_english(self.tokens)
        {
            return Parse::vague(self.text.to_owned());
        }
        Parse::refused(
            footing.clamp(Footing::Reasoned, Footing::Doubtful),
            Wish::default(),
            Refusal::Several(parts),
        )
    }

    /// A text for each errand.
    fn parts(&self, errands: &[Errand]) -> Vec<String> {
        let mut parts: Vec<_> =
            errands.iter().map(|errand| self.text[errand.span.clone()].trim().to_owned()).collect();
        let first = trimmed(errands[0].alternatives[0], Token::is_filler).first();
        if let Some(verb) = first.filter(|token| SHARED_VERBS.contains(&token.usual())) {
            for part in &mut parts[1..] {
                let with_verb = format!("{} {part}", verb.usual());
                if !part.contains(' ') && self.book.thing(&tokenize(&with_verb)).is_some() {
                    *part = with_verb;
                }
            }
        }
        parts
    }

    /// "Bread and milk" is one errand: the likeliest kind of place for one of them has the other too.
    fn at_one_place(&self, parses: &[Parse]) -> Option<Wish> {
        let found = parses.iter().map(|parse| match &parse.outcome {
            Outcome::Found(wish) if wish.conditions.iter().all(|c| c.attribute != NAME) => Some(wish),
            _ => None,
        });
        let wishes: Vec<_> = found.collect::<Option<_>>()?;
        let mut common = wishes[0].clone();
        for wish in &wishes[1..] {
            common.keywords.retain(|keyword| wish.keywords.contains(keyword));
            common.add_conditions(&wish.conditions);
        }
        let is_likeliest = |keyword| wishes.iter().any(|wish| wish.keywords.first() == Some(keyword));
        (common.keywords.iter().any(is_likeliest) && has_places(self.finder, &common)).then_some(common)
    }
}
