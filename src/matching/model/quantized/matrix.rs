//! Multiplying rows of 16-bit inputs by a matrix of 8-bit weights.
//!
//! The inputs get 16 bits because a few of a transformer's are far larger than the rest, which 8 bits would
//! round to nothing. Sums are exact integers, so every processor gives the same result to the bit.

use bytes::Bytes;

/// The outputs that are summed side by side.
pub const PANEL: usize = 16;
/// For each of a panel's outputs, its weights for two neighbouring inputs.
pub type Block = [u8; 2 * PANEL];
pub type Sums = [i32; PANEL];
const MAX_CODE: i32 = i8::MAX as i32;

pub struct Matrix {
    /// For each panel, a block for each pair of inputs. Zeros fill up the last panel and the last pair.
    pub codes: Bytes,
    /// For each output, the weight that a code of 1 stands for.
    pub scales: Vec<f32>,
    pub biases: Vec<f32>,
}

/// Rows of values, each rounded to multiples of its own scale.
pub struct Inputs {
    pairs: Vec<[i16; 2]>,
    scales: Vec<f32>,
    pairs_per_row: usize,
}

impl Inputs {
    pub fn new(values: &[f32], width: usize) -> Self {
        // No sum overflows, even if every input and every weight is at its largest.
        let limit = (i32::MAX as usize / MAX_CODE as usize / width).min(i16::MAX as usize) as f32;
        let pairs_per_row = width.div_ceil(2);
        let mut pairs = vec![[0; 2]; values.len() / width * pairs_per_row];
        let mut scales = Vec::new();
        for (row, codes) in values.chunks_exact(width).zip(pairs.chunks_exact_mut(pairs_per_row)) {
            let scale = scale_of(row, limit);
            let per_unit = scale.recip();
            for (code, value) in codes.as_flattened_mut().iter_mut().zip(row) {
                *code = nearest(value * per_unit);
            }
            scales.push(scale);
        }
        Self { pairs, scales, pairs_per_row }
    }
}

impl Matrix {
    pub fn code_count(outputs: usize, inputs: usize) -> usize {
        outputs.next_multiple_of(PANEL) * inputs.next_multiple_of(2)
    }

    /// The codes and scales of weights that have a row for each output.
    pub fn pack(weights: &[f32], inputs: usize) -> (Vec<u8>, Vec<f32>) {
        let mut codes = vec![0; Self::code_count(weights.len() / inputs, inputs)];
        let (blocks, _) = codes.as_chunks_mut::<{ 2 * PANEL }>();
        let mut scales = Vec::new();
        for (output, row) in weights.chunks_exact(inputs).enumerate() {
            let (row_codes, scale) = to_codes(row);
            let panel = &mut blocks[output / PANEL * inputs.div_ceil(2)..];
            for (input, code) in row_codes.enumerate() {
                panel[input / 2][output % PANEL * 2 + input % 2] = code;
            }
            scales.push(scale);
        }
        (codes, scales)
    }

    /// A row of outputs for each row of inputs.
    pub fn apply(&self, inputs: &Inputs) -> Vec<f32> {
        let width = self.scales.len();
        let mut outputs = vec![0.0; inputs.scales.len() * width];
        let mut sums = vec![[0; PANEL]; inputs.scales.len()];
        let panels = self.codes.as_chunks().0.chunks_exact(inputs.pairs_per_row);
        for (panel, first) in panels.zip((0..width).step_by(PANEL)) {
            multiply(panel, &inputs.pairs, &mut sums);
            let columns = first..width.min(first + PANEL);
            let (scales, biases) = (&self.scales[columns.clone()], &self.biases[columns.clone()]);
            for ((row, sums), row_scale) in outputs.chunks_exact_mut(width).zip(&sums).zip(&inputs.scales) {
                for (((output, &sum), scale), bias) in
                    row[columns.clone()].iter_mut().zip(sums).zip(scales).zip(biases)
                {
                    *output = sum as f32 * row_scale * scale + bias;
                }
            }
        }
        outputs
    }
}

/// Sets each row's sums to its products with the panel. A row is as many pairs as the panel has blocks.
pub fn multiply(panel: &[Block], rows: &[[i16; 2]], sums: &mut [Sums]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { super::avx2::multiply(panel, rows, sums) };
    }
    multiply_portably(panel, rows, sums);
}

/// Written so that the compiler can use whatever vector instructions the target has.
pub fn multiply_portably(panel: &[Block], rows: &[[i16; 2]], sums: &mut [Sums]) {
    for (row, sums) in rows.chunks_exact(panel.len()).zip(sums) {
        let mut products = [0; 2 * PANEL];
        for (block, pair) in panel.iter().zip(row) {
            let inputs = [*pair; PANEL];
            for ((product, &code), &input) in products.iter_mut().zip(block).zip(inputs.as_flattened()) {
                *product += i32::from(code as i8) * i32::from(input);
            }
        }
        *sums = std::array::from_fn(|output| products[2 * output] + products[2 * output + 1]);
    }
}

/// Signed bytes, and the scale that turns them back into the weights.
pub fn to_codes(weights: &[f32]) -> (impl Iterator<Item = u8>, f32) {
    let scale = scale_of(weights, MAX_CODE as f32);
    (weights.iter().map(move |weight| nearest(weight / scale) as u8), scale)
}

/// What makes the largest value `limit`. It is not a number if some value is not.
fn scale_of(values: &[f32], limit: f32) -> f32 {
    // Positive floats are in the order of their bits, which are quicker to compare.
    let largest = values.iter().map(|value| value.abs().to_bits()).fold(0, u32::max);
    f32::from_bits(largest.max(1e-20f32.to_bits())) / limit
}

/// `f32::round` is a library call on most x86 targets, where this is two vector instructions.
fn nearest(value: f32) -> i16 {
    // Floats of this size are integers, and their low bits are the difference to it in two's complement.
    const ROUNDER: f32 = (3 << 22) as f32;
    (value + ROUNDER).to_bits() as i16
}
