use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, json};

use super::parse;
use crate::network::testing::seeded;

#[test]
fn a_list_in_each_tools_spelling() {
    for cell in [
        r#"["tea", "ice cream"]"#,
        "['tea', 'ice cream']",
        "('tea', 'ice cream')",
        "{'tea', 'ice cream'}",
        "['tea'\n 'ice cream']",
        "array(['tea', 'ice cream'], dtype=object)",
        "[np.str_('tea'), np.str_('ice\\x20cream')]",
        "[tea, ice cream]",
        r#"{tea,"ice cream"}"#,
        r#"c("tea", "ice cream")"#,
        "(2:tea,ice cream)",
    ] {
        assert_eq!(parse(cell), Some(json!(["tea", "ice cream"])), "{cell}");
    }
}

#[test]
fn a_record_in_each_tools_spelling() {
    for cell in [
        r#"{"a": "Jo's, Ltd", "b": null}"#,
        r#"{'a': "Jo's, Ltd", 'b': None}"#,
        r"{'a': 'Jo\'s, Ltd', 'b': NULL}",
        "{'a': Jo's, Ltd, 'b': NULL}",
        r"{a='Jo\'s, Ltd', b=NULL}",
        r#"[('a', "Jo's, Ltd"), ('b', None)]"#,
        r#""a"=>"Jo's, Ltd", "b"=>NULL"#,
    ] {
        assert_eq!(parse(cell), Some(json!({"a": "Jo's, Ltd", "b": null})), "{cell}");
    }
}

#[test]
fn other_text_is_left_alone() {
    let deep = "[".repeat(100_000);
    for cell in ["tea", "[new] Tea", "(0241) 1234", "(10:00)", "\"by appointment\"", "['open", "{a", &deep] {
        assert_eq!(parse(cell), None, "{cell:.20}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn quoted_items_come_back_whatever_they_hold(
        items in vec(r#"[a-c ,;:='"\\()\[\]{}é]{0,6}"#, 1..4),
        (open, quote, comma, close) in prop::sample::select(vec![
            ("[", '\'', ", ", "]"), ("[", '\'', " ", "]"), ("{", '"', ",", "}"), ("c(", '"', ", ", ")"),
        ]),
    ) {
        let quoted = |item: &String| {
            format!("{quote}{}{quote}", item.replace('\\', r"\\").replace(quote, &format!("\\{quote}")))
        };
        let cell = format!("{open}{}{close}", items.iter().map(quoted).collect::<Vec<_>>().join(comma));
        prop_assert_eq!(parse(&cell), Some(Value::from(items)), "{}", cell);
    }

    #[test]
    fn any_text_gives_a_value_no_larger_than_itself_allows(
        cell in r#"([\[{("]|c\(|array\()([\[\]{}()'",:=\\ é2]|=>|None|c\(|array\(|\\u|a){0,14}"#,
    ) {
        prop_assert!(parse(&cell).is_none_or(|value| value.to_string().len() <= 6 * cell.len()));
    }
}
