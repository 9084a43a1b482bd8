use super::*;

#[test]
fn accents_punctuation_and_fillers_are_dropped() {
    assert!(FILLERS.is_sorted());
    assert_eq!(content_words("i'm looking for a café, or a men's-room!"), ["cafe", "mens", "room"]);
    assert_eq!(content_words("to go"), ["to", "go"]);
    assert_eq!(words("약국 दवाख़ाना").len(), 2);
}
