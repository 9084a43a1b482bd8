use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::builder::testing::Fixture;
use crate::network::{Address, Feature, Network, Place, Scenery};

fn at(east: i32) -> Point {
    Point { lat_e7: 0, lon_e7: east * 100_000 }
}

/// What is found in a small town, from near its eastern end.
fn searcher() -> impl Fn(&str) -> Vec<String> {
    let place = |(name, address, east): (&str, &str, i32)| Place {
        id: format!("{name} at {east}"),
        name: name.into(),
        point: Some(at(east)),
        keywords: vec![if east == 10 { "customer parking" } else { "shop" }.into()],
        attributes: [("address", address)].into_iter().collect(),
        ..Place::default()
    };
    let places = [
        ("Aldi", "Jülicher Straße 3", 1),
        ("Aldi", "Markt 1", 8),
        ("Aldi Süd", "", 9),
        ("Café am Markt", "", 2),
        ("Café am Markt", "", 10),
        ("7-Eleven", "", 3),
        ("東京駅前郵便局", "", 4),
        ("", "Markt 2", 5),
    ];
    let street = |name: &str| Feature {
        kind: FeatureKind::Street,
        name: name.into(),
        lines: vec![vec![at(1), at(2)]],
    };
    let house =
        |number: &str| Address { street: "Jülicher Straße".into(), number: number.into(), point: at(1) };
    let network = Network {
        vertex_names: vec!["only".into()],
        points: vec![at(0)],
        places: places.map(place).into(),
        scenery: Scenery {
            features: ["Jülicher Straße", "Markt"].map(street).into(),
            addresses: ["120", "12", "12 A", "3-5"].map(house).into(),
        },
        ..Network::default()
    };
    let index = &Fixture::new(&network, 1).index;
    let (catalog, scenery) = (Catalog::open(index).unwrap(), MappedScenery::open(index).unwrap());
    move |text| {
        let named = Named { catalog: &catalog, scenery: scenery.as_ref() };
        let told = |found| match found {
            Found::Place(place) => catalog.id(place).to_owned(),
            Found::Landmark(landmark) => landmark.name.to_owned(),
            Found::House { number, .. } => format!("house {number}"),
        };
        NameIndex::of(named).search(named, text, Some(at(10)), 5).into_iter().map(told).collect()
    }
}

#[test]
fn whole_names_come_first_and_then_what_is_nearest() {
    let search = searcher();
    assert_eq!(search("aldi"), ["Aldi at 8", "Aldi at 1", "Aldi Süd at 9"]);
    assert_eq!(search("al"), ["Aldi Süd at 9", "Aldi at 8", "Aldi at 1"]);
    assert_eq!(search("markt"), ["Markt", "Café am Markt at 2", "Café am Markt at 10"]);
    assert_eq!(search("aldi jül"), ["Aldi at 1"]);
    assert_eq!(search("郵便"), ["東京駅前郵便局 at 4"]);
    assert!(["", " ,-", "qqqq", "99"].into_iter().all(|text| search(text).is_empty()));
}

#[test]
fn a_name_is_found_however_it_is_typed() {
    let search = searcher();
    for text in
        ["Jülicher Straße", "JUELICHER-STRASSE", "julicher str.", "strasse jul", "Jülihcer", "Jülcher"]
    {
        assert_eq!(search(text), ["Jülicher Straße"], "{text}");
    }
}

#[test]
fn a_number_finds_the_house_or_failing_that_its_street() {
    let search = searcher();
    assert_eq!(search("jülicher 12"), ["house 12", "house 12 A", "house 120"]);
    assert_eq!(search("12a Jülicher Str"), ["house 12 A"]);
    assert_eq!(search("Jülicher Straße 5, 52070 Aachen"), ["house 3-5"]);
    assert_eq!(search("jülicher 77"), ["Jülicher Straße"]);
    assert_eq!(search("7 el"), ["7-Eleven at 3"]);
}

#[test]
fn the_word_list_finds_what_a_scan_finds() {
    let mut random = Random::seed_from_u64(7);
    let mut text =
        |letters| String::from_iter((0..letters).map(|_| ['a', 'b', 'я', ' '][random.random_range(0..4)]));
    let texts = Vec::from_iter((0..200).map(|_| text(8)));
    let list = WordList::of(texts.iter().cloned());
    for prefix in (0..100).map(|round| text(round % 4).replace(' ', "") + "a") {
        let mut found = Vec::from_iter(list.texts_with(&prefix));
        found.sort_unstable();
        found.dedup();
        let has_it = |&number: &usize| texts[number].split(' ').any(|word| word.starts_with(&prefix));
        assert_eq!(found, Vec::from_iter((0..texts.len()).filter(has_it)), "{prefix}");
    }
}
