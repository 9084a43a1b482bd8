//! A test of one attribute of a place.

/// The attribute that stands for whatever a place is called.
pub const NAME: &str = "name";
/// The attributes that [`NAME`] covers beside the place's own name.
pub const NAMING_ATTRIBUTES: [&str; 2] = ["brand", "operator"];
/// The attribute that stands for a place's keywords, unless the places have an attribute of that name.
pub const KEYWORDS: &str = "keywords";

/// The most that a need may have, and that a condition may.
pub const MAX_CONDITIONS: usize = 16;
pub const MAX_VALUES: usize = 64;

/// As the API's message of this name defines it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Condition {
    pub attribute: String,
    /// Any one will do. If there is none, any value will.
    pub values: Vec<String>,
    pub negate: bool,
}

impl Condition {
    pub fn heap_bytes(&self) -> usize {
        self.attribute.len()
            + self.values.iter().map(|value| size_of::<String>() + value.len()).sum::<usize>()
    }
}

/// The parts of an attribute's value.
pub(super) fn parts(value: &str) -> impl Iterator<Item = &str> {
    value.split(';').map(str::trim).filter(|part| !part.is_empty())
}
