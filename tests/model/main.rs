//! The real default model, fetched from the hub. `cargo test` leaves this out; `.ci/model` runs it.

#[path = "../../benches/matching/cases.rs"]
mod cases;

use korsp::internals::catalog::Catalog;
use korsp::internals::matching::{DEFAULT_MODEL, Matchers, Mode};

/// One test, because building the index is most of its time.
#[test]
fn the_default_model_understands_everyday_needs() -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    let index = cases::sample_index(&folder.path().join("index"), DEFAULT_MODEL)?;
    let (matchers, catalog) = (Matchers::open(&index)?, Catalog::open(&index)?);
    assert_eq!(matchers.default_mode(), Mode::Model);

    let expected: [(&str, &[&str]); 7] = [
        ("film", &["cinema"]),
        ("get cash", &["atm", "bank"]),
        ("farmacy", &["pharmacy"]),
        ("park", &["park"]),
        ("somewhere to park", &["parking"]),
        ("rent a car", &[]),
        ("launch a rocket", &[]),
    ];
    let mut wrong = Vec::new();
    for (text, keywords) in expected {
        let accepted = matchers.matches(text, Mode::Model, 0.5)?.accepted;
        let accepted: Vec<_> = accepted.iter().map(|hit| catalog.spelling(hit.0)).collect();
        if accepted != keywords {
            wrong.push((text, accepted));
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
    assert!(!matchers.suggestions("rent a car", Mode::Model).is_empty());

    let needs = cases::parse(cases::SAMPLE_NEEDS)?;
    let model = cases::accuracy(&matchers, &catalog, Mode::Model, &needs)?;
    let lexical = cases::accuracy(&matchers, &catalog, Mode::Lexical, &needs)?;
    assert!(model.top >= 0.75 && model.precision >= 0.8 && model.refused >= 0.9, "{model:?}");
    assert!(model.accepted >= lexical.accepted + 0.2, "{model:?} against {lexical:?}");
    Ok(())
}
