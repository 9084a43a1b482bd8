use proptest::prelude::*;

use super::testing::Fixture;
use super::*;

#[test]
fn a_misspelt_keyword_is_suggested_but_not_exact() {
    let fixture = Fixture::build(&["Coffee Shop", "Shoe Shop", "Bar"], &BuildOptions::default()).unwrap();
    assert_eq!(fixture.scored(" coffee_SHOP", Mode::Exact, 1.0), [("Coffee Shop", 1.0)]);
    assert!(fixture.scored("Cofee Shop", Mode::Exact, 0.0).is_empty());
    assert_eq!(fixture.suggested("Cofee Shop", Mode::Exact)[0], "Coffee Shop");
}
