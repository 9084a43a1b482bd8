//! The real default model, fetched from the hub. `cargo test` leaves this out; `.ci/model` runs it.

#[path = "../../benches/matching/cases.rs"]
mod cases;

use korsp::internals::catalog::Catalog;
use korsp::internals::matching::{DEFAULT_MODEL, Interpreter, Mode, float_and_quantized};

/// One test, because building the index is most of its time.
#[test]
fn the_default_model_understands_everyday_needs() -> anyhow::Result<()> {
    let folder = tempfile::tempdir()?;
    let index = cases::sample_index(&folder.path().join("index"), DEFAULT_MODEL)?;
    let catalog = Catalog::open(&index)?;
    let interpreter = Interpreter::open(&index, &catalog)?;
    assert_eq!(interpreter.default_mode(), Mode::Model);

    let expected: [(&str, &[&str]); 11] = [
        ("film", &["cinema"]),
        ("get cash", &["atm", "bank"]),
        ("farmacy", &["pharmacy"]),
        ("park", &["park"]),
        ("somewhere to park", &["parking"]),
        ("rent a car", &[]),
        ("launch a rocket", &[]),
        ("Geldautomat", &["atm"]),
        ("郵便局", &["post office"]),
        // No glossary has these, and the model would take them for something.
        ("вертолёт", &[]),
        ("Hubschrauberlandeplatz", &[]),
    ];
    let mut wrong = Vec::new();
    for (text, keywords) in expected {
        let accepted = interpreter.matches(text, Mode::Model, 0.5)?.accepted;
        let accepted: Vec<_> = accepted.iter().map(|hit| catalog.spelling(hit.0)).collect();
        if accepted != keywords {
            wrong.push((text, accepted));
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
    // A caller can see what came nearest, but none of it is close enough to suggest.
    assert!(!interpreter.matches("rent a car", Mode::Model, 0.5)?.rejected.is_empty());
    assert_eq!(interpreter.suggestions("rent a car", Mode::Model), []);

    let needs = cases::parse(cases::SAMPLE_NEEDS)?;
    let model = cases::accuracy(&interpreter, &catalog, Mode::Model, &needs)?;
    let lexical = cases::accuracy(&interpreter, &catalog, Mode::Lexical, &needs)?;
    assert!(model.top >= 0.75 && model.precision >= 0.8 && model.refused >= 0.9, "{model:?}");
    assert!(
        model.accepted >= 0.8 && model.accepted >= lexical.accepted + 0.15,
        "{model:?} against {lexical:?}"
    );

    let texts: Vec<_> = needs.iter().map(|case| case.text.as_str()).collect();
    let encoders = float_and_quantized(DEFAULT_MODEL).map_err(anyhow::Error::msg)?;
    let [exact, rounded] = encoders.map(|encoder| encoder.encode(&texts).unwrap());
    for ((text, exact), rounded) in texts.iter().zip(exact).zip(rounded) {
        let cosine: f32 = exact.iter().zip(rounded).map(|(a, b)| a * b).sum();
        assert!(cosine > 0.997, "{text}: {cosine}");
    }
    Ok(())
}
