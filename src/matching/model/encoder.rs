//! From texts to vectors of length 1.

use bytes::Bytes;
use indicatif::ProgressBar;
use rayon::prelude::*;
use tokenizers::{Tokenizer, TruncationParams};

use super::files::{ModelFiles, Settings};
use super::quantized::{Parameters, Quantized};
use super::transformer::Transformer;
use crate::index::{FileWriter, IndexError, IndexFile};
use crate::matching::vectors::unit;

/// Longer texts are cut, which bounds the time that one can take.
const MAX_TOKENS: usize = 96;
/// Enough to use the weights well, and few enough to stay in the processor's cache.
const BATCH_TEXTS: usize = 12;

/// How some tokenizers mark a token that follows a space.
const WORD_STARTS: [char; 2] = ['Ġ', '▁'];

enum Weights {
    Float(Transformer),
    Quantized(Quantized),
}

pub struct Encoder {
    settings: Settings,
    tokenizer: Tokenizer,
    weights: Weights,
}

/// A model as an index holds it.
pub struct StoredModel {
    settings: Settings,
    tokenizer: Bytes,
    parameters: Parameters,
}

impl StoredModel {
    pub fn of(files: ModelFiles) -> Result<Self, String> {
        let parameters = Parameters::of(&transformer(&files)?, MAX_TOKENS).map_err(unfit)?;
        Ok(Self { settings: files.settings, tokenizer: files.tokenizer, parameters })
    }

    pub fn write(&self, file: &mut FileWriter) -> Result<(), IndexError> {
        file.json("settings", &self.settings)?;
        file.array("tokenizer", &self.tokenizer)?;
        file.json("shape", &self.parameters.shape)?;
        file.array("codes", &self.parameters.codes)?;
        file.array("reals", &self.parameters.reals)
    }
}

impl Encoder {
    pub fn new(model: &StoredModel) -> Result<Self, String> {
        let quantized =
            Quantized::new(&model.parameters).ok_or("its weights do not fit its configuration")?;
        let tokenizer = tokenizer(&model.tokenizer, quantized.max_tokens())?;
        Ok(Self { settings: model.settings.clone(), tokenizer, weights: Weights::Quantized(quantized) })
    }

    /// With the weights as they were published.
    pub fn with_floats(files: &ModelFiles) -> Result<Self, String> {
        let transformer = transformer(files)?;
        let tokenizer = tokenizer(&files.tokenizer, transformer.max_tokens())?;
        Ok(Self { settings: files.settings.clone(), tokenizer, weights: Weights::Float(transformer) })
    }

    pub fn open(file: &IndexFile, format_version: u32) -> Result<Self, IndexError> {
        let mapped = |name| file.array::<u8>(name).map(Bytes::from_owner);
        let (settings, tokenizer) = (file.json("settings")?, mapped("tokenizer")?);
        if format_version == 1 {
            let files = ModelFiles { settings, tokenizer, weights: mapped("weights")? };
            return Self::with_floats(&files).map_err(|_| file.bad("weights"));
        }
        let parameters = Parameters {
            shape: file.json("shape")?,
            codes: mapped("codes")?,
            reals: file.array("reals")?.to_vec(),
        };
        Self::new(&StoredModel { settings, tokenizer, parameters }).map_err(|_| file.bad("codes"))
    }

    /// Whether the model has a token for the whole word, which shows that it is a real one.
    pub fn knows(&self, word: &str) -> bool {
        let is_token = |token: &str| token.ends_with(word);
        self.tokenizer
            .encode(word, false)
            .is_ok_and(|encoding| encoding.get_tokens().iter().any(|token| is_token(token)))
    }

    /// Those that it has a token for, apart from pieces that a tokenizer marks as such.
    pub fn words(&self) -> Vec<String> {
        let tokens = self.tokenizer.get_vocab(false).into_keys();
        let words = tokens.map(|token| token.trim_start_matches(WORD_STARTS).to_owned());
        words.filter(|word| word.bytes().all(|letter| letter.is_ascii_lowercase())).collect()
    }

    /// A vector for each text, in one pass over the weights.
    pub fn encode(&self, texts: &[&str]) -> Result<Vec<Vec<f32>>, String> {
        let tokens = texts.iter().map(|text| self.tokens(text)).collect::<Result<Vec<_>, _>>()?;
        let tokens: Vec<_> = tokens.iter().map(Vec::as_slice).collect();
        let (rows, width) = self.weights.forward(&tokens).map_err(plainly)?;
        if rows.iter().any(|value| !value.is_finite()) {
            return Err("it gives values that are not numbers".to_owned());
        }
        let mut rest = rows.as_slice();
        let pooled = tokens.iter().filter_map(|text| rest.split_off(..text.len() * width));
        Ok(pooled.map(|rows| unit(self.settings.pooling.apply(rows, width))).collect())
    }

    /// The same for thousands, on all cores.
    pub fn encode_all(&self, texts: &[&str], progress: &ProgressBar) -> Result<Vec<Vec<f32>>, String> {
        progress.set_length(texts.len() as u64);
        let encode = |batch: &[&str]| self.encode(batch).inspect(|_| progress.inc(batch.len() as u64));
        let batches: Vec<_> = texts.par_chunks(BATCH_TEXTS).map(encode).collect::<Result<_, _>>()?;
        Ok(batches.into_iter().flatten().collect())
    }

    /// One at least.
    fn tokens(&self, text: &str) -> Result<Vec<u32>, String> {
        let prompted = format!("{}{text}", self.settings.prompt);
        let encoding = self.tokenizer.encode_fast(prompted, true).map_err(|cause| cause.to_string())?;
        Ok(if encoding.is_empty() { vec![0] } else { encoding.get_ids().to_vec() })
    }
}

impl Weights {
    /// A row for each token of each text, and the width of a row.
    fn forward(&self, texts: &[&[u32]]) -> candle_core::Result<(Vec<f32>, usize)> {
        match self {
            Self::Quantized(model) => Ok((model.forward(texts)?, model.width())),
            Self::Float(model) => {
                let mut rows = Vec::new();
                for text in texts {
                    rows.extend(model.forward(&[text])?.flatten_all()?.to_vec1::<f32>()?);
                }
                Ok((rows, model.width))
            }
        }
    }
}

fn transformer(files: &ModelFiles) -> Result<Transformer, String> {
    Transformer::load(&files.settings.config, &files.weights).map_err(unfit)
}

fn tokenizer(file: &[u8], max_tokens: usize) -> Result<Tokenizer, String> {
    let unusable = |cause| format!("its tokenizer is unusable: {cause}");
    let mut tokenizer = Tokenizer::from_bytes(file).map_err(unusable)?;
    let truncation = TruncationParams { max_length: MAX_TOKENS.min(max_tokens), ..Default::default() };
    tokenizer.with_padding(None).with_truncation(Some(truncation)).map_err(unusable)?;
    Ok(tokenizer)
}

fn unfit(cause: candle_core::Error) -> String {
    format!("its weights are damaged or do not fit its configuration: {}", plainly(cause))
}

/// Without the backtrace that candle may add.
fn plainly(error: candle_core::Error) -> String {
    error.to_string().lines().next().unwrap_or_default().to_owned()
}
