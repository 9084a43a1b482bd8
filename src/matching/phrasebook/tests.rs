use rustc_hash::FxHashSet;

use super::source::Topic;
use super::*;
use crate::matching::tokens::tokenize;

#[test]
fn no_phrase_has_two_meanings() {
    let source = Source::built_in(Vec::new());
    let (mut seen, mut repeated) = (FxHashSet::default(), Vec::new());
    for line in source.lines() {
        let table = match line.topic {
            Topic::Qualifiers | Topic::Hours => Topic::Qualifiers,
            Topic::Chains => Topic::Chains,
            _ => Topic::Goods,
        };
        repeated.extend(line.phrases.into_iter().filter(|&phrase| !seen.insert((table as u8, phrase))));
    }
    assert_eq!(repeated, [""; 0]);
}

#[test]
fn every_line_is_read() {
    let source = Source::built_in(Vec::new());
    let written =
        source.pages.iter().flat_map(|(_, text)| text.lines()).filter(|line| !line.starts_with('#'));
    assert_eq!(source.lines().count(), written.count());
    for line in source.lines() {
        let conditions = line.choices.iter().flat_map(|choice| &choice.conditions);
        let mut texts =
            conditions.flat_map(|condition| condition.values.iter().chain([&condition.attribute]));
        assert!(
            texts.all(|text| !text.is_empty() && !text.contains(['[', ']', '=', '!'])),
            "{:?}",
            line.phrases
        );
    }
}

#[test]
fn a_phrase_is_found_in_its_closest_form() {
    let phrases = ["glass", "glasses", "car wash", "buy beer", "beer", "wine", "glass of wine", "go out"];
    let mut table = Table::default();
    phrases.iter().enumerate().for_each(|(number, phrase)| table.insert(&tokenize(phrase), number));
    for (typed, expected) in [
        ("a new pair of glasses", Some("glasses")),
        ("some glass", Some("glass")),
        ("get my car washed", Some("car wash")),
        ("carwashes", Some("car wash")),
        ("a cold beer", Some("beer")),
        ("beer store", Some("buy beer")),
        ("wine shop", Some("wine")),
        ("a nice glass of wine", Some("glass of wine")),
        ("out", None),
        ("car and wash", None),
    ] {
        assert_eq!(table.get(&tokenize(typed)).map(|number| phrases[number]), expected, "{typed}");
    }
}
