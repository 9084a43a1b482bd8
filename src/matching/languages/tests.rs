use proptest::prelude::*;

use super::*;
use crate::network::normalize_keyword;

fn best(text: &str) -> Option<Translation> {
    Languages::built_in().translations(&normalize_keyword(text)).into_iter().next()
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let found: Vec<_> = cases.iter().map(|&(text, _)| (text, best(text).map(|best| best.english))).collect();
    let wrong: Vec<_> =
        found.iter().zip(cases).filter(|(found, case)| found.1.as_deref() != Some(case.1)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn every_language_asks_for_a_pharmacy() {
    let questions = [
        "Wo ist die nächste Apotheke?",
        "je cherche une pharmacie",
        "¿dónde hay una farmacia?",
        "mi serve una farmacia",
        "preciso de uma farmácia",
        "waar is de dichtstbijzijnde apotheek",
        "szukam apteki",
        "en yakın eczane nerede",
        "где ближайшая аптека",
        "missä on lähin apteekki",
        "近くの薬局に行きたい",
        "附近有没有药店",
    ];
    check(&questions.map(|question| (question, "pharmacy")));
}

#[test]
fn accents_and_the_choice_of_characters_do_not_matter() {
    check(&[
        ("BAECKEREI", "bakery"),
        ("backerei", "bakery"),
        ("hopital", "hospital"),
        ("zlobek", "childcare"),
        ("ÇİÇEKÇİ", "florist"),
        ("FIRIN", "bakery"),
        ("ларек", "kiosk"),
        ("图书馆", "library"),
        ("圖書館", "library"),
        ("理髮店", "hairdresser"),
        ("ﾄｲﾚ", "toilets"),
        ("といれ", "toilets"),
        ("Geld Automat", "atm"),
    ]);
}

#[test]
fn inflected_compound_and_misspelt_words_are_read_but_not_as_exact() {
    let guesses = [
        ("Zahnärzte", "dentist"),
        ("stations-service", "fuel"),
        ("к стоматологу", "dentist"),
        ("do księgarni", "bookshop"),
        ("eczaneye", "pharmacy"),
        ("ekmeği", "bread"),
        ("apteekin", "pharmacy"),
        ("broden", "bread"),
        ("estações", "train station"),
        ("Käsefachgeschäft", "cheese shop"),
        ("Stadtbäckerei", "bakery"),
        ("juustokauppa", "cheese shop"),
        ("schoenenwinkel", "shoes shop"),
        ("Apoteke", "pharmacy"),
    ];
    check(&guesses);
    assert!(guesses.iter().all(|(text, _)| !best(text).unwrap().exact));
    assert!(best("Bäckerei").unwrap().exact);
}

#[test]
fn a_phrase_goes_before_its_words_and_a_head_after_its_subject() {
    check(&[
        ("pomme de terre", "vegetables"),
        ("sans gluten", "gluten free"),
        ("magasin de fromage", "cheese shop"),
        ("taller de coches", "car repair"),
        ("riparazione scarpe e pane", "shoes repair and bread"),
        ("ремонт телефонов", "mobile phone repair"),
        ("自転車のレンタル", "bicycle rental"),
    ]);
}

#[test]
fn qualifiers_negations_and_conjunctions_are_kept() {
    check(&[
        ("veganes Restaurant mit Terrasse", "vegan restaurant with outdoor seating"),
        ("Supermarkt, aber kein Aldi", "supermarket, but not aldi"),
        ("aparcamiento gratuito", "parking free"),
        ("аптека и банкомат", "pharmacy and atm"),
        ("Migros hariç market", "migros excepted supermarket"),
        ("ALDI以外のスーパー", "aldi excepted supermarket"),
        ("24小时药店和ATM", "24h pharmacy and atm"),
    ]);
}

#[test]
fn a_sentence_comes_down_to_what_it_asks_for() {
    check(&[
        ("Où puis-je retirer de l'argent ?", "cash"),
        ("ou trouver du pain", "bread"),
        ("pain ou fromage", "bread or cheese"),
        ("la farmacia è aperta", "pharmacy open"),
        ("un cajero cerca de aquí", "atm"),
        ("un cajero cerca de la estación", "atm near train station"),
        ("Blumen für meine Mutter", "flowers"),
        ("sklep z zabawkami", "toys shop"),
        ("nereden para çekebilirim", "cash"),
        ("给妈妈买花", "buy flowers"),
    ]);
}

#[test]
fn an_unknown_word_stays_whole_and_is_counted() {
    let cases = [
        ("Sparkasse Geldautomat", "sparkasse atm"),
        ("Elisenapotheke", "elisen pharmacy"),
        ("Bäckerei Nobis-Lüdenscheidt", "bakery nobis-lüdenscheidt"),
        ("マクドナルドのトイレ", "マクドナルド toilets"),
        ("花旗银行", "花旗 bank"),
    ];
    check(&cases);
    assert!(cases.iter().all(|(text, _)| best(text).unwrap().unknown == 1));
    for name in [
        "",
        "?!",
        "aldi",
        "ikea",
        "Rossmann",
        "McDonald's",
        "Starbucks",
        "Sparkasse",
        "jazz",
        "hurtada",
        "パンダ",
        "약국",
    ] {
        assert_eq!(best(name), None, "{name}");
    }
}

#[test]
fn a_guessed_word_is_also_offered_as_typed() {
    let translations = Languages::built_in().translations("bäckerei müller");
    assert_eq!(translations[1], Translation { english: "bakery müller".to_owned(), unknown: 1, exact: true });
}

#[test]
fn an_english_word_is_foreign_only_among_foreign_words() {
    assert!(false_friends::FALSE_FRIENDS.is_sorted());
    for text in ["a cane", "walking cane", "I am hurt", "dent"] {
        assert_eq!(best(text), None, "{text}");
    }
    check(&[("une robe", "clothes"), ("cibo per il cane", "food dog")]);
}

#[test]
fn a_relative_may_be_part_of_a_name() {
    let translations = Languages::built_in().translations("trattoria nonna");
    let found: Vec<_> = translations.iter().map(|found| (found.english.as_str(), found.exact)).collect();
    assert_eq!(found, [("restaurant", false), ("restaurant nonna", true)]);
}

#[test]
fn every_phrase_of_a_glossary_reads_as_its_own_english() {
    let mut wrong = Vec::new();
    for ((code, script, source), glossary) in GLOSSARIES.into_iter().zip(&Languages::built_in().glossaries) {
        let lines = source.lines().filter(|line| !line.starts_with(['#', '@']));
        let entries: Vec<_> = lines.filter_map(|line| line.split_once(": ")).collect();
        assert!(entries.len() > 600, "{code}");
        for (english, phrase) in
            entries.iter().flat_map(|(english, list)| list.split(", ").map(move |p| (english, p)))
        {
            let text = normalize_keyword(phrase);
            let reading = match script {
                Script::Unspaced => unspaced::read(glossary, &text::tokens(&text)),
                _ => spaced::read(glossary, &text::tokens(&text), Found::Misspelt),
            };
            let found = reading.translation().english;
            if found != *english {
                wrong.push(format!("{code}: {phrase} is {found}, not {english}"));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_line_that_is_not_understood_is_named() {
    for line in ["bakery Bäckerei", "@prefixes: ge", "@alike: ae", "bakery: Bäckerei, -"] {
        assert_eq!(Glossary::parse(Script::Latin, line).err(), Some(line));
    }
}

#[cfg(feature = "model")]
#[test]
fn a_word_is_told_foreign_by_its_letters() {
    let english = GLOSSARIES[0]
        .2
        .lines()
        .filter_map(|line| line.split_once(": "))
        .flat_map(|(english, _)| english.split(' '));
    let habits = LetterHabits::new(english);
    for word in ["schraubenzieher", "pyyhekumi", "szczypce", "cacciavite", "отвёртка", "약국"] {
        assert!(habits.looks_foreign(word), "{word}");
    }
    for word in ["washing", "weather", "shortbread", "browser"] {
        assert!(!habits.looks_foreign(word), "{word}");
    }
}

proptest! {
    #[test]
    fn any_text_is_read_without_a_panic(text in "([a-zäßıİ'-]{0,12}|apotheke|de|[а-яё]{0,9}|[ぁ-ヶー花屋店]{0,6}|\\PC|[ ,、]){0,8}") {
        let translations = Languages::built_in().translations(&normalize_keyword(&text));
        prop_assert!(translations.len() <= MAX_TRANSLATIONS);
    }
}
