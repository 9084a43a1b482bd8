//! The transformer with 8-bit weights, which is what an index runs.
//!
//! A need has a handful of tokens, so the time goes into reading each weight once. A quarter of the bytes
//! is a quarter of that, and they are used where they are mapped. Its float twin is [`Transformer`].

#[cfg(target_arch = "x86_64")]
mod avx2;
mod functions;
mod matrix;
mod parameters;
#[cfg(test)]
mod tests;

use bytes::Bytes;
use candle_core::{Result, bail};
use functions::Norm;
use matrix::{Inputs, Matrix};
use parameters::Reader;
pub use parameters::{Parameters, Shape};

#[cfg(doc)]
use super::transformer::Transformer;
use super::transformer::{OFFSET_CLASSES, offset_class};
use crate::matching::vectors::{add, dot};

struct Layer {
    query: Matrix,
    key: Matrix,
    value: Matrix,
    mix: Matrix,
    attention_norm: Norm,
    widen: Matrix,
    narrow: Matrix,
    output_norm: Norm,
}

pub struct Quantized {
    shape: Shape,
    /// A row for each token, which its scale turns into its vector.
    word_codes: Bytes,
    word_scales: Vec<f32>,
    positions: Vec<f32>,
    input_norm: Norm,
    /// For each class of offset, the bias of each head. Empty if the model has none.
    offset_bias: Vec<f32>,
    layers: Vec<Layer>,
}

impl Quantized {
    /// `None` if the parameters are not those of their shape. They are read in the order of their writing.
    pub fn new(parameters: &Parameters) -> Option<Self> {
        let shape = parameters.shape.clone();
        let Shape { width, inner_width, .. } = shape;
        let mut reader = Reader::new(parameters)?;
        let layer = |reader: &mut Reader| {
            Some(Layer {
                query: reader.matrix(width, width)?,
                key: reader.matrix(width, width)?,
                value: reader.matrix(width, width)?,
                mix: reader.matrix(width, width)?,
                attention_norm: reader.norm()?,
                widen: reader.matrix(inner_width, width)?,
                narrow: reader.matrix(width, inner_width)?,
                output_norm: reader.norm()?,
            })
        };
        let model = Self {
            word_codes: reader.codes(shape.tokens * width)?,
            word_scales: reader.reals(shape.tokens)?,
            positions: reader.reals(shape.positions * width)?,
            input_norm: reader.norm()?,
            offset_bias: reader.reals(if shape.has_offset_bias {
                2 * OFFSET_CLASSES * shape.heads
            } else {
                0
            })?,
            layers: (0..shape.layers).map(|_| layer(&mut reader)).collect::<Option<_>>()?,
            shape,
        };
        reader.is_done().then_some(model)
    }

    pub fn max_tokens(&self) -> usize {
        self.shape.positions
    }

    pub fn width(&self) -> usize {
        self.shape.width
    }

    /// A row for each token of each text. Only attention looks across rows, so texts of any lengths share
    /// one pass over the weights, and a text's rows are the same whatever texts are beside it.
    pub fn forward(&self, texts: &[&[u32]]) -> Result<Vec<f32>> {
        let Shape { width, inner_width, .. } = self.shape;
        let mut state = self.embed(texts)?;
        self.input_norm.apply(&mut state);
        for layer in &self.layers {
            let heard = self.attend(layer, &state, texts);
            add(&mut state, &layer.mix.apply(&Inputs::new(&heard, width)), 1.0);
            layer.attention_norm.apply(&mut state);

            let widened = layer.widen.apply(&Inputs::new(&state, width));
            let activated = functions::activate(self.shape.activation, widened)?;
            add(&mut state, &layer.narrow.apply(&Inputs::new(&activated, inner_width)), 1.0);
            layer.output_norm.apply(&mut state);
        }
        Ok(state)
    }

    fn embed(&self, texts: &[&[u32]]) -> Result<Vec<f32>> {
        let width = self.shape.width;
        let mut rows = Vec::new();
        for (&token, position) in texts.iter().flat_map(|text| text.iter().zip(self.positions.chunks(width)))
        {
            let Some(scale) = self.word_scales.get(token as usize) else {
                bail!("its tokenizer gives token {token}, for which it has no vector")
            };
            let codes = &self.word_codes[token as usize * width..][..width];
            rows.extend(
                codes.iter().zip(position).map(|(&code, added)| f32::from(code as i8) * scale + added),
            );
        }
        Ok(rows)
    }

    /// For each token and head, the values of its text's tokens, weighted by how their keys fit its query.
    fn attend(&self, layer: &Layer, state: &[f32], texts: &[&[u32]]) -> Vec<f32> {
        let Shape { width, heads, .. } = self.shape;
        let inputs = Inputs::new(state, width);
        let [queries, keys, values] =
            [&layer.query, &layer.key, &layer.value].map(|part| part.apply(&inputs));
        let head_width = width / heads;
        let damping = (head_width as f32).sqrt().recip();

        let mut heard = vec![0.0; state.len()];
        let mut attention = Vec::new();
        let mut first_row = 0;
        for text in texts {
            for head in 0..heads {
                let cells = |token: usize| {
                    let start = (first_row + token) * width + head * head_width;
                    start..start + head_width
                };
                for from in 0..text.len() {
                    let fit = |to| dot(&queries[cells(from)], &keys[cells(to)]) * damping;
                    let bias =
                        |to| self.offset_bias.get(offset_class(from, to) * heads + head).unwrap_or(&0.0);
                    attention.clear();
                    attention.extend((0..text.len()).map(|to| fit(to) + bias(to)));
                    functions::softmax(&mut attention);
                    for (to, &weight) in attention.iter().enumerate() {
                        add(&mut heard[cells(from)], &values[cells(to)], weight);
                    }
                }
            }
            first_row += text.len();
        }
        heard
    }
}
