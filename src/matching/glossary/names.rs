//! Recognising a described thing under the name that another vocabulary has for it.

use rustc_hash::FxHashMap;

use super::descriptions::Description;
use crate::matching::words::words;

/// Last words that only say that something is a place.
const EMPTY_HEADS: [&str; 4] = ["shop", "place", "joint", "spot"];

/// What a keyword is to a description, which is given by its position.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Same(usize),
    KindOf(usize),
}

pub struct Names(FxHashMap<String, Meaning>);

impl Names {
    /// Where two descriptions have a name, a keyword goes before a synonym, and that before a kind.
    pub fn of(descriptions: &[Description]) -> Self {
        let mut all = Vec::new();
        for (number, Description { names, kinds, .. }) in descriptions.iter().enumerate() {
            all.extend(names.iter().enumerate().map(|(at, name)| (at.min(1), name, Meaning::Same(number))));
            all.extend(kinds.iter().map(|name| (2, name, Meaning::KindOf(number))));
        }
        all.sort_by_key(|&(precedence, ..)| precedence);
        let as_written = all.iter().map(|&(_, name, meaning)| (name.clone(), meaning));
        let mut names = FxHashMap::default();
        for (name, meaning) in as_written.chain(all.iter().map(|&(_, name, meaning)| (plain(name), meaning)))
        {
            names.entry(name).or_insert(meaning);
        }
        Self(names)
    }

    /// One at most, unless the keyword lists several things, as "gym / fitness center" does.
    pub fn meanings(&self, keyword: &str) -> Vec<Meaning> {
        if let Some(meaning) = self.find(keyword) {
            return vec![meaning];
        }
        let parts = keyword.split('/').flat_map(|part| part.split(" or "));
        let mut meanings: Vec<_> = parts.filter_map(|part| self.find(part)).collect();
        meanings.dedup();
        meanings
    }

    fn find(&self, name: &str) -> Option<Meaning> {
        // OpenStreetMap calls a shop by its goods alone.
        let forms = [Some(name.to_owned()), Some(plain(name)), wares(name), singular(name)];
        forms.into_iter().flatten().find_map(|form| self.0.get(&form)).copied()
    }
}

/// "Burger" for "burger joint".
pub fn wares(name: &str) -> Option<String> {
    let name = plain(name);
    let (wares, head) = name.rsplit_once(' ')?;
    EMPTY_HEADS.contains(&head).then(|| wares.to_owned())
}

/// Many vocabularies name their categories in the plural: "Pharmacies", "Cafes".
fn singular(name: &str) -> Option<String> {
    let name = plain(name);
    match name.strip_suffix("ies") {
        Some(stem) => Some(format!("{stem}y")),
        None => name.strip_suffix('s').map(str::to_owned),
    }
}

/// Without accents, punctuation, or the differences between American and British signs.
fn plain(name: &str) -> String {
    let words = words(name);
    let british = words.iter().map(|word| match word.as_str() {
        "store" => "shop",
        "center" => "centre",
        "theater" => "theatre",
        "parlor" => "parlour",
        "harbor" => "harbour",
        other => other,
    });
    british.collect::<Vec<_>>().join(" ")
}
