//! The tests that rule files make of an object's tags.

use serde::Deserialize;

use super::tags::{Tags, parts};
use super::units;

/// A test of one tag. A missing tag fails every test.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern {
    key: String,
    test: Test,
}

#[derive(Clone, Debug)]
enum Test {
    /// `key=*`: any value but `no`.
    Present,
    /// `key=a|b`
    Is(Vec<String>),
    /// `key~a|b`: so is some part of a value such as `a;c`.
    Lists(Vec<String>),
    /// `key==other`: the two keys have the same value.
    SameAs(String),
    /// `key<1.8`
    Below(f64),
    /// `key>60`
    Above(f64),
}

impl TryFrom<String> for Pattern {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let at = text.find(['=', '~', '<', '>']).ok_or("a tag is written as key=value")?;
        let (key, operator, operand) = (text[..at].trim(), &text[at..=at], text[at + 1..].trim());
        let choices = || operand.split('|').map(|choice| choice.trim().to_owned()).collect();
        let number =
            || operand.parse::<f64>().map_err(|_| "< and > are followed by a number, as in width<1.8");
        let test = match (operator, operand.strip_prefix('=')) {
            ("<", _) => Test::Below(number()?),
            (">", _) => Test::Above(number()?),
            ("~", _) => Test::Lists(choices()),
            (_, Some(other)) => Test::SameAs(other.trim().to_owned()),
            _ if operand == "*" => Test::Present,
            _ => Test::Is(choices()),
        };
        Ok(Self { key: key.to_owned(), test })
    }
}

impl Pattern {
    pub fn key(&self) -> &str {
        &self.key
    }

    fn fits(&self, tags: &Tags) -> bool {
        let Some(value) = tags.get(&self.key) else { return false };
        let number =
            || if self.key.starts_with("maxspeed") { units::speed_limit(value) } else { units::size(value) };
        match &self.test {
            Test::Present => value != "no",
            Test::Is(choices) => choices.iter().any(|choice| choice == value),
            Test::Lists(choices) => parts(value).any(|part| choices.iter().any(|choice| choice == part)),
            Test::SameAs(other) => tags.get(other) == Some(value),
            Test::Below(limit) => number().is_some_and(|number| number < *limit),
            Test::Above(limit) => number().is_some_and(|number| number > *limit),
        }
    }
}

/// All of `tags`, and none of `unless`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    tags: Vec<Pattern>,
    #[serde(default)]
    unless: Vec<Pattern>,
}

impl Tags<'_> {
    pub fn has_any(&self, patterns: &[Pattern]) -> bool {
        patterns.iter().any(|pattern| pattern.fits(self))
    }

    pub fn has_all(&self, patterns: &[Pattern]) -> bool {
        patterns.iter().all(|pattern| pattern.fits(self))
    }

    pub fn meets_any(&self, conditions: &[Condition]) -> bool {
        conditions.iter().any(|condition| self.has_all(&condition.tags) && !self.has_any(&condition.unless))
    }
}
