use super::*;

fn is_slip(typed: &str, meant: &str) -> bool {
    Spelling::of(typed).likeness(&Spelling::of(meant)).is_some()
}

#[test]
fn slips_are_told_from_other_words() {
    let slips = [("farmacy", "pharmacy"), ("cofee", "coffee"), ("libary", "library"), ("hotle", "hotel")];
    for (typed, meant) in slips {
        assert!(is_slip(typed, meant), "{typed}");
    }
    for (typed, other) in [("horse", "house"), ("car", "bar"), ("rental", "dental"), ("route66", "route67")] {
        assert!(!is_slip(typed, other), "{typed}");
    }
}
