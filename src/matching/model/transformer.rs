//! The encoder that BERT, DistilBERT, RoBERTa and MPNet share, with the float weights that it is published in.
//!
//! A build rounds those to 8 bits. An index of format 1 holds the floats, and runs them here.
//!
//! candle's own models lack MPNet, and copy the table of word vectors, which is most of a multilingual
//! model. Here that table stays in the mapped index, and only the rows in use are read.

use bytes::Bytes;
use candle_core::safetensors::SliceSafetensors;
use candle_core::{DType, Device, Module, Result, Tensor, bail};
use candle_nn::{Activation, LayerNorm, Linear, ops};
use serde::{Deserialize, Serialize};

const WORD_VECTORS: &str = "embeddings.word_embeddings.weight";
/// MPNet biases attention by the offset between two tokens, in this many classes each way.
pub const OFFSET_CLASSES: usize = 16;

/// The part of `config.json` that the shapes of the weights do not tell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Config {
    model_type: Family,
    #[serde(alias = "n_layers")]
    num_hidden_layers: usize,
    #[serde(alias = "n_heads")]
    pub num_attention_heads: usize,
    #[serde(alias = "activation")]
    pub hidden_act: Activation,
    layer_norm_eps: Option<f64>,
    /// Only here so that other kinds are refused.
    position_embedding_type: Option<Positions>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Family {
    Bert,
    Distilbert,
    #[serde(alias = "xlm-roberta", alias = "camembert")]
    Roberta,
    Mpnet,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Positions {
    Absolute,
}

impl Config {
    pub fn epsilon(&self) -> f64 {
        self.layer_norm_eps.unwrap_or(1e-12)
    }
}

impl Family {
    /// What it calls its layers, and the parts of each in the order of [`Layer`]'s fields.
    #[rustfmt::skip]
    fn names(self) -> (&'static str, [&'static str; 8]) {
        match self {
            Self::Bert | Self::Roberta => ("encoder.layer", [
                "attention.self.query", "attention.self.key", "attention.self.value", "attention.output.dense",
                "attention.output.LayerNorm", "intermediate.dense", "output.dense", "output.LayerNorm",
            ]),
            Self::Mpnet => ("encoder.layer", [
                "attention.attn.q", "attention.attn.k", "attention.attn.v", "attention.attn.o",
                "attention.LayerNorm", "intermediate.dense", "output.dense", "output.LayerNorm",
            ]),
            Self::Distilbert => ("transformer.layer", [
                "attention.q_lin", "attention.k_lin", "attention.v_lin", "attention.out_lin",
                "sa_layer_norm", "ffn.lin1", "ffn.lin2", "output_layer_norm",
            ]),
        }
    }
}

pub struct Layer {
    pub query: Linear,
    pub key: Linear,
    pub value: Linear,
    pub mix: Linear,
    pub attention_norm: LayerNorm,
    pub widen: Linear,
    pub narrow: Linear,
    pub output_norm: LayerNorm,
}

pub struct Transformer {
    pub config: Config,
    word_vectors: Bytes,
    word_type: DType,
    pub width: usize,
    /// What is added to the word vector at each position.
    pub positions: Tensor,
    pub input_norm: LayerNorm,
    pub offset_bias: Option<Tensor>,
    pub layers: Vec<Layer>,
}

impl Transformer {
    pub fn load(config: &Config, safetensors: &Bytes) -> Result<Self> {
        let file = SliceSafetensors::new(safetensors)?;
        // A model that was saved with a task's head has its encoder under a prefix.
        let tensors = file.tensors();
        let Some((prefix, words)) = tensors
            .iter()
            .filter_map(|(name, view)| Some((name.strip_suffix(WORD_VECTORS)?, view)))
            .min_by_key(|found| found.0)
        else {
            bail!("it has no {WORD_VECTORS}")
        };
        let &[_, width] = words.shape() else { bail!("{WORD_VECTORS} is not a matrix") };
        if width == 0 || !width.is_multiple_of(config.num_attention_heads) {
            bail!("a width of {width} cannot be shared among {} heads", config.num_attention_heads)
        }
        let tensor = |name: &str| file.load(&format!("{prefix}{name}"), &Device::Cpu)?.to_dtype(DType::F32);
        let part = |name: &str, new: &str, old: &str| {
            tensor(&format!("{name}.{new}"))
                .or_else(|error| tensor(&format!("{name}.{old}")).map_err(|_| error))
        };
        let (weight, bias) =
            (|name: &str| part(name, "weight", "gamma"), |name: &str| part(name, "bias", "beta"));
        let linear = |name: String| Result::Ok(Linear::new(weight(&name)?, Some(bias(&name)?)));
        let norm = |name: String| Result::Ok(LayerNorm::new(weight(&name)?, bias(&name)?, config.epsilon()));

        let family = config.model_type;
        let mut positions = weight("embeddings.position_embeddings")?;
        if matches!(family, Family::Roberta | Family::Mpnet) {
            // These count positions from just after the id of their padding.
            positions = positions.narrow(0, 2, positions.dim(0)?.saturating_sub(2))?;
        }
        if matches!(family, Family::Bert | Family::Roberta) {
            positions = positions.broadcast_add(&weight("embeddings.token_type_embeddings")?.get(0)?)?;
        }
        let (stack, parts) = family.names();
        let layer = |number| {
            let [query, key, value, mix, attention_norm, widen, narrow, output_norm] =
                parts.map(|part| format!("{stack}.{number}.{part}"));
            Ok(Layer {
                query: linear(query)?,
                key: linear(key)?,
                value: linear(value)?,
                mix: linear(mix)?,
                attention_norm: norm(attention_norm)?,
                widen: linear(widen)?,
                narrow: linear(narrow)?,
                output_norm: norm(output_norm)?,
            })
        };
        Ok(Self {
            config: config.clone(),
            word_vectors: safetensors.slice_ref(words.data()),
            word_type: words.dtype().try_into()?,
            width,
            positions,
            input_norm: norm("embeddings.LayerNorm".to_owned())?,
            offset_bias: (family == Family::Mpnet)
                .then(|| weight("encoder.relative_attention_bias"))
                .transpose()?,
            layers: (0..config.num_hidden_layers).map(layer).collect::<Result<_>>()?,
        })
    }

    pub fn max_tokens(&self) -> usize {
        self.positions.dims()[0]
    }

    pub fn token_count(&self) -> usize {
        self.word_vectors.len() / (self.width * self.word_type.size_in_bytes())
    }

    /// A vector for each token of each text. The texts are of one length, so none needs padding or a mask.
    pub fn forward(&self, texts: &[&[u32]]) -> Result<Tensor> {
        let (count, length, heads) = (texts.len(), texts[0].len(), self.config.num_attention_heads);
        let input = self.words(texts)?.broadcast_add(&self.positions.narrow(0, 0, length)?)?;
        let mut state = self.input_norm.forward(&input.reshape((count * length, self.width))?)?;
        let offset_bias = self.offset_bias.as_ref().map(|table| by_offset(table, length)).transpose()?;
        for layer in &self.layers {
            let by_head = |linear: &Linear| {
                linear.forward(&state)?.reshape((count, length, heads, ()))?.transpose(1, 2)?.contiguous()
            };
            let scale = ((self.width / heads) as f64).sqrt();
            let mut attention = (by_head(&layer.query)?.matmul(&by_head(&layer.key)?.t()?)? / scale)?;
            if let Some(bias) = &offset_bias {
                attention = attention.broadcast_add(bias)?;
            }
            let heard = ops::softmax_last_dim(&attention)?.matmul(&by_head(&layer.value)?)?;
            let heard = layer.mix.forward(&heard.transpose(1, 2)?.reshape(state.shape())?)?;
            state = layer.attention_norm.forward(&(heard + state)?)?;
            let thought = state.apply(&layer.widen)?.apply(&self.config.hidden_act)?.apply(&layer.narrow)?;
            state = layer.output_norm.forward(&(thought + state)?)?;
        }
        state.reshape((count, length, self.width))
    }

    pub fn words(&self, texts: &[&[u32]]) -> Result<Tensor> {
        let size = self.width * self.word_type.size_in_bytes();
        let mut rows = Vec::new();
        for &token in texts.iter().copied().flatten() {
            let start = token as usize * size;
            let Some(row) = self.word_vectors.get(start..start + size) else {
                bail!("its tokenizer gives token {token}, for which it has no vector")
            };
            rows.extend_from_slice(row);
        }
        let shape = [texts.len(), texts[0].len(), self.width];
        Tensor::from_raw_buffer(&rows, self.word_type, &shape, &Device::Cpu)?.to_dtype(DType::F32)
    }
}

/// For each head, the bias from each token to each other.
fn by_offset(table: &Tensor, length: usize) -> Result<Tensor> {
    let classes = (0..length).flat_map(|from| (0..length).map(move |to| offset_class(from, to) as u32));
    let biases = table.index_select(&Tensor::from_iter(classes, &Device::Cpu)?, 0)?;
    biases.t()?.reshape(((), length, length))
}

pub fn offset_class(from: usize, to: usize) -> usize {
    // Offsets under 8 have a class each, and beyond that there are two for each doubling.
    let apart = from.abs_diff(to);
    let class = if apart < 8 { apart } else { 2 + (apart * apart).ilog2() as usize };
    class.min(OFFSET_CLASSES - 1) + if to > from { OFFSET_CLASSES } else { 0 }
}
