//! The descriptions that are built in, and the user's own.
//!
//! A built-in line reads `keyword = other names: what one gets done there, everyday words for it`. Other
//! names are true synonyms: a keyword spelled like one takes the whole description.

use rustc_hash::FxHashMap;

use super::Entry;
use crate::network::normalize_keyword;

/// Where two files could describe a keyword, the earlier does.
const BUILT_IN: [&str; 7] = [
    include_str!("descriptions/amenity.txt"),
    include_str!("descriptions/shop.txt"),
    include_str!("descriptions/leisure.txt"),
    include_str!("descriptions/tourism.txt"),
    include_str!("descriptions/craft.txt"),
    include_str!("descriptions/healthcare.txt"),
    include_str!("descriptions/other.txt"),
];

/// The user's descriptions, then the built-in ones of other keywords.
pub fn all(own: &[(String, String)]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut numbers = FxHashMap::default();
    for (keyword, description) in own {
        let number = *numbers.entry(normalize_keyword(keyword)).or_insert_with_key(|keyword| {
            entries.push(Entry { keyword: keyword.clone(), ..Entry::default() });
            entries.len() - 1
        });
        entries[number].uses.extend(phrases(description));
    }
    entries.extend(built_in_lines().filter_map(parse).filter(|entry| !numbers.contains_key(&entry.keyword)));
    entries
}

fn built_in_lines() -> impl Iterator<Item = &'static str> {
    BUILT_IN.into_iter().flat_map(str::lines).filter(|line| !line.starts_with('#'))
}

fn parse(line: &str) -> Option<Entry> {
    let (names, uses) = line.split_once(':')?;
    let (keyword, synonyms) = names.split_once('=').unwrap_or((names, ""));
    Some(Entry { keyword: normalize_keyword(keyword), synonyms: phrases(synonyms), uses: phrases(uses) })
}

fn phrases(text: &str) -> Vec<String> {
    let text = normalize_keyword(text);
    let parts = text.split([',', ';', '、', '。', '،']).flat_map(|part| part.split(". "));
    parts.map(str::trim).filter(|part| !part.is_empty()).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;

    #[test]
    fn every_built_in_line_is_a_description_and_no_name_has_two() {
        let mut names = FxHashSet::default();
        for line in built_in_lines() {
            let entry = parse(line).filter(|entry| !entry.uses.is_empty()).expect(line);
            assert!(entry.names().all(|name| names.insert(name.clone())), "{line}");
        }
        assert!(all(&[]).len() > 500);
    }
}
