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
