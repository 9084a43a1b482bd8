//! All the numbers of a quantized transformer, as an index stores them.

use bytes::Bytes;
use candle_core::{Result, Tensor, bail};
use candle_nn::{Activation, LayerNorm, Linear};
use serde::{Deserialize, Serialize};

use super::functions::Norm;
use super::matrix::{Matrix, to_codes};
use crate::matching::model::transformer::{OFFSET_CLASSES, Transformer};

/// The word vectors are converted this many at a time, to keep a second copy of them out of memory.
const TOKENS_AT_ONCE: usize = 4096;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Shape {
    pub tokens: usize,
    pub positions: usize,
    pub width: usize,
    pub inner_width: usize,
    pub heads: usize,
    pub layers: usize,
    pub has_offset_bias: bool,
    pub activation: Activation,
    pub epsilon: f32,
}

pub struct Parameters {
    pub shape: Shape,
    /// The 8-bit weights of all parts, one part after the other.
    pub codes: Bytes,
    /// Likewise their scales, and the few parameters that stay floats.
    pub reals: Vec<f32>,
}

impl Parameters {
    /// Keeps the positions of `max_tokens` tokens at most.
    pub fn of(float: &Transformer, max_tokens: usize) -> Result<Self> {
        let Some(first_layer) = float.layers.first() else { bail!("it has no layers") };
        let shape = Shape {
            tokens: float.token_count(),
            positions: max_tokens.min(float.max_tokens()),
            width: float.width,
            inner_width: first_layer.widen.weight().dim(0)?,
            heads: float.config.num_attention_heads,
            layers: float.layers.len(),
            has_offset_bias: float.offset_bias.is_some(),
            activation: float.config.hidden_act,
            epsilon: float.config.epsilon() as f32,
        };
        let Shape { width, inner_width, .. } = shape;
        let mut writer = Writer::default();
        for tokens in Vec::from_iter(0..shape.tokens as u32).chunks(TOKENS_AT_ONCE) {
            for vector in values(&float.words(&[tokens])?, &[1, tokens.len(), width])?.chunks(width) {
                let (codes, scale) = to_codes(vector);
                writer.codes.extend(codes);
                writer.reals.push(scale);
            }
        }
        writer.tensor(&float.positions.narrow(0, 0, shape.positions)?, &[shape.positions, width])?;
        writer.norm(&float.input_norm, width)?;
        if let Some(table) = &float.offset_bias {
            writer.tensor(table, &[2 * OFFSET_CLASSES, shape.heads])?;
        }
        for layer in &float.layers {
            for part in [&layer.query, &layer.key, &layer.value, &layer.mix] {
                writer.matrix(part, width, width)?;
            }
            writer.norm(&layer.attention_norm, width)?;
            writer.matrix(&layer.widen, inner_width, width)?;
            writer.matrix(&layer.narrow, width, inner_width)?;
            writer.norm(&layer.output_norm, width)?;
        }
        Ok(Self { shape, codes: writer.codes.into(), reals: writer.reals })
    }
}

#[derive(Default)]
struct Writer {
    codes: Vec<u8>,
    reals: Vec<f32>,
}

impl Writer {
    fn tensor(&mut self, tensor: &Tensor, sizes: &[usize]) -> Result<()> {
        self.reals.extend(values(tensor, sizes)?);
        Ok(())
    }

    fn norm(&mut self, norm: &LayerNorm, width: usize) -> Result<()> {
        [norm.weight()].into_iter().chain(norm.bias()).try_for_each(|part| self.tensor(part, &[width]))
    }

    fn matrix(&mut self, linear: &Linear, outputs: usize, inputs: usize) -> Result<()> {
        let (codes, scales) = Matrix::pack(&values(linear.weight(), &[outputs, inputs])?, inputs);
        self.codes.extend(codes);
        self.reals.extend(scales);
        linear.bias().into_iter().try_for_each(|biases| self.tensor(biases, &[outputs]))
    }
}

fn values(tensor: &Tensor, sizes: &[usize]) -> Result<Vec<f32>> {
    if tensor.dims() != sizes || sizes.contains(&0) {
        bail!("a tensor has the shape {:?} where {sizes:?} is due", tensor.dims())
    }
    tensor.flatten_all()?.to_vec1()
}

/// Hands out the parts in turn, or `None` when too few numbers are left.
pub struct Reader<'a> {
    shape: &'a Shape,
    codes: Bytes,
    reals: &'a [f32],
}

impl<'a> Reader<'a> {
    pub fn new(Parameters { shape, codes, reals }: &'a Parameters) -> Option<Self> {
        let sizes = [shape.tokens, shape.positions, shape.width, shape.inner_width, shape.heads];
        let is_sound = sizes.iter().all(|size| (1..=reals.len()).contains(size))
            && shape.width.is_multiple_of(shape.heads);
        is_sound.then(|| Self { shape, codes: codes.clone(), reals })
    }

    pub fn codes(&mut self, count: usize) -> Option<Bytes> {
        (count <= self.codes.len()).then(|| self.codes.split_to(count))
    }

    pub fn reals(&mut self, count: usize) -> Option<Vec<f32>> {
        self.reals.split_off(..count).map(<[f32]>::to_vec)
    }

    pub fn norm(&mut self) -> Option<Norm> {
        let Shape { width, epsilon, .. } = *self.shape;
        Some(Norm { gains: self.reals(width)?, biases: self.reals(width)?, epsilon })
    }

    pub fn matrix(&mut self, outputs: usize, inputs: usize) -> Option<Matrix> {
        let codes = self.codes(Matrix::code_count(outputs, inputs))?;
        Some(Matrix { codes, scales: self.reals(outputs)?, biases: self.reals(outputs)? })
    }

    pub fn is_done(&self) -> bool {
        self.codes.is_empty() && self.reals.is_empty()
    }
}
