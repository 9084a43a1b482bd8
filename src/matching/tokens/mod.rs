//! A need's text as words, and the part that each plays.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_normalization::char::is_combining_mark;

use super::words::{is_filler, words};
use crate::network::normalize_keyword;

static WORDS: LazyLock<Words> = LazyLock::new(|| Words::parse(include_str!("words.txt")));

/// After these, "to go" is about going and not about taking away.
const BEFORE_GOING: [&str; 9] =
    ["need", "want", "have", "like", "got", "where", "place", "somewhere", "time"];

/// After these, "to park" is where someone is going.
const GOING: [&str; 5] = ["go", "going", "walk", "way", "get"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It may be what is needed.
    Content,
    /// It is dropped if the need is no known phrase with it.
    Weak,
    /// The same, for buying and shops.
    Trade,
    Filler,
    /// A filler, unless a landmark follows.
    Near,
    Joiner(Joiner),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joiner {
    Comma,
    And,
    Then,
    Or,
    But,
    Not,
    /// A negation that follows its object, as in Japanese and Turkish.
    Excepted,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    /// Normalised, without accents or apostrophes.
    pub word: String,
    pub role: Role,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

impl Token {
    fn new(word: String, span: Range<usize>) -> Self {
        let otherwise = if is_filler(&word) { Role::Filler } else { Role::Content };
        Self { role: WORDS.roles.get(usual(&word)).copied().unwrap_or(otherwise), word, span }
    }

    pub fn is_filler(&self) -> bool {
        matches!(self.role, Role::Filler | Role::Near)
    }

    pub fn is_content(&self) -> bool {
        self.role == Role::Content
    }

    /// Whether it may be part of "until 10 pm on Friday".
    pub fn tells_time(&self) -> bool {
        self.word.starts_with(|letter: char| letter.is_ascii_digit())
            || WORDS.times.contains(&self.word.as_str())
    }

    /// The word that the phrasebook uses for it: "repair" for "fix".
    pub fn usual(&self) -> &str {
        usual(&self.word)
    }
}

fn usual(word: &str) -> &str {
    WORDS.usual.get(word).copied().unwrap_or(word)
}

pub fn tokenize(text: &str) -> Vec<Token> {
    let is_in_word = |c: char| c.is_alphanumeric() || is_combining_mark(c) || matches!(c, '\'' | '’');
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let len = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()).max(first.len_utf8());
        let span = start..start + len;
        match first {
            '&' | '+' | '＆' => tokens.push(Token::new("and".into(), span)),
            ',' | ';' | '、' | '，' | '\n' => {
                tokens.push(Token { word: ",".into(), role: Role::Joiner(Joiner::Comma), span });
            }
            _ if is_in_word(first) => {
                tokens
                    .extend(plain_words(&rest[..len]).into_iter().map(|word| Token::new(word, span.clone())));
            }
            _ => {}
        }
        start += len;
    }
    join_idioms(&mut tokens);
    tokens
}

fn plain_words(typed: &str) -> Vec<String> {
    if typed.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        vec![typed.to_ascii_lowercase()]
    } else {
        words(&normalize_keyword(typed))
    }
}

/// Pairs of words that mean something else together.
fn join_idioms(tokens: &mut Vec<Token>) {
    for at in (1..tokens.len()).rev() {
        let Some([first, second]) = tokens.get(at - 1..=at) else { continue };
        let ends_clause = tokens.get(at + 1).is_none_or(|next| matches!(next.role, Role::Joiner(_)));
        let follows_thing = at > 1 && !BEFORE_GOING.contains(&tokens[at - 2].word.as_str());
        let follows_going = at > 1 && GOING.contains(&tokens[at - 2].word.as_str());
        let meant = match (first.word.as_str(), second.word.as_str()) {
            ("to", "go") if ends_clause && follows_thing => "takeaway",
            ("next" | "close", "to") | ("across", "from") => "near",
            ("as", "well") => "and",
            ("rid", "of") | ("throw", "away" | "out") => "recycle",
            ("not", "far") | ("walking", "distance") => "nearby",
            ("to" | "i" | "we", "park") if !follows_going => "parking",
            _ => continue,
        };
        tokens[at - 1] = Token::new(meant.into(), first.span.start..second.span.end);
        tokens.remove(at);
    }
}

/// Without the tokens at either end that are `unwanted`.
pub fn trimmed(tokens: &[Token], unwanted: impl Fn(&Token) -> bool) -> &[Token] {
    let start = tokens.iter().position(|token| !unwanted(token)).unwrap_or(tokens.len());
    let end = tokens.iter().rposition(|token| !unwanted(token)).map_or(start, |last| last + 1);
    &tokens[start..end]
}

/// The tokens as they were typed, with one space for anything between them that is more than a hyphen.
pub fn typed(text: &str, tokens: &[Token]) -> String {
    let mut typed = String::new();
    let mut end = None;
    for token in tokens.iter() {
        match end {
            Some(end) if end == token.span.end => continue,
            Some(end) => typed += text.get(end..token.span.start).filter(|gap| gap.len() < 2).unwrap_or(" "),
            None => {}
        }
        typed += &text[token.span.clone()];
        end = Some(token.span.end);
    }
    typed
}

#[derive(Default)]
struct Words {
    roles: FxHashMap<&'static str, Role>,
    usual: FxHashMap<&'static str, &'static str>,
    times: Vec<&'static str>,
}

impl Words {
    fn parse(text: &'static str) -> Self {
        let mut parsed = Self::default();
        for (label, list) in
            text.lines().filter(|line| !line.starts_with('#')).flat_map(|line| line.split_once(": "))
        {
            let words: Vec<_> = list.split(", ").collect();
            let role = match label {
                "same" => {
                    parsed.usual.extend(words.iter().map(|&word| (word, words[0])));
                    continue;
                }
                "time" => {
                    parsed.times = words;
                    continue;
                }
                "and" => Role::Joiner(Joiner::And),
                "then" => Role::Joiner(Joiner::Then),
                "or" => Role::Joiner(Joiner::Or),
                "not" => Role::Joiner(Joiner::Not),
                "but" => Role::Joiner(Joiner::But),
                "excepted" => Role::Joiner(Joiner::Excepted),
                "filler" => Role::Filler,
                "weak" => Role::Weak,
                "trade" => Role::Trade,
                "near" => Role::Near,
                other => unreachable!("words.txt has no list {other:?}"),
            };
            parsed.roles.extend(words.into_iter().map(|word| (word, role)));
        }
        parsed
    }
}
