//! Matching by meaning, with a sentence model that runs in this process.

mod encoder;
mod files;
mod hub;
mod space;
#[cfg(test)]
mod tests;
mod transformer;

use std::path::Path;
use std::sync::Arc;

use encoder::Encoder;
use files::ModelFiles;
use hub::Hub;
use space::Space;

use super::glossary::{Entry, Glossary};
use super::lexical::Lexical;
use super::{BuildError, MAX_INEXACT, MODEL_FILE, MatchError, Matcher, Scores};
use crate::index::{Index, IndexError, IndexWriter};
use crate::network::KeywordId;
use crate::progress;

// An entry's evidence is its closeness in the model's space plus its overlap in words. These are in the
// unit of closeness, which is why one set of them serves every model.
const OVERLAP_WEIGHT: f32 = 0.6;
/// The evidence that gives the best keyword a similarity of 0.5, if no rival has more.
const ENOUGH: f32 = 0.85;
/// What a keyword loses for each unit that it trails the best keyword, and the best rival.
const BEHIND_KEYWORD: f32 = 3.0;
const BEHIND_RIVAL: f32 = 1.25;
/// Whoever names a keyword outright means it, so it gets this much more.
const NAMED_LEAD: f32 = 0.1;
/// How quickly similarity rises with evidence.
const STEEPNESS: f32 = 1.5;

struct SentenceModel {
    encoder: Encoder,
    space: Space,
    lexical: Arc<Lexical>,
    keyword_count: usize,
}

/// Puts a model in the index, along with its vectors of the glossary.
pub fn write(out: &IndexWriter, name: &str, glossary: &Glossary) -> Result<(), BuildError> {
    let fault = |problem| BuildError::Model { name: name.to_owned(), problem };
    let folder = Path::new(name);
    let (files, encoder) =
        if folder.is_dir() { load(folder) } else { Hub::from_env().load(name, load) }.map_err(fault)?;

    let mut texts: Vec<_> = glossary.entries.iter().flat_map(Entry::phrases).collect();
    texts.sort_unstable();
    texts.dedup();
    let vectors = encoder.encode_all(&texts, &progress::bar("Embedding keywords", 0)).map_err(fault)?;
    let vector = |phrase| vectors[texts.partition_point(|&text| text < phrase)].as_slice();
    let entries: Vec<_> =
        glossary.entries.iter().map(|entry| entry.phrases().map(vector).collect()).collect();
    Ok(out.file(MODEL_FILE, |file| files.write(file).and_then(|()| Space::write(file, &entries)))?)
}

fn load(folder: &Path) -> Result<(ModelFiles, Encoder), String> {
    let files = ModelFiles::read(folder)?;
    let encoder = Encoder::new(&files)?;
    Ok((files, encoder))
}

pub fn open(
    index: &Index,
    glossary: &Glossary,
    lexical: Arc<Lexical>,
) -> Result<Option<Box<dyn Matcher>>, IndexError> {
    let file = index.file(MODEL_FILE)?;
    let encoder = Encoder::new(&ModelFiles::open(&file)?).map_err(|_| file.bad("weights"))?;
    let space = Space::open(&file, glossary.entries.len())?;
    Ok(Some(Box::new(SentenceModel { encoder, space, lexical, keyword_count: glossary.keyword_count })))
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
}

impl Matcher for SentenceModel {
    fn scores(&self, text: &str) -> Result<Scores, MatchError> {
        let plain = self.respelled(&self.lexical.with_verbs_marked(text));
        let vector = self.encoder.encode(&plain).map_err(MatchError::Encoding)?;
        let overlaps = self.lexical.overlaps(text);
        let weight =
            |overlap: f32| OVERLAP_WEIGHT * overlap + if overlap > MAX_INEXACT { NAMED_LEAD } else { 0.0 };
        let evidence = self.space.closeness(&vector).zip(overlaps);
        let evidence: Vec<_> = evidence.map(|(closeness, overlap)| closeness + weight(overlap)).collect();
        let (keywords, rivals) = evidence.split_at(self.keyword_count);
        let [best, best_rival] = [keywords, rivals].map(|part| part.iter().copied().fold(f32::MIN, f32::max));
        let similarity = |&evidence: &f32| {
            let doubt = BEHIND_KEYWORD * (best - evidence) + BEHIND_RIVAL * (best_rival - evidence).max(0.0);
            MAX_INEXACT / (1.0 + (STEEPNESS * (ENOUGH + doubt - evidence)).exp())
        };
        Ok((0..).map(KeywordId).zip(keywords.iter().map(similarity)).collect())
    }
}
