use proptest::prelude::*;
use proptest::sample::select;

use super::town::Town;
use super::*;
use crate::catalog::{MAX_CONDITIONS, MAX_VALUES};
use crate::matching::{BuildOptions, Obstacle};
use crate::network::testing::seeded;

/// Each place as `id | name | keywords | attributes`.
const PLACES: &str = "
    aldi | ALDI Süd | supermarket | brand=ALDI Süd, addr:city=Lindau
    aldi-parking | Aldi | parking | fee=no
    zelko | Zelko Markt | supermarket | organic=only, opening_hours=24/7
    chemist | Müller | chemist |
    mcd | McDonald's | fast food; burger | wheelchair=yes
    chippy | Nemo | fast food; fish and chips |
    vegan | Bread & Roses | restaurant | diet:vegan=only, wheelchair=yes
    roma | Roma | restaurant; italian; pizza | diet:vegan=no
    diner | Diner | restaurant; fast food |
    cafe | Café Apotheke | cafe | internet_access=wlan
    baker | Пекарня Колос | bakery |
    florist | Okka | florist |
    pharmacy | Linden Apotheke | pharmacy | addr:street=Seestraße
    pub | Black Door | pub |
    night-pharmacy | Stern Apotheke | pharmacy | opening_hours=24/7
    savings | | atm | operator=Sparkasse Lindau
    atm | | atm | operator=Volksbank
    office | Bankhaus Lamm | bank | atm=no
    minster | Lindauer Münster | place of worship | religion=christian, name:en=Minster of Our Lady
    minster-stop | Lindauer Münster | bus stop |
    garage | | parking | fee=yes
    diy | | doityourself |
    ironmonger | | hardware |
    glass | | recycling | recycling:glass_bottles=yes, recycling:batteries=no
    cells | | recycling | recycling:batteries=yes
    textiles | | recycling | recycling:clothes=yes
    outfitter | | clothes |
";

fn town() -> Town {
    Town::build(PLACES, &BuildOptions::default())
}

fn assert_places(cases: &[(&str, &str)]) {
    let town = town();
    for &(text, expected) in cases {
        assert_eq!(town.places(text).join(" "), expected, "{text}: {:?}", town.read(text));
    }
}

#[test]
fn a_name_is_found_however_it_is_typed() {
    assert_places(&[
        ("Aldi", "aldi"),
        ("aldi sud", "aldi"),
        ("ALDI Sued", "aldi"),
        ("the nearest zelko", "zelko"),
        ("zelkomarkt", "zelko"),
        ("zeklo", "zelko"),
        ("mcdonalds", "mcd"),
        ("Mc Donald’s", "mcd"),
        ("mcdonlads", "mcd"),
        ("Sparkasse ATM", "savings"),
        ("lindauer munster", "minster"),
        ("minster of our lady", "minster"),
        ("bread and roses", "vegan"),
        ("kolos", "baker"),
        ("Markt Zelko", "zelko"),
        ("Black Door", "pub"),
        ("pharmacy on Seestraße", "pharmacy"),
        ("Aldi Lindau", "aldi"),
        ("Zelko or Aldi", "aldi zelko"),
    ]);
}

#[test]
fn a_word_that_is_a_kind_and_part_of_a_name_means_the_kind() {
    assert_places(&[("Apotheke", "pharmacy night-pharmacy"), ("Stern Apotheke", "night-pharmacy")]);
}

#[test]
fn a_qualifier_keeps_the_places_of_which_the_data_says_it() {
    assert_places(&[
        ("vegan lunch", "vegan"),
        ("vegan", "vegan"),
        ("free parking", "aldi-parking"),
        ("24h pharmacy", "night-pharmacy"),
        ("a pharmacy that is open 24/7", "night-pharmacy"),
        ("somewhere to eat, wheelchair accessible", "mcd vegan"),
        ("step-free McDonald's", "mcd"),
        ("coffee and wifi", "cafe"),
        ("italian restaurant", "roma"),
        ("vegan resturant", "vegan"),
    ]);
}

#[test]
fn what_is_excluded_is_left_out() {
    assert_places(&[
        ("supermarket but not Aldi", "zelko"),
        ("any supermarket but aldi", "zelko"),
        ("supermarket except Lidl and Aldi", "zelko"),
        ("restaurant, no fast food", "vegan roma"),
        ("dinner without pizza or burgers", "chippy vegan diner"),
        ("non-Italian restaurant", "vegan diner"),
        ("aldi excepted supermarket", "zelko"),
    ]);
}

#[test]
fn a_thing_is_had_at_every_kind_of_place_that_has_it() {
    assert_places(&[
        ("diapers", "aldi zelko chemist"),
        ("I need to buy some new nappies", "aldi zelko chemist"),
        ("hardware store", "diy ironmonger"),
        ("breakfast", "cafe baker"),
        ("get cash", "savings atm"),
        ("get rid of old batteries", "cells"),
        ("drop off my old clothes", "textiles"),
        ("church", "minster"),
        ("where can I park", "aldi-parking garage"),
        ("fish and chips", "chippy"),
        ("bread and milk", "aldi zelko"),
        ("florist or bakery", "baker florist"),
    ]);
}

#[test]
fn what_the_town_lacks_is_refused_and_only_close_things_are_suggested() {
    let town = town();
    for text in ["ikea", "Lidl", "mosque", "sushi", "thai restaurant", "qwzx"] {
        assert!(town.places(text).is_empty(), "{text}: {:?}", town.read(text));
    }
    assert_eq!(town.read("Lidl").refusal, Some(Refusal::NoSuchChain));
    assert_eq!(town.suggested("Lidl"), ["supermarket"]);
    assert!(town.suggested("ikea").is_empty());
}

#[test]
fn a_sort_is_left_to_similarity_where_the_data_tells_no_sorts_apart() {
    let bare = Town::build(
        "inn | | restaurant |\n lot | | parking |\n pills | | Pharmacies |",
        &BuildOptions::default(),
    );
    assert_eq!(bare.places("pharmacy"), ["pills"]);
    // Whether that is near enough is then for the cut to say.
    let reading = bare.read("truck parking");
    let nearest = bare.interpreter.finder().catalog().spelling(reading.ranking[0].0);
    assert_eq!((nearest, reading.refusal.is_none()), ("parking", true));
    for qualified in ["free parking", "vegan restaurant", "french restaurant"] {
        assert!(bare.places(qualified).is_empty(), "{qualified}");
    }
    assert_places(&[
        ("french restaurant", ""),
        ("truck parking", ""),
        ("pharmacy for my aunt", "pharmacy night-pharmacy"),
    ]);
}

#[test]
fn a_part_that_cannot_be_met_is_named_with_the_rest() {
    let town = town();
    for (text, part, rest, obstacle) in [
        ("halal restaurant", "halal", "restaurant", Obstacle::Unmet),
        ("bakery with free wifi", "free wifi", "bakery", Obstacle::Unmet),
        ("Nordea ATM", "Nordea", "ATM", Obstacle::Unmet),
        ("florist, not Okka", "not Okka", "florist", Obstacle::Unmet),
        ("quiet cafe", "quiet", "cafe", Obstacle::Untestable),
        ("pharmacy near the church", "near the church", "pharmacy", Obstacle::Untestable),
        ("pharmacy in Zechwald", "in Zechwald", "pharmacy", Obstacle::Untestable),
        ("Aldi Zechwald", "Zechwald", "Aldi", Obstacle::Unmet),
        ("bakery open until 9 pm on Friday", "open until 9 pm on Friday", "bakery", Obstacle::Hours),
        ("pharmacy open now", "open now", "pharmacy", Obstacle::Hours),
    ] {
        let expected = Refusal::Part { part: part.into(), rest: rest.into(), obstacle };
        assert_eq!(town.read(text).refusal, Some(expected), "{text}");
    }
}

#[test]
fn several_errands_are_refused_with_a_text_for_each() {
    let town = town();
    let cases: [(&str, &[&str]); 5] = [
        ("pick up flowers and get cash", &["pick up flowers", "get cash"]),
        ("Aldi, pharmacy, then a vegan lunch", &["Aldi", "pharmacy", "a vegan lunch"]),
        ("fish and chips & cash", &["fish and chips", "cash"]),
        ("recycle glass and batteries", &["recycle glass", "recycle batteries"]),
        ("flowers and have my harp restrung", &["flowers", "have my harp restrung"]),
    ];
    for (text, parts) in cases {
        let parts = parts.iter().map(|&part| part.to_owned()).collect();
        assert_eq!(town.read(text).refusal, Some(Refusal::Several(parts)), "{text}");
    }
}

#[test]
fn exact_and_topics_read_no_conditions() {
    let town = town();
    for mode in [Mode::Exact, Mode::Topics] {
        let reading = town.interpreter.read("vegan restaurant and Aldi", mode).unwrap();
        assert!(reading.conditions.is_empty() && reading.refusal.is_none());
    }
}

#[test]
fn an_own_description_replaces_what_is_built_in_for_its_keyword() {
    let own = [("bar", "sandbank"), ("depot", "diapers")];
    let descriptions = own.map(|(keyword, text)| (keyword.to_owned(), text.to_owned())).to_vec();
    let places = "shoal | | bar |\n inn | | pub |\n depot | | depot |\n shop | | supermarket |";
    let town = Town::build(places, &BuildOptions { descriptions, ..BuildOptions::default() });
    assert_eq!(town.places("a beer"), ["inn"]);
    assert_eq!(town.places("sandbank"), ["shoal"]);
    assert_eq!(town.places("diapers"), ["depot", "shop"]);
}

#[test]
fn a_keyword_means_itself_even_if_it_reads_like_something_else() {
    let keywords = ["Food & Drink Shop", "no parking", "Lidl", "cheap", "vegan", "???"];
    let places = keywords.map(|keyword| format!("{keyword} | | {keyword} |")).join("\n");
    let town = Town::build(&places, &BuildOptions::default());
    for keyword in keywords {
        assert_eq!(town.places(keyword), [keyword]);
    }
}

fn any_text() -> impl Strategy<Value = String> {
    let words = "and or but not no non excepted then with for in near to go the , & ' - 24/7 free vegan cheap \
                 open now shop buy aldi lidl zelko mcdonlads cash flowers fish chips bread restaurant italian \
                 parking Apotheke ohne und банкомат 郵便局 以外 İ ß ½ ﬁ \u{301} recycle rid of";
    let word = prop_oneof![9 => select(Vec::from_iter(words.split_whitespace())).prop_map(String::from), 1 => "\\PC{1,6}"];
    let gap = select(vec![" ", " ", " ", " ", ""]);
    let sentence = |most| prop::collection::vec((word.clone(), gap.clone()), 0..most);
    let joined = |words: Vec<(String, &str)>| words.into_iter().map(|(word, gap)| word + gap).collect();
    prop_oneof![8 => sentence(7).prop_map(joined), 1 => sentence(50).prop_map(joined), 1 => ".{0,60}"]
}

#[test]
fn any_text_is_read_into_a_need_that_could_be_sent_again() {
    let town = town();
    proptest!(seeded(1000), |(text in any_text(), low in 0.0..=1.0, rise in 0.0..=1.0)| {
        let reading = town.read(&text);
        prop_assert!(reading.ranking.is_sorted_by(|a, b| a.1 >= b.1));
        prop_assert!(reading.ranking.iter().all(|hit| hit.1 > 0.0 && hit.1 <= 1.0));
        let strict = reading.matches(low + rise * (1.0 - low)).accepted;
        prop_assert!(reading.matches(low).accepted.starts_with(&strict));
        if let Some(Refusal::Several(parts)) = &reading.refusal {
            prop_assert!(parts.len() > 1 && parts.iter().all(|part| !part.trim().is_empty()));
        }
        if !reading.matches(DEFAULT_MIN_SIMILARITY).accepted.is_empty() {
            prop_assert!(!town.places(&text).is_empty());
            prop_assert!(reading.conditions.len() <= MAX_CONDITIONS);
            for condition in &reading.conditions {
                prop_assert!(condition.values.len() <= MAX_VALUES);
                prop_assert!(condition.values.iter().all(|value| !value.trim().is_empty()));
            }
        }
    });
}
