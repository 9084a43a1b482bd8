use super::*;

#[test]
fn timeouts_are_read_in_every_unit() {
    let second = Some(Duration::from_secs(1));
    assert_eq!(["1S", "1000m", "1000000u", "1000000000n"].map(parse_timeout), [second; 4]);
    assert_eq!(parse_timeout("2H"), parse_timeout("120M"));
    assert_eq!(["", "S", "5", "-1S", "1.5S", "1s", "99999999999H", "1é"].map(parse_timeout), [None; 8]);
}
