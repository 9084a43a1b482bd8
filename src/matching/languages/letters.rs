//! Telling by its letters whether a word that no vocabulary has is English.

use super::Languages;
use super::text::{Script, fold};

/// The letters from a to z, and the gap at either end of a word.
const LETTERS: usize = 27;
const GAP: usize = 26;
/// How far a letter is predicted by the two before it, by the one before it, and by none.
const BLEND: [f32; 3] = [0.6, 0.3, 0.1];
/// The natural logarithm of how many times likelier a word must be in another language. English has borrowed
/// from all of them, and a need is English more often than not.
const MIN_EVIDENCE: f32 = 2.0;

/// How words are spelled in English, and in each other language that has its alphabet.
pub struct LetterHabits {
    english: Trigrams,
    others: Vec<Trigrams>,
}

/// The logarithm of each letter's probability after each two letters.
struct Trigrams(Vec<f32>);

impl LetterHabits {
    pub fn new<'a>(english_words: impl IntoIterator<Item = &'a str>) -> Self {
        let latin =
            Languages::built_in().glossaries.iter().filter(|glossary| glossary.script == Script::Latin);
        Self {
            english: Trigrams::of(english_words),
            others: latin.map(|glossary| Trigrams::of(glossary.words())).collect(),
        }
    }

    pub fn looks_foreign(&self, word: &str) -> bool {
        let word = fold(word);
        if !word.is_ascii() {
            return true;
        }
        let threshold = self.english.likelihood(&word) + MIN_EVIDENCE;
        self.others.iter().any(|language| language.likelihood(&word) > threshold)
    }
}

impl Trigrams {
    fn of<'a>(words: impl IntoIterator<Item = &'a str>) -> Self {
        let mut words: Vec<_> = words.into_iter().collect();
        words.sort_unstable();
        words.dedup();
        // counts[n] counts each letter after each n letters.
        let mut counts = [1, 2, 3].map(|length| vec![0f32; LETTERS.pow(length)]);
        for trigram in words.into_iter().flat_map(trigrams) {
            for counts in &mut counts {
                let suffix = trigram % counts.len();
                counts[suffix] += 1.0;
            }
        }
        for after_context in counts.iter_mut().flat_map(|counts| counts.chunks_mut(LETTERS)) {
            let total = after_context.iter().sum::<f32>() + 1.0;
            after_context.iter_mut().for_each(|count| *count = (*count + 1.0 / LETTERS as f32) / total);
        }
        let probability = |trigram: usize| -> f32 {
            counts
                .iter()
                .rev()
                .zip(BLEND)
                .map(|(shares, weight)| weight * shares[trigram % shares.len()])
                .sum()
        };
        Self((0..LETTERS.pow(3)).map(|trigram| probability(trigram).ln()).collect())
    }

    fn likelihood(&self, word: &str) -> f32 {
        trigrams(word).map(|trigram| self.0[trigram]).sum()
    }
}

/// Each as a number of three digits in base [`LETTERS`].
fn trigrams(word: &str) -> impl Iterator<Item = usize> {
    let letters = word.bytes().filter(u8::is_ascii_lowercase).map(|letter| usize::from(letter - b'a'));
    letters.chain([GAP]).scan(GAP * LETTERS + GAP, |last, letter| {
        *last = (*last * LETTERS + letter) % LETTERS.pow(3);
        Some(*last)
    })
}
