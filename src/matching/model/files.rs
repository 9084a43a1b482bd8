//! A sentence model as its authors publish it, and as an index holds it.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use bytes::Bytes;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::transformer::Config;
use crate::index::{FileWriter, IndexError, IndexFile};

const CONFIG: &str = "config.json";
const TOKENIZER: &str = "tokenizer.json";
const WEIGHTS: &str = "model.safetensors";
const POOLING: &str = "1_Pooling/config.json";
const PROMPTS: &str = "config_sentence_transformers.json";

/// Smallest first.
pub const REQUIRED: [&str; 3] = [CONFIG, TOKENIZER, WEIGHTS];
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
    First,
    Max,
}

impl ModelFiles {
    pub fn read(folder: &Path) -> Result<Self, String> {
        let config = read_config(folder)?;
        let [pooling, prompts] = [POOLING, PROMPTS].map(|name| json::<serde_json::Value>(folder, name));
        let (pooling, prompts) = (pooling?.unwrap_or_default(), prompts?.unwrap_or_default());
        let pools_by = |flag: &str, mode: &str| pooling[flag] == true || pooling["pooling_mode"] == mode;
        let pooling = if pools_by("pooling_mode_cls_token", "cls") {
            Pooling::First
        } else if pools_by("pooling_mode_max_tokens", "max") {
            Pooling::Max
        } else {
            Pooling::Mean
        };
        let prompt = prompts["prompts"]["query"].as_str().unwrap_or_default().to_owned();
        let required = |name| bytes(folder, name)?.ok_or_else(|| missing(name));
        Ok(Self {
            settings: Settings { config, pooling, prompt },
            tokenizer: required(TOKENIZER)?,
            weights: required(WEIGHTS)?,
        })
    }

    pub fn write(&self, file: &mut FileWriter) -> Result<(), IndexError> {
        file.json("settings", &self.settings)?;
        file.array("tokenizer", &self.tokenizer)?;
        file.array("weights", &self.weights)
    }

    pub fn open(file: &IndexFile) -> Result<Self, IndexError> {
        let mapped = |name| file.array::<u8>(name).map(Bytes::from_owner);
        Ok(Self {
            settings: file.json("settings")?,
            tokenizer: mapped("tokenizer")?,
            weights: mapped("weights")?,
        })
    }
}

/// Fails for a model of a kind that cannot be run.
pub fn read_config(folder: &Path) -> Result<Config, String> {
    let config =
        json(folder, CONFIG).map_err(|problem| format!("it is not a BERT-style model ({problem})"))?;
    config.ok_or_else(|| missing(CONFIG))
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
