//! Text as words, spelled the way that a hurried typist would.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Punctuation that parts one wish from the next.
const MARKS: [char; 5] = [',', ';', '、', '&', '+'];

/// A text in several scripts is read in the last of them, since names in Latin letters turn up everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Script {
    Latin,
    Cyrillic,
    /// Chinese characters and kana.
    Unspaced,
}

impl Script {
    pub fn of(word: &str) -> Self {
        let of_letter = |letter| match letter {
            '\u{400}'..='\u{4ff}' => Self::Cyrillic,
            '\u{3005}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' => Self::Unspaced,
            _ => Self::Latin,
        };
        word.chars().map(of_letter).max().unwrap_or(Self::Latin)
    }
}

/// A word or a mark. In a script without spaces, a word is all that lies between two gaps.
pub struct Token<'a> {
    pub typed: &'a str,
    /// Empty for a mark.
    pub folded: String,
    /// What stands between it and the token before.
    pub gap: &'a str,
}

impl Token<'_> {
    pub fn is_mark(&self) -> bool {
        self.folded.is_empty()
    }
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let is_letter = |c: char| c.is_alphanumeric() || is_combining_mark(c);
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some((start, first)) = rest.char_indices().find(|&(_, c)| is_letter(c) || MARKS.contains(&c)) {
        let (gap, from_token) = rest.split_at(start);
        let length = match is_letter(first) {
            true => from_token.find(|c| !is_letter(c)).unwrap_or(from_token.len()),
            false => first.len_utf8(),
        };
        let (typed, after) = from_token.split_at(length);
        tokens.push(Token { typed, folded: if is_letter(first) { fold(typed) } else { String::new() }, gap });
        rest = after;
    }
    tokens
}

/// Without accents. The voicing marks of kana are not accents, and stay.
pub fn fold(word: &str) -> String {
    if word.is_ascii() || Script::of(word) == Script::Unspaced {
        return word.to_owned();
    }
    let bare: String = word.nfd().filter(|c| !matches!(c, '\u{300}'..='\u{36f}')).nfc().collect();
    bare.replace('ł', "l").replace('œ', "oe")
}

pub fn is_katakana(letter: char) -> bool {
    matches!(letter, 'ァ'..='ヶ' | 'ー')
}

/// Many a Japanese word is written in either kind of kana.
pub fn to_hiragana(letter: char) -> char {
    const APART: u32 = 'ァ' as u32 - 'ぁ' as u32;
    match letter {
        'ァ'..='ヶ' => char::from_u32(letter as u32 - APART).unwrap_or(letter),
        _ => letter,
    }
}
