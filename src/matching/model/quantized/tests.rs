use candle_core::{Device, Tensor};
use proptest::collection::vec;
use proptest::prelude::*;

use super::matrix::{PANEL, multiply, multiply_portably};
use super::*;
use crate::matching::model::files::ModelFiles;
use crate::matching::model::tests::{TOKENS, tiny_model};
use crate::matching::model::transformer::Transformer;
use crate::matching::vectors::unit;

fn matrix(weights: &[f32], biases: &[f32]) -> Matrix {
    let (codes, scales) = Matrix::pack(weights, weights.len() / biases.len());
    Matrix { codes: codes.into(), scales, biases: biases.to_vec() }
}

fn float_model(family: &str) -> Transformer {
    let files = ModelFiles::read(tiny_model(family).0.path()).unwrap();
    Transformer::load(&files.settings.config, &files.weights).unwrap()
}

proptest! {
    #[test]
    fn this_processors_kernel_gives_the_portable_sums(
        (panel, rows) in (1..20usize, 1..14usize).prop_flat_map(|(pairs, rows)| {
            (vec(any::<[u8; 2 * PANEL]>(), pairs), vec(any::<[i16; 2]>(), pairs * rows))
        })
    ) {
        let [mut fast, mut portable] = [1, 2].map(|junk| vec![[junk; PANEL]; rows.len() / panel.len()]);
        multiply(&panel, &rows, &mut fast);
        multiply_portably(&panel, &rows, &mut portable);
        prop_assert_eq!(fast, portable);
    }

    #[test]
    fn a_product_is_off_by_no_more_than_its_rounded_weights_explain(
        (weights, biases, inputs) in (1..40usize, 1..40usize, 1..8usize).prop_flat_map(|(outputs, width, rows)| {
            (vec(-2.0..2f32, outputs * width), vec(-1.0..1f32, outputs), vec(-30.0..30f32, rows * width))
        })
    ) {
        let width = weights.len() / biases.len();
        let found = matrix(&weights, &biases).apply(&Inputs::new(&inputs, width));
        prop_assert_eq!(found.len(), inputs.len() / width * biases.len());
        for (row, found) in inputs.chunks(width).zip(found.chunks(biases.len())) {
            for ((weights, bias), found) in weights.chunks(width).zip(&biases).zip(found) {
                let exact = row.iter().zip(weights).map(|(input, weight)| input * weight).sum::<f32>() + bias;
                let half_step = weights.iter().fold(0f32, |most, weight| most.max(weight.abs())) / 254.0;
                let slack = 1.2 * half_step * row.iter().map(|input| input.abs()).sum::<f32>() + 1e-4;
                prop_assert!((found - exact).abs() <= slack, "{found} for {exact}");
            }
        }
    }

    #[test]
    fn gelu_is_candles(x in prop_oneof![-6.0..6f32, -1e4..1e4f32]) {
        let exact = Tensor::new(x, &Device::Cpu)?.gelu_erf()?.to_scalar::<f32>()?;
        prop_assert!((functions::gelu(x) - exact).abs() < 1e-5);
    }
}

#[test]
fn the_largest_sum_does_not_overflow_and_the_smallest_is_a_number() {
    for width in [1, 384, 516, 517, 4096] {
        for input in [1.0, -1.0, 0.0] {
            let found = matrix(&vec![1.0; width], &[0.0]).apply(&Inputs::new(&vec![input; width], width));
            assert!((found[0] / width as f32 - input).abs() < 1e-4, "{found:?} for {width} of {input}");
        }
    }
}

#[test]
fn every_token_points_the_way_that_the_float_transformer_has_it() {
    let mut with_offsets = float_model("bert");
    let table = (0..4 * OFFSET_CLASSES).map(|cell| (cell * 7 % 11) as f32 - 5.0).collect();
    with_offsets.offset_bias = Some(Tensor::from_vec(table, (2 * OFFSET_CLASSES, 2), &Device::Cpu).unwrap());
    for float in ["bert", "distilbert", "xlm-roberta"].map(float_model).into_iter().chain([with_offsets]) {
        let quantized = Quantized::new(&Parameters::of(&float, 16).unwrap()).unwrap();
        let texts = vec(vec(2..TOKENS.len() as u32, 1..=16), 1..4);
        proptest!(ProptestConfig::with_cases(16), |(texts in texts)| {
            let texts: Vec<_> = texts.iter().map(Vec::as_slice).collect();
            let together = quantized.forward(&texts)?;
            let apart: Vec<_> = texts.iter().flat_map(|text| quantized.forward(&[text]).unwrap()).collect();
            prop_assert_eq!(&together, &apart);
            let exact = texts.iter().flat_map(|text| float.forward(&[text]).unwrap().to_vec3().unwrap().remove(0));
            for (found, exact) in together.chunks(quantized.width()).zip(exact) {
                let cosine = dot(&unit(found.to_vec()), &unit(exact));
                prop_assert!(cosine > 0.998, "{cosine}");
            }
        });
    }
}

#[test]
fn parameters_that_do_not_fit_their_shape_are_refused() {
    let spoilers: [fn(&mut Parameters); 4] = [
        |parameters| parameters.shape.layers += 1,
        |parameters| parameters.shape.heads = 0,
        |parameters| parameters.reals.push(0.0),
        |parameters| parameters.codes.truncate(100),
    ];
    for spoil in spoilers {
        let mut parameters = Parameters::of(&float_model("bert"), 16).unwrap();
        spoil(&mut parameters);
        assert!(Quantized::new(&parameters).is_none());
    }
}
