use rustc_hash::FxHashSet;

use super::*;

#[test]
fn every_built_in_line_is_a_description_and_no_name_has_two() {
    let mut names = FxHashSet::default();
    for line in built_in_lines() {
        let entry = parse(line).filter(|entry| !entry.uses.is_empty()).expect(line);
        assert!(entry.names.iter().all(|name| names.insert(name.clone())), "{line}");
    }
    assert!(all(&[]).len() > 500);
}
