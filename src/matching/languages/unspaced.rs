//! Reading Chinese and Japanese, where the glossary also has to tell where a word ends.

use std::ops::Range;

use super::glossary::{Glossary, NOTHING};
use super::reading::{Found, Piece, Reading};
use super::text::{Script, Token, is_katakana};

/// Shorter words are only known in the kana that they are listed in: "ノ" in a name is not the particle "の".
const MIN_OTHER_KANA: usize = 3;

/// A run of letters, with its English if it has any.
#[derive(Clone)]
struct Segment {
    letters: Range<usize>,
    known: Option<(&'static str, Found)>,
}

/// What a way of cutting a text costs. The fields are in order of importance.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    unknown_letters: usize,
    segments: usize,
}

pub fn read(glossary: &Glossary, tokens: &[Token]) -> Reading {
    let mut pieces = Vec::new();
    for token in tokens {
        if token.is_mark() {
            pieces.push(Piece::mark(token.typed));
            continue;
        }
        let letters: Vec<char> = token.folded.chars().collect();
        let segments = with_names_whole(cheapest_cut(glossary, &letters), &letters);
        pieces.extend(segments.into_iter().map(|segment| match segment.known {
            Some((english, found)) => Piece::Known(english, found),
            None => Piece::Unknown(letters[segment.letters].iter().collect()),
        }));
    }
    Reading(pieces)
}

fn cheapest_cut(glossary: &Glossary, letters: &[char]) -> Vec<Segment> {
    // best[i] is the cheapest cut of the letters from i on, with its first segment. Of two that cost the
    // same the one with the longer last word wins, since that is the one that names the kind of place.
    let mut best: Vec<(Cost, Option<Segment>)> = vec![(Cost::default(), None); letters.len() + 1];
    for start in (0..letters.len()).rev() {
        let unknown = Segment { letters: start..start + 1, known: None };
        let priced = words_at(glossary, letters, start).into_iter().chain([unknown]).map(|segment| {
            let rest = best[segment.letters.end].0;
            let unknown_letters = rest.unknown_letters + usize::from(segment.known.is_none());
            (Cost { unknown_letters, segments: rest.segments + 1 }, Some(segment))
        });
        best[start] = priced.min_by_key(|(cost, _)| *cost).unwrap_or_default();
    }
    std::iter::successors(best[0].1.clone(), |segment| best[segment.letters.end].1.clone()).collect()
}

/// Shortest first.
fn words_at(glossary: &Glossary, letters: &[char], start: usize) -> Vec<Segment> {
    let is_inside_latin = |at: usize| {
        (1..letters.len()).contains(&at)
            && letters[at - 1..=at]
                .iter()
                .all(|letter| Script::of(letter.encode_utf8(&mut [0; 4])) == Script::Latin)
    };
    let mut words = Vec::new();
    for end in start + 1..=letters.len() {
        let typed: String = letters[start..end].iter().collect();
        let key = glossary.key(&typed);
        let entries = glossary.starting_with(&key);
        if entries.is_empty() {
            break;
        }
        if is_inside_latin(start) || is_inside_latin(end) {
            continue;
        }
        let has_katakana = |word: &str| word.chars().any(is_katakana);
        let readings = entries.iter().take_while(|entry| *entry.key == key).filter_map(|entry| {
            if *entry.spelling == typed {
                return Some((entry.english, Found::AsListed));
            }
            let is_other_kana = has_katakana(&typed) != has_katakana(&entry.spelling);
            let may_differ = !is_other_kana || (end - start >= MIN_OTHER_KANA && entry.english != NOTHING);
            may_differ.then_some((entry.english, Found::Respelled))
        });
        if let Some(known) = readings.min_by_key(|&(_, found)| found) {
            words.push(Segment { letters: start..end, known: Some(known) });
        }
    }
    words
}

/// Joins unknown letters into words. A name or a loanword often has a short word in it by chance, so an
/// unknown word also takes in a single Chinese character beside it, and the katakana that it runs into.
fn with_names_whole(mut segments: Vec<Segment>, letters: &[char]) -> Vec<Segment> {
    let is_by_chance = |segment: &Segment, neighbour: char, own: char| {
        let is_character = |letter| matches!(letter, '\u{3400}'..='\u{9fff}');
        let is_content = segment.known.is_some_and(|(english, _)| ![NOTHING, "shop"].contains(&english));
        (is_content && segment.letters.len() == 1 && is_character(own) && is_character(neighbour))
            || (segment.letters.len() <= MIN_OTHER_KANA && is_katakana(own) && is_katakana(neighbour))
    };
    let was_unknown: Vec<bool> = segments.iter().map(|segment| segment.known.is_none()).collect();
    for (at, segment) in segments.iter_mut().enumerate() {
        let Range { start, end } = segment.letters;
        let follows =
            at > 0 && was_unknown[at - 1] && is_by_chance(segment, letters[start - 1], letters[start]);
        let precedes =
            was_unknown.get(at + 1) == Some(&true) && is_by_chance(segment, letters[end], letters[end - 1]);
        if follows || precedes {
            segment.known = None;
        }
    }
    segments.dedup_by(|next, last| {
        let joins = last.known.is_none() && next.known.is_none();
        if joins {
            last.letters.end = next.letters.end;
        }
        joins
    });
    segments
}
