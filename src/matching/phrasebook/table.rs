//! Looking a phrase up, whatever its fillers, plurals, order and spaces.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::matching::tokens::{Role, Token};

/// The forms in which two phrases may agree, the closest first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Literal,
    /// In any order, and without fillers.
    Unordered,
    /// The same in the singular. It comes later, because glasses are not glass.
    Singular,
    /// "Carwash".
    Unspaced,
}

const LOOSE_FORMS: [Form; 3] = [Form::Unordered, Form::Singular, Form::Unspaced];

/// Phrases, each with the number of its meaning.
#[derive(Default)]
pub struct Table {
    /// With how many fillers the phrase has.
    meanings: FxHashMap<(Form, String), (usize, usize)>,
}

impl Table {
    /// Of phrases that agree in some form, that with the fewest fillers has it, and then the first.
    pub fn insert(&mut self, phrase: &[Token], meaning: usize) {
        self.insert_literal(phrase, meaning);
        let words: Vec<_> = phrase.iter().filter(|token| !token.is_filler()).map(Token::usual).collect();
        let fillers = phrase.len() - words.len();
        // What is left of "go out" or "A and E" is not that phrase.
        if fillers > 0 && !phrase.iter().any(|token| token.is_content() && token.word.len() > 1) {
            return;
        }
        for form in LOOSE_FORMS {
            match self.meanings.entry((form, key(&words, form))) {
                Entry::Occupied(held) if held.get().1 <= fillers => {}
                entry => drop(entry.insert_entry((meaning, fillers))),
            }
        }
    }

    pub fn insert_literal(&mut self, phrase: &[Token], meaning: usize) {
        self.meanings.entry(literal_key(phrase)).or_insert((meaning, 0));
    }

    pub fn literal(&self, phrase: &[Token]) -> Option<usize> {
        self.meanings.get(&literal_key(phrase)).map(|found| found.0)
    }

    /// Drops weak words only as far as it takes to find a phrase.
    pub fn get(&self, phrase: &[Token]) -> Option<usize> {
        if self.meanings.is_empty() {
            return None;
        }
        let keeping = |keep: &dyn Fn(usize, &Token) -> bool| -> Vec<&str> {
            let kept = phrase.iter().enumerate().filter(|(at, token)| !token.is_filler() && keep(*at, token));
            kept.map(|(_, token)| token.usual()).collect()
        };
        if let Some(meaning) = self.literal(phrase).or_else(|| self.loose(&keeping(&|_, _| true))) {
            return Some(meaning);
        }
        // A weak word may be part of the phrase, or two in a row: "a nice glass of wine", "drop off old clothes".
        let is_weak = |at: &usize| phrase.get(*at).is_some_and(|token| token.role == Role::Weak);
        let weak = (0..phrase.len()).rev().filter(is_weak).take(MAX_WEAK_WORDS);
        let pairs = weak.clone().filter(|at| is_weak(&(at + 1))).map(|at| at..at + 2);
        let mut choices = pairs.chain(weak.map(|at| at..at + 1)).chain(std::iter::once(0..0));
        let is_about_buying = phrase.iter().any(|token| token.role == Role::Trade);
        let has_content = phrase.iter().any(Token::is_content);
        choices.find_map(|spared| {
            let is_kept = |at, token: &Token| token.role != Role::Weak || spared.contains(&at);
            let goods = keeping(&|at, token| is_kept(at, token) && token.role != Role::Trade);
            let as_typed = || self.loose(&keeping(&is_kept));
            let bought = || is_about_buying.then(|| self.loose(&[&["buy"], &goods[..]].concat()))?;
            let bare =
                || (is_about_buying && (has_content || !spared.is_empty())).then(|| self.loose(&goods))?;
            as_typed().or_else(bought).or_else(bare)
        })
    }

    fn loose(&self, words: &[&str]) -> Option<usize> {
        let found = |form| self.meanings.get(&(form, key(words, form))).map(|found| found.0);
        LOOSE_FORMS.into_iter().filter(|_| !words.is_empty()).find_map(found)
    }
}

/// How many weak words are tried as part of a phrase.
const MAX_WEAK_WORDS: usize = 4;

fn literal_key(phrase: &[Token]) -> (Form, String) {
    (Form::Literal, phrase.iter().map(Token::usual).collect::<Vec<_>>().join(" "))
}

fn key(words: &[&str], form: Form) -> String {
    if form == Form::Unspaced {
        return singular(&words.concat());
    }
    let inflected = |&word: &&str| if form == Form::Singular { singular(word) } else { word.to_owned() };
    let mut words: Vec<_> = words.iter().map(inflected).collect();
    words.sort_unstable();
    words.join(" ")
}

/// Not always a word, but the same for a noun's singular and plural.
fn singular(word: &str) -> String {
    let cut = |letters: usize| &word[..word.len() - letters];
    let ends_in = |endings: &[&str]| endings.iter().any(|ending| word.ends_with(ending));
    if word.len() < 4 || ends_in(&["ss", "us"]) {
        word.to_owned()
    } else if let Some(root) = word.strip_suffix("ies").or(word.strip_suffix("ie")) {
        format!("{root}y")
    } else if ends_in(&["sses", "xes", "ches", "shes", "atoes"]) {
        cut(2).to_owned()
    } else if ends_in(&["s", "che"]) {
        cut(1).to_owned()
    } else {
        word.to_owned()
    }
}
