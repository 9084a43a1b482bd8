//! Finding typed words among titles, whatever their accents, spaces and punctuation.

use xxhash_rust::xxh3::xxh3_64;

use super::spelling::{folded, one_slip_from, with_umlauts_spelled_out};
use crate::catalog::{Run, Titles, WordId};

/// No word of a title is looked for beyond this many bytes.
const LONGEST_WORD: usize = 64;

/// The words of some titles, in order of the hash of each form in which they may be typed.
pub struct Lookup(Vec<(u64, WordId)>);

impl Lookup {
    pub fn new(titles: &Titles) -> Self {
        let mut forms = Vec::new();
        for (id, word) in titles.words() {
            let typed = [Some(folded(word)), with_umlauts_spelled_out(word)];
            forms.extend(typed.iter().flatten().map(|form| (xxh3_64(form.as_bytes()), id)));
        }
        forms.sort_unstable();
        Self(forms)
    }

    /// The runs whose words, folded and without spaces, are `letters`.
    pub fn runs<'a>(&self, titles: &'a Titles, letters: &str) -> Vec<Run<'a>> {
        let mut found = Vec::new();
        let mut begun = vec![(None::<Run>, letters)];
        while let Some((run, rest)) = begun.pop() {
            for (head, tail) in (1..=rest.len().min(LONGEST_WORD)).filter_map(|at| rest.split_at_checked(at))
            {
                let longer =
                    |word| run.map_or_else(|| Some(titles.run_of(word)), |run| run.followed_by(word));
                for longer in self.words(head).filter_map(longer) {
                    if tail.is_empty() {
                        found.push(longer);
                    } else {
                        begun.push((Some(longer), tail));
                    }
                }
            }
        }
        found
    }

    /// The words of titles that a folded word is one slip away from, each with any "'s" after it.
    pub fn corrections(&self, word: &str) -> Vec<String> {
        let is_word = |form: &str| self.words(form).next().is_some();
        let mut meant = one_slip_from(word);
        meant.retain(|form| is_word(form) || form.strip_suffix('s').is_some_and(is_word));
        meant.sort_unstable();
        meant.dedup();
        meant
    }

    fn words(&self, form: &str) -> impl Iterator<Item = WordId> {
        let hash = xxh3_64(form.as_bytes());
        let onwards = &self.0[self.0.partition_point(|&(other, _)| other < hash)..];
        onwards.iter().take_while(move |&&(other, _)| other == hash).map(|&(_, word)| word)
    }
}
