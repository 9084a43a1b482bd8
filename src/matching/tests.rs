use proptest::prelude::*;

use super::testing::Fixture;
use super::*;

#[test]
fn a_misspelt_keyword_is_suggested_but_not_exact() {
    let fixture = Fixture::build(&["Coffee Shop", "Shoe Shop", "Bar"], &BuildOptions::default()).unwrap();
    assert_eq!(fixture.scored(" coffee_SHOP", Mode::Exact, 1.0), [("Coffee Shop", 1.0)]);
    assert!(fixture.scored("Cofee Shop", Mode::Exact, 0.0).is_empty());
    assert_eq!(fixture.suggested("Cofee Shop", Mode::Lexical)[0], "Coffee Shop");
}

const TOWN: [&str; 16] = [
    "atm",
    "bank",
    "cafe",
    "pharmacy",
    "cinema",
    "bakery",
    "car_wash",
    "parking",
    "park",
    "books",
    "blood_bank",
    "fuel",
    "restaurant",
    "post_office",
    "bar",
    "juice_bar",
];

#[test]
fn everyday_words_lead_to_the_right_places_and_no_others() {
    let town = Fixture::build(&TOWN, &BuildOptions::default()).unwrap();
    let cases: [(&str, &[&str]); 15] = [
        ("get cash", &["atm", "bank"]),
        ("coffee", &["cafe"]),
        ("farmacy", &["pharmacy"]),
        ("film", &["cinema"]),
        ("I need to post some parcels", &["post_office"]),
        ("Café", &["cafe"]),
        ("carwash", &["car_wash"]),
        ("book stores", &["books"]),
        ("bank", &["bank"]),
        ("bar", &["bar"]),
        ("park", &["park"]),
        ("where can I park", &["parking"]),
        // Each shares a word with something in town.
        ("rent a car", &[]),
        ("police station", &[]),
        ("giraffe food", &[]),
    ];
    for (text, expected) in cases {
        assert_eq!(town.accepted(text, Mode::Lexical), expected, "{text}");
    }
}

#[test]
fn other_vocabularies_borrow_the_descriptions() {
    let keywords =
        ["Coffee Shop", "Drugstore / Pharmacy", "Jewelry Store", "Restaurant", "Mexican Restaurant"];
    let city = Fixture::build(&keywords, &BuildOptions::default()).unwrap();
    for (text, expected) in
        ["espresso", "aspirin", "a necklace", "dinner", "mexican food"].into_iter().zip(keywords)
    {
        assert_eq!(city.accepted(text, Mode::Lexical), [expected]);
    }
}

#[test]
fn one_kind_of_a_thing_does_not_stand_in_for_another() {
    let town = Fixture::build(&["Church", "High School", "Burger Joint"], &BuildOptions::default()).unwrap();
    assert_eq!(town.accepted("pray", Mode::Lexical), ["Church"]);
    assert_eq!(town.accepted("school", Mode::Lexical), ["High School"]);
    assert_eq!(town.accepted("a burger", Mode::Lexical), ["Burger Joint"]);
    for text in ["mosque", "primary school"] {
        assert!(town.accepted(text, Mode::Lexical).is_empty(), "{text}");
    }
}

#[test]
fn own_descriptions_add_to_the_built_in_ones_and_override_them() {
    let own = [("PPL", "a town; village, settlement."), ("bar", "sandbank")];
    let descriptions = own.map(|(keyword, text)| (keyword.to_owned(), text.to_owned())).to_vec();
    let options = BuildOptions { descriptions, ..BuildOptions::default() };
    let map = Fixture::build(&["ppl", "bar", "hospital"], &options).unwrap();
    assert_eq!(map.accepted("villages", Mode::Lexical), ["ppl"]);
    assert_eq!(map.accepted("sandbank", Mode::Lexical), ["bar"]);
    assert_eq!(map.accepted("emergency room", Mode::Lexical), ["hospital"]);
    assert!(map.accepted("cocktails", Mode::Lexical).is_empty());
}

#[test]
fn an_index_without_a_model_says_so() {
    let town = Fixture::build(&TOWN, &BuildOptions::default()).unwrap();
    assert_eq!(town.matchers.default_mode(), Mode::Lexical);
    assert!(matches!(town.matchers.matches("bank", Mode::Model, 0.5), Err(MatchError::NoModel)));
}

/// What every mode promises, whatever the text.
pub fn check_promises(fixture: &Fixture, keywords: &[&str], modes: &[Mode]) {
    let keyword =
        prop::sample::select(keywords.iter().map(|&keyword| keyword.to_owned()).collect::<Vec<_>>());
    let text = prop_oneof![keyword, "(cash|car|bar|cofee|the|wash|shop|[ ,'!]){0,5}", "\\PC{0,20}"];
    proptest!(ProptestConfig::with_cases(64), |(text in text, low in 0.0..=1.0, rise in 0.0..=1.0)| {
        for &mode in modes {
            let loose = fixture.scored(&text, mode, low);
            prop_assert!(loose.starts_with(&fixture.scored(&text, mode, low + rise * (1.0 - low))));
            prop_assert!(loose.is_sorted_by(|a, b| a.1 >= b.1));
            prop_assert!(loose.iter().all(|hit| (low..=1.0).contains(&hit.1)));
            if keywords.contains(&text.as_str()) {
                prop_assert_eq!(fixture.scored(&text, mode, 1.0)[0], (text.as_str(), 1.0));
            }
        }
    });
}

#[test]
fn a_keyword_matches_itself_and_a_lower_threshold_only_adds() {
    let places: Vec<_> = TOWN.windows(2).map(|pair| pair.join(";")).collect();
    let town = Fixture::build(&places, &BuildOptions::default()).unwrap();
    check_promises(&town, &TOWN, &[Mode::Exact, Mode::Lexical, Mode::Topics]);
}
