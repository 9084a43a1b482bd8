//! The descriptions that are built in, and the user's own.
//!
//! A built-in line reads `keyword = synonyms > kinds of it: what one gets done there, everyday words`.
//! Only the keyword and the part after the colon are required.

#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use crate::network::normalize_keyword;

const BUILT_IN: [&str; 8] = [
    include_str!("descriptions/amenity.txt"),
    include_str!("descriptions/shop.txt"),
    include_str!("descriptions/leisure.txt"),
    include_str!("descriptions/tourism.txt"),
    include_str!("descriptions/craft.txt"),
    include_str!("descriptions/healthcare.txt"),
    include_str!("descriptions/other.txt"),
    include_str!("descriptions/services.txt"),
];

/// All text is normalised.
#[derive(Default)]
pub struct Description {
    /// The keyword, then its synonyms.
    pub names: Vec<String>,
    /// Each is such a place, but they cannot stand in for each other: a mosque and a church.
    pub kinds: Vec<String>,
    pub uses: Vec<String>,
}

/// The user's descriptions, then the built-in ones of other keywords.
pub fn all(own: &[(String, String)]) -> Vec<Description> {
    let mut entries: Vec<Description> = Vec::new();
    let mut numbers = FxHashMap::default();
    for (keyword, description) in own {
        let number = *numbers.entry(normalize_keyword(keyword)).or_insert_with_key(|keyword| {
            entries.push(Description { names: vec![keyword.clone()], ..Description::default() });
            entries.len() - 1
        });
        entries[number].uses.extend(phrases(description));
    }
    entries.extend(built_in_lines().filter_map(parse).filter(|entry| !numbers.contains_key(&entry.names[0])));
    entries
}

fn built_in_lines() -> impl Iterator<Item = &'static str> {
    BUILT_IN.into_iter().flat_map(str::lines).filter(|line| !line.starts_with('#'))
}

fn parse(line: &str) -> Option<Description> {
    let (names, uses) = line.split_once(':')?;
    let (names, kinds) = names.split_once('>').unwrap_or((names, ""));
    Some(Description { names: phrases(&names.replace('=', ",")), kinds: phrases(kinds), uses: phrases(uses) })
}

fn phrases(text: &str) -> Vec<String> {
    let text = normalize_keyword(text);
    let parts = text.split([',', ';', '、', '。', '،']).flat_map(|part| part.split(". "));
    parts.map(str::trim).filter(|part| !part.is_empty()).map(str::to_owned).collect()
}
