//! Telling a misspelling of a word from another word.

#[cfg(test)]
mod tests;

/// A word prepared for comparison.
pub struct Spelling {
    letters: Vec<char>,
    sound: Vec<char>,
}

impl Spelling {
    pub fn of(word: &str) -> Self {
        Self { letters: word.chars().collect(), sound: sound(word) }
    }

    /// How sure it is, from 0 to 1, that whoever typed this meant `known`.
    pub fn likeness(&self, known: &Self) -> Option<f32> {
        let (typed, meant) = (&self.letters, &known.letters);
        let longer = typed.len().max(meant.len());
        // People seldom get the first sound wrong, and a number with another digit is another number.
        if longer < 4
            || typed.len().abs_diff(meant.len()) > 2
            || self.sound.first() != known.sound.first()
            || typed.iter().any(|letter| letter.is_numeric())
        {
            return None;
        }
        let edits = strsim::generic_damerau_levenshtein(typed, meant);
        if self.sound == known.sound {
            return Some(0.97 - 0.02 * edits as f32);
        }
        // Short words that differ in one letter are mostly both words: "horse" and "house".
        let is_substitution =
            typed.len() == meant.len() && typed.iter().zip(meant).filter(|(a, b)| a != b).count() == 1;
        match edits {
            1 if longer >= 7 => Some(0.92),
            1 if longer >= 5 && !is_substitution => Some(0.88),
            1 if longer == 6 => Some(0.82),
            2 if longer >= 9 => Some(0.82),
            2 | 3 if longer >= 7 && strsim::generic_damerau_levenshtein(&self.sound, &known.sound) == 1 => {
                Some(0.82)
            }
            _ => None,
        }
    }
}

/// Joins the spellings that English pronounces alike.
fn sound(word: &str) -> Vec<char> {
    let mut letters = word.chars().peekable();
    let mut sound = Vec::new();
    while let Some(letter) = letters.next() {
        sound.push(match letter {
            'p' if letters.next_if_eq(&'h').is_some() => 'f',
            'c' if matches!(letters.peek(), Some('e' | 'i' | 'y')) => 's',
            'c' | 'q' => 'k',
            'z' => 's',
            'y' => 'i',
            other => other,
        });
    }
    sound.dedup();
    sound
}
