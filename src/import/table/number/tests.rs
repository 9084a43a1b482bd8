use proptest::prelude::*;

use super::DecimalMark::{Comma, Point};
use super::Reading::{self, Ambiguous, NotANumber, Only, Plain};
use super::parse_degrees;
use crate::network::testing::seeded;

#[test]
fn a_cell_is_read_only_where_its_meaning_is_certain() {
    let cases = [
        ("12", Plain(12.0)),
        ("１２", Plain(12.0)),
        ("1\u{a0}234", Plain(1234.0)),
        ("−3", Plain(-3.0)),
        ("12.5", Only(Point, 12.5)),
        ("12,5", Only(Comma, 12.5)),
        ("0,125", Only(Comma, 0.125)),
        ("1,234.5", Only(Point, 1234.5)),
        ("1.234,5", Only(Comma, 1234.5)),
        ("1.234.567", Only(Comma, 1_234_567.0)),
        ("1.2E+03", Only(Point, 1200.0)),
        ("1,234", Ambiguous { by_point: 1234.0, by_comma: 1.234 }),
        ("1.234", Ambiguous { by_point: 1.234, by_comma: 1234.0 }),
        ("1,2,3", NotANumber),
        ("1 2", NotANumber),
        ("5²", NotANumber),
        ("NaN", NotANumber),
        ("inf", NotANumber),
        ("1e999", NotANumber),
    ];
    for (text, reading) in cases {
        assert_eq!(Reading::of(text), reading, "{text}");
    }
}

/// `digits` with `group` before each three from the end.
fn grouped(digits: &str, group: &str) -> String {
    let groups = digits.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap());
    groups.collect::<Vec<_>>().join(group)
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_written_number_is_read_back_or_called_ambiguous(
        whole in "0|[1-9][0-9]{0,9}",
        fraction in "[0-9]{0,5}",
        (mark, decimal, group) in prop::sample::select(vec![
            (Point, ".", ""), (Point, ".", ","), (Point, ".", "’"), (Comma, ",", ""), (Comma, ",", "."), (Comma, ",", "\u{202f}"),
        ]),
    ) {
        let meant: f64 = format!("{whole}.{fraction}").parse().unwrap();
        let text = [grouped(&whole, group).as_str(), if fraction.is_empty() { "" } else { decimal }, &fraction].concat();
        prop_assert_eq!(mark.parse(&text), Some(meant));
        let read = match Reading::of(&text) {
            Ambiguous { by_point, by_comma } => Some(if mark == Point { by_point } else { by_comma }),
            Only(shown, number) => (shown == mark).then_some(number),
            Plain(number) => Some(number),
            NotANumber => None,
        };
        prop_assert_eq!(read, Some(meant), "{}", text);
    }

    #[test]
    fn any_text_is_a_finite_number_or_none(text in "[-+0-9.,' eEinfa−’１．°\u{a0}]{0,12}") {
        for number in [Point.parse(&text), Comma.parse(&text), parse_degrees(&text)].into_iter().flatten() {
            prop_assert!(number.is_finite() && text.contains(char::is_numeric));
        }
    }
}
