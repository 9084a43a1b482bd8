//! English words that a glossary has in another sense: a "cane" is no dog unless the rest is Italian.

use crate::matching::words::content_words;

/// Sorted. Those that are likelier the foreign word in a need, such as "essence" and "Handy", are left out.
#[rustfmt::skip]
pub const FALSE_FRIENDS: &[&str] = &[
    "alliances", "articles", "audition", "bonnet", "boot", "brackets", "brief", "brushing", "cam", "cane",
    "carbon", "chat", "circuits", "commissions", "concession", "cop", "dent", "distribution", "drank",
    "editorial", "expedition", "exterior", "fame", "fin", "fins", "formation", "foyer", "fuller", "gonna",
    "grip", "habits", "handler", "happen", "hazard", "hint", "hurt", "imperial", "implant", "impression",
    "integral", "jade", "journal", "karma", "liquids", "list", "location", "manner", "maternal", "mayo",
    "mode", "mum", "mutual", "occasion", "occasions", "passage", "paste", "pic", "pile", "piles", "pipes",
    "pools", "portable", "projection", "prom", "puff", "regal", "representation", "revision", "robe",
    "rower", "sable", "sad", "sage", "sap", "scanner", "scene", "slip", "sort", "spat", "spectacle",
    "stores", "strand", "stricken", "strips", "tier", "veto", "worst", "zinc",
];

/// How many other words a text has that may show its language, or `None` if it has no false friend.
pub fn witnesses(text: &str) -> Option<usize> {
    let words = content_words(text);
    let others = words.iter().filter(|word| FALSE_FRIENDS.binary_search(&word.as_str()).is_err()).count();
    (text.is_ascii() && others < words.len()).then_some(others)
}
