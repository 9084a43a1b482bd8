use std::fs;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;

use super::*;
use crate::matching::testing::Fixture;
use crate::matching::words::stem;
use crate::matching::{BuildOptions, Mode};

#[test]
fn table_3_of_the_paper_makes_cinema_and_theater_alike() {
    let table = [
        ("market", [0.09, 0.09, 0.09, 0.64, 0.09]),
        ("fastfood", [0.04, 0.04, 0.16, 0.04, 0.72]),
        ("cinema", [0.07, 0.72, 0.07, 0.07, 0.07]),
        ("walmart", [0.07, 0.07, 0.07, 0.72, 0.07]),
        ("theater", [0.04, 0.84, 0.03, 0.04, 0.04]),
        ("kfc", [0.03, 0.03, 0.03, 0.03, 0.88]),
    ];
    let keywords = table.map(|row| row.0);
    let fixture = Fixture::written(&keywords, |out, _, vocabulary| {
        Glossary::new(&vocabulary.spellings, &[]).write(out)?;
        let words = keywords.map(|keyword| stem(keyword).into_owned());
        Ok(Topics::write(out, &words, 5, table.map(|row| row.1).as_flattened())?)
    })
    .unwrap();
    let [("cinema", 1.0), ("theater", cosine)] = fixture.scored("cinema", Mode::Topics, 0.5)[..] else {
        panic!("{:?}", fixture.scored("cinema", Mode::Topics, 0.5));
    };
    assert_eq!(format!("{cosine:.3}"), "0.995");
    assert_eq!(fixture.accepted("market", Mode::Topics), ["market", "walmart"]);
    assert_eq!(fixture.accepted("KFC", Mode::Topics), ["kfc", "fastfood"]);
}

/// Places of three keywords each, all from one of `topics` groups of five.
fn planted(topics: usize, places: usize, seed: u64) -> Vec<String> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut place = |topic| {
        let keywords = [0, 1, 2, 3, 4].sample(&mut random, 3).map(|word| format!("t{topic}w{word}"));
        keywords.collect::<Vec<_>>().join(";")
    };
    (0..places).map(|number| place(number % topics)).collect()
}

#[test]
fn planted_topics_are_recovered() {
    for (topics, seed) in [2, 3, 4, 6, 8, 12, 20].into_iter().zip(1..) {
        let fixture = Fixture::build(&planted(topics, 60 * topics, seed), &BuildOptions::default()).unwrap();
        for topic in 0..topics {
            let mut accepted = fixture.accepted(&format!("t{topic}w0"), Mode::Topics);
            accepted.sort_unstable();
            assert_eq!(
                accepted,
                [0, 1, 2, 3, 4].map(|word| format!("t{topic}w{word}")),
                "of {topics} topics"
            );
        }
    }
}

#[test]
fn training_is_repeatable_and_a_sample_keeps_rare_keywords() {
    let mut places = planted(3, 21_000, 5);
    places.extend(["rare;scarce"; 3].map(str::to_owned));
    let [first, second] = [(); 2].map(|()| Fixture::build(&places, &BuildOptions::default()).unwrap());
    assert_eq!(first.index.manifest.build_id, second.index.manifest.build_id);
    assert_eq!(first.accepted("rare", Mode::Topics)[..2], ["rare", "scarce"]);
}

#[test]
fn a_keyword_that_never_has_company_matches_only_itself() {
    let fixture = Fixture::build(&["summit", "summit", "school", "lake"], &BuildOptions::default()).unwrap();
    assert_eq!(fixture.scored("summit", Mode::Topics, 0.0), [("summit", 1.0)]);
}

#[test]
fn keywords_that_are_seen_once_are_not_all_alike() {
    let mut places = planted(6, 360, 1);
    places.extend(["wigs;toupees", "socks;stockings", "kites;yoyos"].map(str::to_owned));
    let fixture = Fixture::build(&places, &BuildOptions::default()).unwrap();
    assert!(
        fixture.accepted("wigs", Mode::Topics).iter().all(|keyword| ["wigs", "toupees"].contains(keyword))
    );
}

fn with_corpus(text: &[u8]) -> Result<Fixture, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let options = BuildOptions { corpus: Some(file.path().to_owned()), ..BuildOptions::default() };
    Fixture::build(&["cinema", "bank"], &options).map_err(|error| error.to_string())
}

#[test]
fn a_corpus_teaches_words_that_no_place_has() {
    let text =
        "Films and popcorn at the cinema\n\nA cinema shows films\nThe bank lends money\nMoney in a bank\n";
    let fixture = with_corpus(text.repeat(10).as_bytes()).unwrap();
    assert_eq!(fixture.accepted("a film", Mode::Topics), ["cinema"]);
    assert_eq!(fixture.accepted("money", Mode::Topics), ["bank"]);
    assert!(fixture.accepted("giraffe", Mode::Topics).is_empty());
}

#[test]
fn a_useless_corpus_is_refused() {
    let long = "word ".repeat(300_000);
    let cases: [(&[u8], _); 4] = [
        (b"cinema films\ncaf\xe9\n", "line 2 is not UTF-8"),
        (long.as_bytes(), "line 1 is longer"),
        (b"", "no line has a keyword"),
        (b"nothing relevant here\n", "no line has a keyword"),
    ];
    for (text, expected) in cases {
        let error = with_corpus(text).err().unwrap();
        assert!(error.contains(expected), "{error}");
    }
}
