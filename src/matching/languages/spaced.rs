//! Reading a script that has spaces: the longest phrase at each word, or else the parts of a compound, or
//! else the word that was meant.

use std::cmp::Reverse;

use super::glossary::{Entry, Glossary, NOTHING};
use super::reading::{Found, Piece, Reading};
use super::text::Token;

/// No real word is longer, and splitting one takes time with the square of its length.
const MAX_LETTERS: usize = 48;
const MAX_PARTS: usize = 4;
const MIN_PART: usize = 3;
/// A shorter word is too often one letter from another word, or the end of one, by chance.
const MIN_GUESSED: usize = 7;
/// One letter in place of another makes another word more often than a missing letter does.
const MIN_SUBSTITUTED: usize = 10;

struct Word<'a> {
    token: &'a Token<'a>,
    key: String,
}

/// An entry that the text has at some word.
#[derive(Clone, Copy)]
struct Hit {
    english: &'static str,
    words: usize,
    found: Found,
    /// The letters that inflection has changed.
    changed: usize,
}

/// A word that is not found in the `boldest` way, or a surer one, is unknown.
pub fn read(glossary: &Glossary, tokens: &[Token], boldest: Found) -> Reading {
    let words: Vec<_> = tokens.iter().map(|token| Word { token, key: glossary.key(&token.folded) }).collect();
    let mut pieces = Vec::new();
    let mut rest = words.as_slice();
    while let [word @ Word { token, .. }, ..] = rest {
        let mut taken = 1;
        if token.is_mark() {
            pieces.push(Piece::mark(token.typed));
        } else if glossary.is_accented_filler(token.typed) {
            pieces.push(Piece::Known(NOTHING, Found::AsListed));
        } else if let Some(hit) = longest_phrase(glossary, rest, boldest) {
            pieces.push(Piece::Known(hit.english, hit.found));
            taken = hit.words;
        } else if let Some(guessed) = (boldest > Found::Inflected).then(|| guess(glossary, word)).flatten() {
            pieces.extend(guessed);
        } else if let Some(Piece::Unknown(name)) = pieces.last_mut().filter(|_| !token.gap.contains(' ')) {
            // A name keeps its hyphens and apostrophes.
            name.extend([token.gap, token.typed]);
        } else {
            pieces.push(Piece::Unknown(token.typed.to_owned()));
        }
        rest = &rest[taken..];
    }
    Reading(pieces)
}

/// For a word that is no form of any entry.
fn guess(glossary: &Glossary, word: &Word) -> Option<Vec<Piece>> {
    if let Some(parts) = compound(glossary, &word.key) {
        return Some(parts.into_iter().map(|english| Piece::Known(english, Found::InCompound)).collect());
    }
    if let Some(english) = meant(glossary, &word.key) {
        return Some(vec![Piece::Known(english, Found::Misspelt)]);
    }
    let (unknown, english) = known_head(glossary, &word.token.folded)?;
    Some(vec![Piece::Unknown(unknown.to_owned()), Piece::Known(english, Found::InCompound)])
}

fn longest_phrase(glossary: &Glossary, words: &[Word], boldest: Found) -> Option<Hit> {
    let as_typed = glossary.candidates(&words[0].key).filter_map(|entry| phrase(glossary, entry, words));
    // "Geld Automat" is "Geldautomat".
    let joined = (2..=words.len().min(3)).filter_map(|count| {
        let parts = &words[..count];
        let is_part = |word: &Word| !word.token.is_mark() && !glossary.is_filler(&word.token.folded);
        let folded: String = parts.iter().map(|word| word.token.folded.as_str()).collect();
        let hit = parts.iter().all(is_part).then(|| single_word(glossary, &glossary.key(&folded)))??;
        // An ending must not swallow the last word.
        (hit.changed < parts[count - 1].key.chars().count()).then_some(Hit { words: count, ..hit })
    });
    let hits = as_typed.chain(joined).filter(|hit| hit.found <= boldest);
    hits.min_by_key(|hit| (Reverse(hit.words), hit.found, hit.changed))
}

/// Whether the words start with the entry, in any of its forms and with any fillers inside it.
fn phrase(glossary: &Glossary, entry: &Entry, words: &[Word]) -> Option<Hit> {
    let mut hit = Hit { english: entry.english, words: 0, found: Found::AsListed, changed: 0 };
    for (listed, spelling) in entry.key.split(' ').zip(entry.spelling.split(' ')) {
        loop {
            let word = words.get(hit.words)?;
            hit.words += 1;
            let is_form = |&changed: &usize| changed > 0 || glossary.are_alike(&word.token.folded, spelling);
            if let Some(changed) = glossary.inflection(&word.key, listed).filter(is_form) {
                hit.changed += changed;
                if word.token.folded != spelling {
                    hit.found = hit.found.max(if changed == 0 { Found::Respelled } else { Found::Inflected });
                }
                break;
            }
            if hit.words == 1 || !glossary.is_filler(&word.token.folded) {
                return None;
            }
        }
    }
    let found = if glossary.is_aside(entry) { Found::Aside } else { hit.found };
    hit.is_safe().then_some(Hit { found, ..hit })
}

fn single_word(glossary: &Glossary, key: &str) -> Option<Hit> {
    let hits = glossary.candidates(key).filter_map(|entry| {
        let changed = glossary.inflection(key, &entry.key)?;
        let found = if changed == 0 { Found::Respelled } else { Found::Inflected };
        Some(Hit { english: entry.english, words: 1, found, changed })
    });
    hits.filter(Hit::is_safe).min_by_key(|hit| hit.changed)
}

impl Hit {
    /// A word is never dropped or taken for a negation on a guess.
    fn is_safe(&self) -> bool {
        self.found == Found::AsListed
            || ![NOTHING, "and", "or", "not", "but", "with", "near"].contains(&self.english)
    }
}

/// The English of the fewest known words that the whole word is made of.
fn compound(glossary: &Glossary, key: &str) -> Option<Vec<&'static str>> {
    let cuts: Vec<usize> = key.char_indices().map(|(at, _)| at).chain([key.len()]).collect();
    if !glossary.has_compounds || cuts.len() > MAX_LETTERS {
        return None;
    }
    // splits[i] is the best way to make the first i letters, with the letters that it has to inflect.
    let mut splits: Vec<Option<(Vec<&'static str>, usize)>> = vec![None; cuts.len()];
    splits[0] = Some((Vec::new(), 0));
    for start in 0..cuts.len() {
        let Some((before, changed)) = splits[start].clone().filter(|split| split.0.len() < MAX_PARTS) else {
            continue;
        };
        for end in start + MIN_PART..cuts.len() {
            let Some(hit) = part(glossary, &key[cuts[start]..cuts[end]]) else { continue };
            let cost = (before.len() + 1, changed + hit.changed);
            if splits[end].as_ref().is_none_or(|(parts, changed)| cost < (parts.len(), *changed)) {
                splits[end] = Some(([before.as_slice(), &[hit.english]].concat(), cost.1));
            }
        }
    }
    let (parts, _) = splits.pop()??;
    // Short words string together by chance.
    let is_plausible = cuts.len() - 1 > MIN_PART * parts.len() && parts.iter().any(|&part| part != NOTHING);
    is_plausible.then_some(parts)
}

/// A filler may be a part if it is long enough to be no accident, as "stadt" is in "Stadtbäckerei".
fn part(glossary: &Glossary, key: &str) -> Option<Hit> {
    let is_filler =
        || glossary.starting_with(key).first().is_some_and(|e| *e.key == *key && e.english == NOTHING);
    let filler = Hit { english: NOTHING, words: 1, found: Found::AsListed, changed: 0 };
    single_word(glossary, key).or_else(|| (key.len() > MIN_PART && is_filler()).then_some(filler))
}

/// The unknown start of a compound, and the English of its end: "Elisenapotheke" is some pharmacy.
fn known_head<'a>(glossary: &Glossary, folded: &'a str) -> Option<(&'a str, &'static str)> {
    let letters = folded.chars().count();
    if !glossary.has_compounds || letters > MAX_LETTERS {
        return None;
    }
    let mut cuts = folded.char_indices().take(letters.saturating_sub(MIN_GUESSED - 1)).skip(MIN_PART);
    cuts.find_map(|(at, _)| {
        Some((&folded[..at], single_word(glossary, &glossary.key(&folded[at..]))?.english))
    })
}

/// The English of the words that are one slip away, if they agree on it.
fn meant(glossary: &Glossary, key: &str) -> Option<&'static str> {
    let letters: Vec<char> = key.chars().collect();
    if !(MIN_GUESSED..=MAX_LETTERS).contains(&letters.len()) {
        return None;
    }
    // People seldom get the start of a word wrong.
    let start: String = letters[..2].iter().collect();
    let is_near = |entry: &&Entry| {
        let listed = entry.key.chars().count();
        let is_substitution = || entry.key.chars().zip(&letters).filter(|(a, b)| a != *b).count() == 1;
        entry.english != NOTHING
            && listed.abs_diff(letters.len()) <= 1
            && strsim::osa_distance(key, &entry.key) == 1
            && (listed >= MIN_SUBSTITUTED || listed != letters.len() || !is_substitution())
    };
    let mut near = glossary.starting_with(&start).iter().filter(is_near).map(|entry| entry.english);
    let english = near.next()?;
    near.all(|other| other == english).then_some(english)
}
