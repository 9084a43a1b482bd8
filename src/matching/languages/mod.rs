//! From a need in another language to English, phrase by phrase.
//!
//! Needs are a few nouns long, so a glossary translates them better than a model does, and it can tell what
//! it does not know. Nobody says which language a need is in: each glossary reads it, and those that
//! understand most come first.

mod false_friends;
mod glossary;
#[cfg(feature = "model")]
mod letters;
mod reading;
mod spaced;
#[cfg(test)]
mod tests;
mod text;
mod unspaced;

use std::sync::LazyLock;

use glossary::Glossary;
#[cfg(feature = "model")]
pub use letters::LetterHabits;
use reading::{Found, Reading};
use text::Script;

macro_rules! glossaries {
    ($($code:literal in $script:ident),* $(,)?) => {
        [$(($code, Script::$script, include_str!(concat!("glossaries/", $code, ".txt")))),*]
    };
}

/// Where two read a text equally well, the earlier comes first.
const GLOSSARIES: [(&str, Script, &str); 12] = glossaries![
    "de" in Latin, "es" in Latin, "fr" in Latin, "it" in Latin, "pt" in Latin, "nl" in Latin, "pl" in Latin,
    "tr" in Latin, "fi" in Latin, "ru" in Cyrillic, "zh" in Unspaced, "ja" in Unspaced,
];
const MAX_TRANSLATIONS: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    /// Without fillers. Commas stay, and so do unknown words, which may be a name.
    pub english: String,
    /// How many words are left as typed.
    pub unknown: usize,
    /// Whether the rest is in a glossary as typed, and not read as an aside, or as inflected, compound or
    /// misspelt. A name can look like any of those.
    pub exact: bool,
}

pub struct Languages {
    glossaries: Vec<Glossary>,
}

impl Languages {
    pub fn built_in() -> &'static Self {
        static BUILT_IN: LazyLock<Languages> = LazyLock::new(|| {
            let parse = |(code, script, source)| {
                Glossary::parse(script, source)
                    .unwrap_or_else(|line| panic!("{code}.txt has the line {line:?}"))
            };
            Languages { glossaries: GLOSSARIES.into_iter().map(parse).collect() }
        });
        &BUILT_IN
    }

    /// What a normalised text may mean, likeliest first. Empty if no language knows it.
    pub fn translations(&self, text: &str) -> Vec<Translation> {
        let tokens = text::tokens(text);
        let Some(script) = tokens.iter().map(|token| Script::of(&token.folded)).max() else {
            return Vec::new();
        };
        let read = |glossary: &Glossary, boldest| match script {
            Script::Unspaced => unspaced::read(glossary, &tokens),
            Script::Latin | Script::Cyrillic => spaced::read(glossary, &tokens, boldest),
        };
        let in_script = self.glossaries.iter().filter(|glossary| glossary.script == script);
        let mut readings: Vec<_> =
            in_script.map(|glossary| (read(glossary, Found::Misspelt), glossary)).collect();
        readings.retain(|(reading, _)| reading.is_of_use());
        if let Some(witnesses) = false_friends::witnesses(text) {
            readings.retain(|(reading, _)| reading.unknown().count() < witnesses);
        }
        readings.sort_by_key(|(reading, _)| reading.doubt());
        let Some((best, glossary)) = readings.first() else { return Vec::new() };

        // A word that had to be guessed at may be a name: "Bäckerei Müller" has nothing to do with Müll.
        let literal = Some(read(glossary, Found::Respelled)).filter(Reading::is_of_use);
        let rivals = readings[1..].iter().map(|(reading, _)| reading);
        let rivals = rivals.take_while(|reading| reading.unknown_letters() == best.unknown_letters());
        let mut translations: Vec<Translation> = Vec::new();
        for translation in [best].into_iter().chain(&literal).chain(rivals).map(Reading::translation) {
            if translations.iter().all(|earlier| earlier.english != translation.english) {
                translations.push(translation);
            }
        }
        translations.truncate(MAX_TRANSLATIONS);
        translations
    }
}
