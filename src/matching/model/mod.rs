//! Matching by meaning, with a sentence model that runs in this process.

mod encoder;
mod files;
mod hub;
mod quantized;
mod space;
#[cfg(test)]
mod tests;
mod transformer;

use std::path::Path;
use std::sync::Arc;

pub use encoder::Encoder;
use encoder::StoredModel;
use files::ModelFiles;
use hub::Hub;
use space::Space;

use super::glossary::{Entry, Glossary};
use super::languages::LetterHabits;
use super::lexical::Lexical;
use super::vectors::dot;
use super::words::content_words;
use super::{BuildError, MAX_INEXACT, MODEL_FILE, MatchError, Matcher, Scores};
use crate::index::{Index, IndexError, IndexWriter};
use crate::network::KeywordId;
use crate::progress;

// An entry's evidence is its closeness in the model's space plus its overlap in words. These are in the
// unit of closeness, which is why one set of them serves every model.
const OVERLAP_WEIGHT: f32 = 0.6;
/// Whoever names a keyword outright means it, so it gets this much more.
const NAMED_LEAD: f32 = 0.1;
/// How quickly similarity rises with evidence.
const STEEPNESS: f32 = 1.5;

struct Calibration {
    /// The evidence that gives the best keyword a similarity of 0.5, if no rival has more.
    enough: f32,
    /// What a keyword loses for each unit that it trails the best keyword, and the best rival.
    behind_keyword: f32,
    behind_rival: f32,
}

/// The phrasebook says when several kinds of place will do, so the model keeps close to its best guess.
const BESIDE_PHRASEBOOK: Calibration = Calibration { enough: 0.75, behind_keyword: 6.0, behind_rival: 2.5 };
/// An index of format 1 has no phrasebook, and must answer as its release did.
const ALONE: Calibration = Calibration { enough: 0.85, behind_keyword: 3.0, behind_rival: 1.25 };

/// A model that reads other languages has each of these closest to its English.
const TRANSLATIONS: [[&str; 2]; 6] = [
    ["flughafen", "airport"],
    ["boulangerie", "bakery"],
    ["iglesia", "church"],
    ["больница", "hospital"],
    ["学校", "school"],
    ["図書館", "library"],
];

struct SentenceModel {
    encoder: Encoder,
    /// For telling the words that it cannot read, if it reads only English.
    habits: Option<LetterHabits>,
    space: Space,
    calibration: Calibration,
    lexical: Arc<Lexical>,
    keyword_count: usize,
}

/// Puts a model in the index, along with its vectors of the glossary.
pub fn write(out: &IndexWriter, name: &str, glossary: &Glossary) -> Result<(), BuildError> {
    let fault = |problem| BuildError::Model { name: name.to_owned(), problem };
    let (model, encoder) = fetch(name, load).map_err(fault)?;
    let is_multilingual = is_multilingual(&encoder).map_err(fault)?;

    let mut texts: Vec<_> = glossary.entries.iter().flat_map(Entry::phrases).collect();
    texts.sort_unstable();
    texts.dedup();
    let vectors = encoder.encode_all(&texts, &progress::bar("Embedding keywords", 0)).map_err(fault)?;
    let vector = |phrase| vectors[texts.partition_point(|&text| text < phrase)].as_slice();
    let entries: Vec<_> =
        glossary.entries.iter().map(|entry| entry.phrases().map(vector).collect()).collect();
    Ok(out.file(MODEL_FILE, |file| {
        model.write(file)?;
        file.json("is_multilingual", &is_multilingual)?;
        Space::write(file, &entries)
    })?)
}

/// A model's encoder with the weights as published and as an index has them, to measure one against the other.
pub fn float_and_quantized(name: &str) -> Result<[Encoder; 2], String> {
    fetch(name, |folder| Ok([Encoder::with_floats(&ModelFiles::read(folder)?)?, load(folder)?.1]))
}

fn fetch<T>(name: &str, load: impl Fn(&Path) -> Result<T, String>) -> Result<T, String> {
    let folder = Path::new(name);
    if folder.is_dir() { load(folder) } else { Hub::from_env().load(name, load) }
}

fn load(folder: &Path) -> Result<(StoredModel, Encoder), String> {
    let model = StoredModel::of(ModelFiles::read(folder)?)?;
    let encoder = Encoder::new(&model)?;
    Ok((model, encoder))
}

fn is_multilingual(encoder: &Encoder) -> Result<bool, String> {
    let vectors = encoder.encode(TRANSLATIONS.as_flattened())?;
    let (pairs, _) = vectors.as_chunks::<2>();
    let is_closest = |[foreign, own]: &[Vec<f32>; 2]| {
        pairs.iter().filter(|[_, english]| dot(foreign, english) >= dot(foreign, own)).count() == 1
    };
    Ok(pairs.iter().all(is_closest))
}

pub fn open(
    index: &Index,
    glossary: &Glossary,
    lexical: Arc<Lexical>,
) -> Result<Option<Box<dyn Matcher>>, IndexError> {
    let (file, format_version) = (index.file(MODEL_FILE)?, index.manifest.format_version);
    let encoder = Encoder::open(&file, format_version)?;
    let space = Space::open(&file, glossary.entries.len())?;
    // Format 1 does not say, and gives every text to its model.
    let reads_only_english = format_version > 1 && !file.json::<bool>("is_multilingual")?;
    let habits = reads_only_english.then(|| LetterHabits::new(encoder.words().iter().map(String::as_str)));
    Ok(Some(Box::new(SentenceModel {
        encoder,
        habits,
        space,
        calibration: if format_version > 1 { BESIDE_PHRASEBOOK } else { ALONE },
        lexical,
        keyword_count: glossary.keyword_count,
    })))
}

impl SentenceModel {
    /// A model reads a misspelt word as meaningless pieces. Words that it knows are left alone.
    fn respelled(&self, text: &str) -> String {
        let pieces = text.split_inclusive(|c: char| !c.is_alphanumeric()).flat_map(|piece| {
            let (word, gap) = piece.split_at(piece.trim_end_matches(|c: char| !c.is_alphanumeric()).len());
            [self.lexical.correction(word).filter(|_| !self.encoder.knows(word)).unwrap_or(word), gap]
        });
        pieces.collect()
    }

    /// An English model gives a foreign word the meaning of whatever its letters remind it of.
    fn can_read(&self, text: &str) -> bool {
        let Some(habits) = &self.habits else { return true };
        let is_known = |word: &str| word.is_ascii() && (self.encoder.knows(word) || self.is_described(word));
        let is_foreign = |word: &str| habits.looks_foreign(word) && !is_known(word);
        // English has loanwords, so one such word in a sentence is left to the model.
        let words = content_words(text);
        2 * words.iter().filter(|word| is_foreign(word)).count() < words.len().max(1)
    }

    fn is_described(&self, word: &str) -> bool {
        self.lexical.overlaps(word).iter().any(|&overlap| overlap > 0.0)
    }

    fn similarities(&self, text: &str, vector: &[f32]) -> Scores {
        let overlaps = self.lexical.overlaps(text);
        let weight =
            |overlap: f32| OVERLAP_WEIGHT * overlap + if overlap > MAX_INEXACT { NAMED_LEAD } else { 0.0 };
        let evidence = self.space.closeness(vector).zip(overlaps);
        let evidence: Vec<_> = evidence.map(|(closeness, overlap)| closeness + weight(overlap)).collect();
        let (keywords, rivals) = evidence.split_at(self.keyword_count);
        let [best, best_rival] = [keywords, rivals].map(|part| part.iter().copied().fold(f32::MIN, f32::max));
        let Calibration { enough, behind_keyword, behind_rival } = self.calibration;
        let similarity = |&evidence: &f32| {
            let doubt = behind_keyword * (best - evidence) + behind_rival * (best_rival - evidence).max(0.0);
            MAX_INEXACT / (1.0 + (STEEPNESS * (enough + doubt - evidence)).exp())
        };
        (0..).map(KeywordId).zip(keywords.iter().map(similarity)).collect()
    }
}

impl Matcher for SentenceModel {
    fn scores(&self, text: &str) -> Result<Scores, MatchError> {
        Ok(self.scores_of_all(&[text])?.remove(0))
    }

    /// A text that the model cannot read is matched by its words alone.
    fn scores_of_all(&self, texts: &[&str]) -> Result<Vec<Scores>, MatchError> {
        let plain = |text: &&str| {
            Some(self.respelled(&self.lexical.with_verbs_marked(text))).filter(|text| self.can_read(text))
        };
        let readable: Vec<Option<String>> = texts.iter().map(plain).collect();
        let batch: Vec<&str> = readable.iter().flatten().map(String::as_str).collect();
        let mut vectors = self.encoder.encode(&batch).map_err(MatchError::Encoding)?.into_iter();
        let scores = texts.iter().zip(&readable).map(|(text, plain)| {
            match plain.as_ref().and_then(|_| vectors.next()) {
                Some(vector) => Ok(self.similarities(text, &vector)),
                None => self.lexical.scores(text),
            }
        });
        scores.collect()
    }

    fn knows(&self, word: &str) -> bool {
        self.encoder.knows(word)
    }
}
