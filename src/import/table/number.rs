//! Numbers as spreadsheets write them: with a decimal point or comma, and perhaps grouped in thousands.

#[cfg(test)]
mod tests;

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The decimal mark, and the mark that then groups thousands.
    fn marks(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    /// The finite number that `text` is under this convention, if any.
    pub fn parse(self, text: &str) -> Option<f64> {
        let text = with_plain_characters(text);
        let (decimal, group) = self.marks();
        let is_group = |c| c == group || c == ' ' || c == '\'';
        let number: f64 = if self == Self::Point && !text.contains(is_group) {
            text.parse().ok()?
        } else {
            let (whole, fraction) = text.split_once(decimal).unwrap_or((&text, ""));
            if fraction.contains(is_group) || (whole.contains(is_group) && !is_grouped(whole, is_group)) {
                return None;
            }
            text.replace(is_group, "").replace(decimal, ".").parse().ok()?
        };
        // Adding zero turns -0 into 0.
        number.is_finite().then_some(number + 0.0)
    }
}

/// What a cell says when read on its own.
#[derive(Debug, PartialEq)]
pub enum Reading {
    /// The same under both conventions.
    Plain(f64),
    /// A number under one convention only, which tells how its neighbours are meant.
    Only(DecimalMark, f64),
    /// Such as `1,234`.
    Ambiguous {
        by_point: f64,
        by_comma: f64,
    },
    NotANumber,
}

impl Reading {
    pub fn of(text: &str) -> Self {
        if let Ok(whole) = text.parse::<u32>() {
            return Self::Plain(whole.into());
        }
        match (DecimalMark::Point.parse(text), DecimalMark::Comma.parse(text)) {
            (Some(a), Some(b)) if a == b => Self::Plain(a),
            (Some(by_point), Some(by_comma)) => Self::Ambiguous { by_point, by_comma },
            (Some(number), None) => Self::Only(DecimalMark::Point, number),
            (None, Some(number)) => Self::Only(DecimalMark::Comma, number),
            (None, None) => Self::NotANumber,
        }
    }
}

/// An angle never reaches a thousand, so either mark is the decimal one.
pub fn parse_degrees(text: &str) -> Option<f64> {
    let text = text.trim_end_matches('°');
    if text.contains(',') { DecimalMark::Comma.parse(text) } else { DecimalMark::Point.parse(text) }
}

fn is_grouped(whole: &str, is_group: impl Fn(char) -> bool) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+']).split(is_group);
    let leads = groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    leads && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Replaces full-width digits, no-break spaces and typographic signs.
fn with_plain_characters(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let plain = |c: char| match c {
        '−' | '–' => '-',
        '’' => '\'',
        '\u{a0}' | '\u{2009}' | '\u{202f}' => ' ',
        '！'..='～' => c.nfkc().next().unwrap_or(c),
        _ => c,
    };
    text.chars().map(plain).collect()
}
