//! From texts to vectors of length 1.

use indicatif::ProgressBar;
use rayon::prelude::*;
use tokenizers::{Tokenizer, TruncationParams};

use super::files::{ModelFiles, Pooling, Settings};
use super::transformer::Transformer;
use crate::matching::vectors::unit;

/// Longer texts are cut, which bounds the time that one can take.
const MAX_TOKENS: usize = 96;
/// Enough to use the weights well, and few enough to stay in the processor's cache.
const BATCH_TOKENS: usize = 384;

pub struct Encoder {
    settings: Settings,
    tokenizer: Tokenizer,
    transformer: Transformer,
}

impl Encoder {
    pub fn new(files: &ModelFiles) -> Result<Self, String> {
        let transformer = Transformer::load(&files.settings.config, &files.weights).map_err(|cause| {
            format!("its weights are damaged or do not fit its configuration: {}", plainly(cause))
        })?;
        let unusable = |cause| format!("its tokenizer is unusable: {cause}");
        let mut tokenizer = Tokenizer::from_bytes(&files.tokenizer).map_err(unusable)?;
        let truncation =
            TruncationParams { max_length: MAX_TOKENS.min(transformer.max_tokens()), ..Default::default() };
        tokenizer.with_padding(None).with_truncation(Some(truncation)).map_err(unusable)?;
        Ok(Self { settings: files.settings.clone(), tokenizer, transformer })
    }

    /// Whether the model has a token for the whole word, which shows that it is a real one.
    pub fn knows(&self, word: &str) -> bool {
        let is_token = |token: &str| token.ends_with(word);
        self.tokenizer
            .encode(word, false)
            .is_ok_and(|encoding| encoding.get_tokens().iter().any(|token| is_token(token)))
    }

    pub fn encode(&self, text: &str) -> Result<Vec<f32>, String> {
        Ok(self.encode_batch(&[&self.tokens(text)?])?.remove(0))
    }

    /// The same for many, on all cores.
    pub fn encode_all(&self, texts: &[&str], progress: &ProgressBar) -> Result<Vec<Vec<f32>>, String> {
        let tokens = texts.iter().map(|text| self.tokens(text)).collect::<Result<Vec<_>, _>>()?;
        progress.set_length(tokens.iter().map(|tokens| tokens.len() as u64).sum());
        let mut order: Vec<usize> = (0..texts.len()).collect();
        order.sort_by_key(|&text| tokens[text].len());
        let alike = order.chunk_by(|&a, &b| tokens[a].len() == tokens[b].len());
        let batches: Vec<_> = alike.flat_map(|run| run.chunks(BATCH_TOKENS / tokens[run[0]].len())).collect();
        let encoded = batches.par_iter().map(|batch| {
            let batch: Vec<_> = batch.iter().map(|&text| tokens[text].as_slice()).collect();
            self.encode_batch(&batch).inspect(|_| progress.inc((batch.len() * batch[0].len()) as u64))
        });
        let encoded = encoded.collect::<Result<Vec<_>, _>>()?;
        let mut vectors = vec![Vec::new(); texts.len()];
        order
            .into_iter()
            .zip(encoded.into_iter().flatten())
            .for_each(|(text, vector)| vectors[text] = vector);
        Ok(vectors)
    }

    /// One at least.
    fn tokens(&self, text: &str) -> Result<Vec<u32>, String> {
        let prompted = format!("{}{text}", self.settings.prompt);
        let encoding = self.tokenizer.encode_fast(prompted, true).map_err(|cause| cause.to_string())?;
        Ok(if encoding.is_empty() { vec![0] } else { encoding.get_ids().to_vec() })
    }

    fn encode_batch(&self, texts: &[&[u32]]) -> Result<Vec<Vec<f32>>, String> {
        let pooled = self.transformer.forward(texts).and_then(|tokens| match self.settings.pooling {
            Pooling::Mean => tokens.mean(1),
            Pooling::First => tokens.get_on_dim(1, 0),
            Pooling::Max => tokens.max(1),
        });
        let vectors: Vec<Vec<f32>> = pooled.and_then(|pooled| pooled.to_vec2()).map_err(plainly)?;
        if vectors.iter().flatten().any(|value| !value.is_finite()) {
            return Err("it gives values that are not numbers".to_owned());
        }
        Ok(vectors.into_iter().map(unit).collect())
    }
}

/// Without the backtrace that candle may add.
fn plainly(error: candle_core::Error) -> String {
    error.to_string().lines().next().unwrap_or_default().to_owned()
}
