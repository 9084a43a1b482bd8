use super::*;

fn line() -> Line {
    Line {
        timestamp: "2026-01-02T03:04:05.678Z".into(),
        level: "WARN",
        target: "korsp::server",
        message: "one\ntwo \x1b[2J".into(),
        fields: vec![("shard", 3.into()), ("peer", "a:1".into()), ("cause", "x=\"y\"\u{9b}".into())],
    }
}

#[test]
fn text_stays_on_one_line_and_quotes_what_is_ambiguous() {
    assert_eq!(
        line().to_string(),
        r#"2026-01-02T03:04:05.678Z  WARN one\ntwo \u{1b}[2J shard=3 peer=a:1 cause="x=\"y\"\u{9b}""#
    );
}

#[test]
fn json_is_flat_and_keeps_types() {
    let json = serde_json::to_value(line()).unwrap();
    assert_eq!(json["message"], "one\ntwo \x1b[2J");
    assert_eq!(json["shard"], 3);
    assert_eq!(json["level"], "WARN");
}
