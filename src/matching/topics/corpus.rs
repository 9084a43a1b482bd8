//! The documents that topics are learnt from, sampled so that learning takes bounded time.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashMap;

use super::{SEED, stems};
use crate::matching::BuildError;
use crate::matching::glossary::Glossary;
use crate::network::{Place, Vocabulary, normalize_keyword};

const MAX_DOCUMENTS: usize = 20_000;
/// Of each document's distinct words, summed. Time and memory grow with this.
const MAX_WORDS: usize = 400_000;
const MAX_LINE_BYTES: usize = 1 << 20;

pub struct Corpus {
    /// Stems, sorted.
    pub words: Vec<String>,
    pub documents: Vec<Document>,
}

pub struct Document {
    /// Positions in [`Corpus::words`], each with how often it occurs.
    pub words: Vec<(usize, f32)>,
    pub copies: f32,
}

impl Corpus {
    /// Each place is a document of its keywords and its name.
    pub fn of_places(places: &[Place], vocabulary: &Vocabulary) -> Self {
        let mut sample: Vec<usize> = (0..places.len()).collect();
        sample.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(SEED));
        if sample.len() > MAX_DOCUMENTS {
            // An equal share for each keyword, so that the rare ones are not lost.
            let mut room =
                vec![MAX_DOCUMENTS.div_ceil(vocabulary.spellings.len().max(1)); vocabulary.spellings.len()];
            sample.retain(|&place| {
                let keywords = &vocabulary.of_place[place];
                let is_wanted = keywords.iter().any(|keyword| room[keyword.index()] > 0);
                keywords
                    .iter()
                    .for_each(|keyword| room[keyword.index()] = room[keyword.index()].saturating_sub(1));
                is_wanted
            });
            sample.truncate(MAX_DOCUMENTS);
        }
        Self::of_texts(
            sample
                .iter()
                .map(|&place| format!("{} {}", places[place].keywords.join(" "), places[place].name)),
        )
    }

    /// Each line is a document.
    pub fn read(path: &Path, glossary: &Glossary) -> Result<Self, BuildError> {
        let fault = |problem: String| BuildError::Corpus { path: path.to_owned(), problem };
        let mut file = BufReader::new(File::open(path).map_err(|cause| fault(cause.to_string()))?);
        let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
        // The lines with the lowest random numbers are a fair sample, in a random order.
        let (mut sample, mut sample_bytes) = (BTreeMap::new(), 0);
        for number in 1u64.. {
            let mut line = Vec::new();
            let read = file.by_ref().take(MAX_LINE_BYTES as u64 + 1).read_until(b'\n', &mut line);
            match read.map_err(|cause| fault(cause.to_string()))? {
                0 => break,
                1..=MAX_LINE_BYTES => {}
                _ => return Err(fault(format!("line {number} is longer than 1 MiB"))),
            }
            let line = String::from_utf8(line).ok().filter(|line| !line.contains('\0'));
            let line = line.ok_or_else(|| fault(format!("line {number} is not UTF-8 text")))?;
            if !line.trim().is_empty() {
                sample_bytes += line.len();
                sample.insert((random.random::<u64>(), number), line);
            }
            while sample.len() > MAX_DOCUMENTS || sample_bytes > 16 * MAX_LINE_BYTES {
                sample_bytes -= sample.pop_last().map_or(0, |(_, line)| line.len());
            }
        }
        let corpus = Self::of_texts(sample.into_values());
        let mut wanted = glossary.keywords().flat_map(|(_, entry)| stems(&entry.keyword));
        if !wanted.any(|stem| corpus.words.binary_search(&stem).is_ok()) {
            return Err(fault(
                "no line has a keyword together with another word, both of which occur again".to_owned(),
            ));
        }
        Ok(corpus)
    }

    fn of_texts(texts: impl Iterator<Item = String>) -> Self {
        let (mut copies, mut size) = (BTreeMap::<Vec<String>, f32>::new(), 0);
        for text in texts {
            let mut document = stems(&normalize_keyword(&text));
            document.sort_unstable();
            *copies.entry(document).or_insert_with_key(|document| {
                size += document.chunk_by(String::eq).count();
                0.0
            }) += 1.0;
            if size > MAX_WORDS {
                break;
            }
        }
        // Topics come from words that occur together time and again. A word that occurs once, or only by
        // itself, would get an arbitrary topic, and so be like all the others that do.
        let mut occurrences = FxHashMap::<&String, f32>::default();
        for (document, copies) in &copies {
            document.iter().for_each(|word| *occurrences.entry(word).or_default() += copies);
        }
        let telling = copies.iter().filter_map(|(document, &copies)| {
            let runs = document.chunk_by(String::eq).filter(|run| occurrences[&run[0]] > 1.0);
            Some((runs.collect::<Vec<_>>(), copies)).filter(|(runs, _)| runs.len() > 1)
        });
        let telling: Vec<_> = telling.collect();
        let words: BTreeSet<_> = telling.iter().flat_map(|(runs, _)| runs).map(|run| &run[0]).collect();
        let words: Vec<String> = words.into_iter().cloned().collect();
        let counted = |run: &[String]| (words.partition_point(|word| *word < run[0]), run.len() as f32);
        let document =
            |(runs, copies): (Vec<_>, _)| Document { words: runs.into_iter().map(counted).collect(), copies };
        let mut documents: Vec<_> = telling.into_iter().map(document).collect();
        documents.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(SEED));
        Self { documents, words }
    }
}
