//! An object's tags, and the tables that rule files match them with.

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

    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.0.iter().map(|(key, value)| (*key, value.trim()))
    }
}

/// The parts of a value such as `pizza; kebab`.
pub fn parts(value: &str) -> impl Iterator<Item = &str> {
    value.split(';').map(str::trim).filter(|part| !part.is_empty())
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
