//! An object's tags, and the patterns and tables that rule files match them with.

use std::collections::BTreeMap;

use serde::Deserialize;

/// An object has few tags, so a list is searched faster than a map is built.
#[derive(Default)]
pub struct Tags<'a>(Vec<(&'a str, &'a str)>);

impl<'a> FromIterator<(&'a str, &'a str)> for Tags<'a> {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(tags: I) -> Self {
        Self(tags.into_iter().collect())
    }
}

impl<'a> Tags<'a> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(own, _)| *own == key).map(|(_, value)| value.trim())
    }

    /// The value of `key:suffix`.
    pub fn get_sub(&self, key: &str, suffix: &str) -> Option<&'a str> {
        let is_wanted =
            |own: &str| own.strip_prefix(key).and_then(|rest| rest.strip_prefix(':')) == Some(suffix);
        self.0.iter().find(|(own, _)| is_wanted(own)).map(|(_, value)| value.trim())
    }

    /// What follows `prefix:` in each key that starts so.
    pub fn keys_under(&self, prefix: &str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter_map(move |(key, _)| key.strip_prefix(prefix)?.strip_prefix(':'))
    }

    pub fn has(&self, pattern: &Pattern) -> bool {
        self.get(&pattern.key)
            .is_some_and(|value| value == pattern.value || (pattern.value == "*" && value != "no"))
    }

    pub fn has_any(&self, patterns: &[Pattern]) -> bool {
        patterns.iter().any(|pattern| self.has(pattern))
    }
}

/// The parts of a value such as `pizza; kebab`.
pub fn parts(value: &str) -> impl Iterator<Item = &str> {
    value.split(';').map(str::trim).filter(|part| !part.is_empty())
}

/// `key=value`, or `key=*` for any value but `no`.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Pattern {
    key: String,
    value: String,
}

impl TryFrom<String> for Pattern {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let (key, value) = text.split_once('=').ok_or("a tag is written as key=value")?;
        Ok(Self { key: key.trim().to_owned(), value: value.trim().to_owned() })
    }
}

/// A number for each of some values of some keys.
#[derive(Clone, Debug, Deserialize)]
pub struct TagTable<T>(BTreeMap<String, BTreeMap<String, T>>);

impl<T> Default for TagTable<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: Copy + Into<f64>> TagTable<T> {
    /// The numbers of the tags that an object has.
    pub fn matches<'a>(&'a self, tags: &'a Tags) -> impl Iterator<Item = f64> + 'a {
        self.0.iter().filter_map(|(key, values)| Some((*values.get(tags.get(key)?)?).into()))
    }
}
