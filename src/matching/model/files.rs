//! A sentence model as its authors publish it.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use bytes::Bytes;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::transformer::Config;
use crate::matching::vectors::add;

const CONFIG: &str = "config.json";
const TOKENIZER: &str = "tokenizer.json";
const WEIGHTS: &str = "model.safetensors";
const POOLING: &str = "1_Pooling/config.json";
const PROMPTS: &str = "config_sentence_transformers.json";

/// These say whether a model can be run, so they are fetched first. Only the first is required.
pub const SETTINGS: [&str; 3] = [CONFIG, POOLING, PROMPTS];
pub const BULK: [&str; 2] = [TOKENIZER, WEIGHTS];
pub const OPTIONAL: [&str; 2] = [POOLING, PROMPTS];

pub struct ModelFiles {
    pub settings: Settings,
    pub tokenizer: Bytes,
    pub weights: Bytes,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Settings {
    pub config: Config,
    pub pooling: Pooling,
    /// What the model expects before a search. The glossary's phrases get it too, being needs themselves.
    pub prompt: String,
}

/// How the vectors of a text's tokens become one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Pooling {
    Mean,
    /// The nth token counts n times.
    WeightedMean,
    First,
    Last,
    Max,
}

impl ModelFiles {
    pub fn read(folder: &Path) -> Result<Self, String> {
        let required = |name| bytes(folder, name)?.ok_or_else(|| missing(name));
        Ok(Self {
            settings: Settings::read(folder)?,
            tokenizer: required(TOKENIZER)?,
            weights: required(WEIGHTS)?,
        })
    }
}

impl Settings {
    /// Fails for a model of a kind that cannot be run.
    pub fn read(folder: &Path) -> Result<Self, String> {
        let config =
            json(folder, CONFIG).map_err(|problem| format!("it is not a BERT-style model ({problem})"))?;
        let config = config.ok_or_else(|| missing(CONFIG))?;
        let prompts: Value = json(folder, PROMPTS)?.unwrap_or_default();
        let prompt = prompts["prompts"]["query"].as_str().unwrap_or_default().to_owned();
        let pooling = match json::<Map<_, _>>(folder, POOLING)? {
            Some(pooling)
                if pooling.get("include_prompt") == Some(&Value::Bool(false)) && !prompt.is_empty() =>
            {
                return Err(format!("{POOLING} leaves the prompt out of the pooling, which korsp cannot do"));
            }
            Some(pooling) => Pooling::read(&pooling)?,
            None => Pooling::Mean,
        };
        Ok(Self { config, pooling, prompt })
    }
}

impl Pooling {
    /// The file names its modes, or else has a flag for each. Several would be joined end to end.
    fn read(file: &Map<String, Value>) -> Result<Self, String> {
        let modes: Vec<&str> = match file.get("pooling_mode") {
            Some(Value::String(mode)) => vec![mode],
            Some(Value::Array(modes)) => modes.iter().map(|mode| mode.as_str().unwrap_or("?")).collect(),
            _ => {
                let flags = file.iter().filter(|(_, value)| **value == true);
                flags.filter_map(|(flag, _)| flag.strip_prefix("pooling_mode_")).collect()
            }
        };
        match modes[..] {
            // Dividing the sum by another number changes only the length, which is set to 1 anyway.
            ["mean" | "mean_tokens" | "mean_sqrt_len_tokens"] => Ok(Self::Mean),
            ["weightedmean" | "weightedmean_tokens"] => Ok(Self::WeightedMean),
            ["lasttoken"] => Ok(Self::Last),
            ["cls" | "cls_token"] => Ok(Self::First),
            ["max" | "max_tokens"] => Ok(Self::Max),
            _ => Err(format!(
                "{POOLING} asks for the pooling {modes:?}, and korsp has only one of mean, weightedmean, cls, lasttoken and max"
            )),
        }
    }

    /// One vector for the rows of a text's tokens, of which there is one at least.
    pub fn apply(self, rows: &[f32], width: usize) -> Vec<f32> {
        let (first, rest) = rows.split_at(width);
        let mut pooled = first.to_vec();
        for (row, position) in rest.chunks_exact(width).zip(2u16..) {
            match self {
                // The sum points the same way.
                Self::Mean => add(&mut pooled, row, 1.0),
                Self::WeightedMean => add(&mut pooled, row, position.into()),
                Self::Last => pooled.copy_from_slice(row),
                Self::Max => pooled.iter_mut().zip(row).for_each(|(most, value)| *most = most.max(*value)),
                Self::First => break,
            }
        }
        pooled
    }
}

pub fn missing(name: &str) -> String {
    format!("it has no {name}")
}

fn json<T: DeserializeOwned>(folder: &Path, name: &str) -> Result<Option<T>, String> {
    let parse = |text: Bytes| serde_json::from_slice(&text).map_err(|cause| format!("{name}: {cause}"));
    bytes(folder, name)?.map(parse).transpose()
}

fn bytes(folder: &Path, name: &str) -> Result<Option<Bytes>, String> {
    match fs::read(folder.join(name)) {
        Ok(bytes) => Ok(Some(bytes.into())),
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        Err(cause) => Err(format!("{name}: {cause}")),
    }
}
