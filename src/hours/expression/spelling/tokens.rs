//! Cuts a loosely written value into the words of the grammar.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::Deserialize;
use unicode_normalization::UnicodeNormalization;

static WORDS: LazyLock<Words> =
    LazyLock::new(|| toml::from_str(include_str!("words.toml")).expect("the tests load it"));

/// Each string is a list with spaces between its words.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Words {
    weekdays: Vec<[String; 7]>,
    months: [String; 12],
    synonyms: FxHashMap<String, String>,
}

const WEEKDAYS: [&str; 7] = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"];
const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/// The texts are as the grammar spells them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Weekday(&'static str),
    Holiday(&'static str),
    /// A month, or `easter`.
    Month(&'static str),
    Sun(&'static str),
    State(&'static str),
    /// `week`, `days`, or what only loose times have: `am`, `pm` and `h`.
    Unit(&'static str),
    Number {
        value: u16,
        digits: usize,
    },
    /// In minutes since midnight.
    Time(u16),
    Comment,
    Mark(char),
}

enum Piece {
    Word(String),
    Token(Token),
}

/// `None` if there is a word or sign that has no place in opening hours.
pub fn tokens(text: &str) -> Option<Vec<Token>> {
    let mut pieces = Vec::new();
    cut(&plain(text), &mut pieces)?;
    // A synonym gives way to a weekday: "to" is Thursday in Finnish.
    resolve(&with_synonyms(&pieces)?).or_else(|| resolve(&pieces))
}

/// In lower case, and with one form of each sign.
fn plain(text: &str) -> String {
    let sign = |letter| match letter {
        '\u{2010}'..='\u{2015}' | '−' | '~' | '〜' => '-',
        '“' | '”' | '„' => '"',
        '&' | '、' => ',',
        '\n' => ';',
        other => other,
    };
    let plain: String = text.nfkc().flat_map(char::to_lowercase).map(sign).collect();
    plain.replace("a.m.", "am").replace("p.m.", "pm").replace("||", "|")
}

fn cut(mut text: &str, pieces: &mut Vec<Piece>) -> Option<()> {
    while let Some(first) = text.chars().next() {
        let run = |belongs: fn(char) -> bool| {
            text.split_at(text.find(|letter| !belongs(letter)).unwrap_or(text.len()))
        };
        text = if first.is_whitespace() {
            text.trim_start()
        } else if first.is_alphabetic() {
            let (word, rest) = run(char::is_alphabetic);
            pieces.push(Piece::Word(word.to_owned()));
            rest.strip_prefix('.').unwrap_or(rest)
        } else if first.is_ascii_digit() {
            let (digits, rest) = run(|letter| letter.is_ascii_digit());
            let (token, rest) = number_or_time(digits, rest)?;
            pieces.push(Piece::Token(token));
            rest
        } else if first == '"' {
            pieces.push(Piece::Token(Token::Comment));
            text[1..].split_once('"')?.1
        } else {
            pieces.push(Piece::Token(Token::Mark(first)));
            text.strip_prefix(['-', '+', ',', ';', ':', '/', '|', '[', ']', '(', ')'])?
        };
    }
    Some(())
}

/// Reads `9:30`, `9.30` and `9h30` as times.
fn number_or_time<'a>(digits: &str, rest: &'a str) -> Option<(Token, &'a str)> {
    let value = digits.parse().ok()?;
    let number = Some((Token::Number { value, digits: digits.len() }, rest));
    let &[mark @ (b':' | b'.' | b'h'), tens @ b'0'..=b'5', ones @ b'0'..=b'9', ref after @ ..] =
        rest.as_bytes()
    else {
        return number;
    };
    // In `Dec 24:10:00` the first colon ends the date, and `24.12` is more likely a date than a time.
    let is_time = match (mark, after) {
        (_, [b'0'..=b'9', ..] | [b':', b'0'..=b'9', ..]) => false,
        (b'.', _) => matches!(ones, b'0' | b'5'),
        _ => true,
    };
    if !is_time || value > 48 {
        return number;
    }
    Some((Token::Time(value * 60 + u16::from(tens - b'0') * 10 + u16::from(ones - b'0')), &rest[3..]))
}

fn with_synonyms(pieces: &[Piece]) -> Option<Vec<Piece>> {
    let mut replaced = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Token(token) => replaced.push(Piece::Token(*token)),
            Piece::Word(word) => {
                let synonym = WORDS.synonyms.iter().find(|(_, list)| is_in(list, word));
                cut(synonym.map_or(word, |(meaning, _)| meaning), &mut replaced)?;
            }
        }
    }
    Some(replaced)
}

fn resolve(pieces: &[Piece]) -> Option<Vec<Token>> {
    let read_in = |weekdays: &[String; 7]| -> Option<Vec<Token>> {
        let token = |piece: &Piece| match piece {
            Piece::Token(token) => Some(*token),
            Piece::Word(word) => {
                let weekday = weekdays.iter().position(|names| is_in(names, word));
                weekday.map(|day| Token::Weekday(WEEKDAYS[day])).or_else(|| keyword(word))
            }
        };
        pieces.iter().map(token).collect()
    };
    let (english, others) = WORDS.weekdays.split_first()?;
    read_in(english).or_else(|| {
        let mut readings = others.iter().filter_map(read_in);
        readings.next().filter(|first| readings.all(|other| other == *first))
    })
}

fn keyword(word: &str) -> Option<Token> {
    let among = |words: &[&'static str]| words.iter().copied().find(|known| known.eq_ignore_ascii_case(word));
    let month = || WORDS.months.iter().position(|names| is_in(names, word)).map(|month| MONTHS[month]);
    (among(&["off", "open", "unknown"]).map(Token::State))
        .or_else(|| among(&["PH", "SH"]).map(Token::Holiday))
        .or_else(|| among(&["dawn", "sunrise", "sunset", "dusk"]).map(Token::Sun))
        .or_else(|| among(&["week", "days", "am", "pm", "h"]).map(Token::Unit))
        .or_else(|| among(&["easter"]).or_else(month).map(Token::Month))
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}
