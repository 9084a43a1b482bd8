//! The ways to take a text: as typed, translated, or misspelt. That on the firmest footing is meant.

use crate::catalog::Finder;
use crate::matching::glossary::Glossary;
use crate::matching::languages::Languages;
use crate::matching::names::Names;
use crate::matching::parser::{Footing, Parse, Parser};
use crate::matching::phrasebook::{Phrasebook, Source};
use crate::matching::tokens::{Token, tokenize};
use crate::network::normalize_keyword;

/// A text with more unknown words than this is not English with a slip or two.
const MAX_RESPELLED: usize = 3;

/// All that is known outright.
pub struct Vocabulary {
    book: Phrasebook,
    names: Names,
    languages: &'static Languages,
}

impl Vocabulary {
    pub fn new(source: &Source, glossary: &Glossary, finder: &Finder) -> Self {
        let book = Phrasebook::new(source, glossary, finder);
        Self { book, names: Names::new(finder), languages: Languages::built_in() }
    }

    pub fn parse(&self, text: &str, finder: &Finder, knows: &dyn Fn(&str) -> bool) -> Parse {
        let Self { book, names, languages } = self;
        let tokens = tokenize(text);
        let as_typed = Parser { book, names, finder, knows, allows_slips: false, text, tokens: &tokens };
        let parse_other = |text: &str| Parser { text, tokens: &tokenize(text), ..as_typed }.parse();
        let mut best = as_typed.parse();
        if best.footing == Footing::Vocabulary || as_typed.is_plain_english(&tokens) {
            return best;
        }

        let is_english = as_typed.is_english(&tokens);
        let mut is_translated = false;
        for translation in languages.translations(&normalize_keyword(text)) {
            let is_guess = !translation.exact;
            if is_guess && is_english {
                continue;
            }
            let mut parse = parse_other(&translation.english);
            if is_guess {
                parse.footing = parse.footing.max(Footing::Reasoned);
            }
            // A text of which every word has a meaning is likelier that than a stretch of some name.
            let wins_ties = translation.unknown == 0 && !is_translated;
            if parse.footing < best.footing || (parse.footing == best.footing && wins_ties) {
                (best, is_translated) = (parse, true);
            }
        }
        if best.footing < Footing::Doubtful || is_english {
            return best;
        }

        let is_firm = |parse: &Parse| parse.footing < Footing::Doubtful;
        match respelled(&as_typed).map(|text| parse_other(&text)).filter(is_firm) {
            Some(respelled) if respelled.has_places() => respelled,
            // A slip from the name of a place that is there is likelier than one from something that is not.
            respelled => {
                let with_slips = Some(Parser { allows_slips: true, ..as_typed }.parse()).filter(is_firm);
                with_slips.or(respelled).unwrap_or(best)
            }
        }
    }
}

/// The text with its unknown words corrected, if any can be.
fn respelled(parser: &Parser) -> Option<String> {
    let is_unknown = |token: &&Token| !parser.is_english(std::slice::from_ref(token));
    let unknown: Vec<_> = parser.tokens.iter().filter(is_unknown).collect();
    if unknown.len() > MAX_RESPELLED {
        return None;
    }
    let (mut text, mut copied) = (String::new(), 0);
    for token in unknown {
        if let Some(meant) = parser.book.correction(&token.word).filter(|_| token.span.start >= copied) {
            text += &parser.text[copied..token.span.start];
            text += meant;
            copied = token.span.end;
        }
    }
    (copied > 0).then(|| text + &parser.text[copied..])
}
