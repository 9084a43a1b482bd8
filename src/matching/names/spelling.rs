//! The forms in which people type a word of a name.

use unicode_normalization::UnicodeNormalization;

/// The Latin for each letter from "а" to "я".
#[rustfmt::skip]
const CYRILLIC: [&str; 32] = [
    "a", "b", "v", "g", "d", "e", "zh", "z", "i", "i", "k", "l", "m", "n", "o", "p",
    "r", "s", "t", "u", "f", "kh", "ts", "ch", "sh", "shch", "", "y", "", "e", "yu", "ya",
];
/// Shorter words that differ by a letter are mostly different words.
const MIN_SLIP_LETTERS: usize = 5;
const MIN_WRONG_LETTER_LETTERS: usize = 6;
const MAX_SLIP_LETTERS: usize = 24;

/// A normalised word as it is typed on a keyboard without its accents or its alphabet.
pub fn folded(word: &str) -> String {
    if word.is_ascii() {
        return word.to_owned();
    }
    let mut folded = String::new();
    for letter in word.nfd() {
        match letter {
            '\u{300}'..='\u{36f}' => {}
            'а'..='я' => folded += CYRILLIC[letter as usize - 'а' as usize],
            'æ' => folded += "ae",
            'œ' => folded += "oe",
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' => folded.push('d'),
            other => folded.push(other),
        }
    }
    folded
}

/// "Mueller" for "müller".
pub fn with_umlauts_spelled_out(word: &str) -> Option<String> {
    let spelled = || word.replace('ä', "ae").replace('ö', "oe").replace('ü', "ue");
    word.contains(['ä', 'ö', 'ü']).then(|| folded(&spelled()))
}

/// Whatever a folded word is one slip away from. People seldom get the first letter wrong.
pub fn one_slip_from(word: &str) -> Vec<String> {
    let is_letters = word.bytes().all(|byte| byte.is_ascii_lowercase());
    if !is_letters || !(MIN_SLIP_LETTERS..=MAX_SLIP_LETTERS).contains(&word.len()) {
        return Vec::new();
    }
    let alphabet = "abcdefghijklmnopqrstuvwxyz";
    let letters = || (0..alphabet.len()).map(|at| &alphabet[at..=at]);
    let mut meant = Vec::new();
    for (head, tail) in (1..=word.len()).map(|at| word.split_at(at)) {
        meant.extend(letters().map(|missing| [head, missing, tail].concat()));
        let Some((typed, rest)) = tail.split_at_checked(1) else { continue };
        meant.push([head, rest].concat());
        if let Some((early, rest)) = rest.split_at_checked(1) {
            meant.push([head, early, typed, rest].concat());
        }
        if word.len() >= MIN_WRONG_LETTER_LETTERS {
            meant.extend(letters().map(|right| [head, right, rest].concat()));
        }
    }
    meant
}
