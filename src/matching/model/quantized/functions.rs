//! The steps between the matrices, in floats.

use candle_core::{Device, Result, Tensor};
use candle_nn::Activation;

use crate::matching::vectors::dot;

/// Layer normalisation: each row gets mean 0 and variance 1, and then each column its gain and bias.
pub struct Norm {
    pub gains: Vec<f32>,
    pub biases: Vec<f32>,
    pub epsilon: f32,
}

impl Norm {
    pub fn apply(&self, rows: &mut [f32]) {
        let width = self.gains.len();
        for row in rows.chunks_exact_mut(width) {
            let mean = row.iter().sum::<f32>() / width as f32;
            row.iter_mut().for_each(|value| *value -= mean);
            let per_deviation = (dot(row, row) / width as f32 + self.epsilon).sqrt().recip();
            for ((value, gain), bias) in row.iter_mut().zip(&self.gains).zip(&self.biases) {
                *value = *value * per_deviation * gain + bias;
            }
        }
    }
}

pub fn softmax(values: &mut [f32]) {
    let largest = values.iter().copied().fold(f32::MIN, f32::max);
    values.iter_mut().for_each(|value| *value = (*value - largest).exp());
    let per_sum = values.iter().sum::<f32>().recip();
    values.iter_mut().for_each(|value| *value *= per_sum);
}

/// Nearly every model uses GELU, and candle's takes as long as a matrix does.
pub fn activate(activation: Activation, mut values: Vec<f32>) -> Result<Vec<f32>> {
    if activation == Activation::Gelu {
        values.iter_mut().for_each(|value| *value = gelu(*value));
        return Ok(values);
    }
    let count = values.len();
    let activated = Tensor::from_vec(values, count, &Device::Cpu)?.apply(&activation)?.to_vec1()?;
    if activated.len() != count {
        candle_core::bail!("its activation {activation:?} is a gated one")
    }
    Ok(activated)
}

/// x·Φ(x), where 1 − Φ(|x|) ≈ ½ p(|x| / √2)⁻¹⁶ for a polynomial p (Abramowitz and Stegun, 7.1.28). It has
/// no branch and no call, so the compiler does several at once.
pub fn gelu(x: f32) -> f32 {
    const COEFFICIENTS: [f32; 7] =
        [4.30638e-5, 2.765672e-4, 1.520143e-4, 9.270527e-3, 4.228201e-2, 7.052308e-2, 1.0];
    let z = x.abs() * std::f32::consts::FRAC_1_SQRT_2;
    let p = COEFFICIENTS[1..].iter().fold(COEFFICIENTS[0], |sum, coefficient| sum * z + coefficient);
    let p4 = (p * p) * (p * p);
    let tail = 0.5 / ((p4 * p4) * (p4 * p4));
    0.5 * (x + x.abs()) - x.abs() * tail
}
