//! A place's keys and values.

use std::fmt;

/// Pairs in the order given. They lie in one text, since a build holds those of a whole country at once.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Attributes {
    text: Box<str>,
    /// For each pair, the lengths of its key and its value.
    lengths: Box<[[u32; 2]]>,
}

impl Attributes {
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        self.lengths.iter().scan(&*self.text, |unread, &[key_length, value_length]| {
            let (pair, rest) = unread.split_at(key_length as usize + value_length as usize);
            *unread = rest;
            Some(pair.split_at(key_length as usize))
        })
    }

    /// The first value under this key.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.iter().find(|&(own, _)| own == key).map(|(_, value)| value)
    }
}

impl<Key: AsRef<str>, Value: AsRef<str>> FromIterator<(Key, Value)> for Attributes {
    fn from_iter<Pairs: IntoIterator<Item = (Key, Value)>>(pairs: Pairs) -> Self {
        let (mut text, mut lengths) = (String::new(), Vec::new());
        for (key, value) in pairs {
            let pair = [key.as_ref(), value.as_ref()];
            text.extend(pair);
            lengths.push(pair.map(|part| u32::try_from(part.len()).expect("readers limit a text's length")));
        }
        // Copies fit exactly, whereas an allocator may leave a shrunk allocation as large as it was.
        Self { text: text.as_str().into(), lengths: lengths.as_slice().into() }
    }
}

impl fmt::Debug for Attributes {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
