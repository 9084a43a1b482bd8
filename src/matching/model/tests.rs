//! These run tiny models with random weights. The real one is run by `tests/model`.

use std::collections::HashMap;
use std::fs;

use candle_core::{DType, Device, Tensor};
use candle_nn::{VarBuilder, VarMap};
use candle_transformers::models::{bert, distilbert, xlm_roberta};
use indicatif::ProgressBar;
use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::transformer::{Transformer, offset_class};
use super::*;
use crate::matching::testing::Fixture;
use crate::matching::tests::check_promises;
use crate::matching::vectors::{dot, unit};
use crate::matching::{BuildOptions, Mode, Model};

pub const TOKENS: [&str; 10] =
    ["[UNK]", "[PAD]", "cash", "bank", "coffee", "a", "shop", "car", "query", "dental"];

type Reference = Box<dyn Fn(&Tensor) -> candle_core::Result<Tensor>>;

/// A model's folder, and candle's own implementation over the same weights.
pub fn tiny_model(family: &str) -> (TempDir, Reference) {
    let mut config = json!({
        "model_type": family, "vocab_size": TOKENS.len(), "max_position_embeddings": 18, "pad_token_id": 1,
        "initializer_range": 0.02,
    });
    let sizes = match family {
        "distilbert" => {
            json!({ "dim": 8, "n_layers": 2, "n_heads": 2, "hidden_dim": 12, "activation": "relu" })
        }
        _ => json!({
            "hidden_size": 8, "num_hidden_layers": 2, "num_attention_heads": 2, "intermediate_size": 12,
            "hidden_act": "gelu", "type_vocab_size": 2, "layer_norm_eps": 1e-5, "hidden_dropout_prob": 0.0,
            "attention_probs_dropout_prob": 0.0, "position_embedding_type": "absolute",
        }),
    };
    config.as_object_mut().unwrap().extend(sizes.as_object().unwrap().clone());

    // Loading from an empty map reveals the name and shape of every weight.
    let shapes = VarMap::new();
    drop(reference(&config, VarBuilder::from_varmap(&shapes, DType::F32, &Device::Cpu)));
    let mut shapes: Vec<_> = shapes.data().lock().unwrap().clone().into_iter().collect();
    shapes.sort_by(|a, b| a.0.cmp(&b.0));
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let weights = shapes.into_iter().map(|(name, weight)| {
        let values = (0..weight.elem_count()).map(|_| random.random_range(-1.0..1f32)).collect();
        (name, Tensor::from_vec(values, weight.shape(), &Device::Cpu).unwrap())
    });
    let weights: HashMap<_, _> = weights.collect();

    let folder = TempDir::new().unwrap();
    candle_core::safetensors::save(&weights, folder.path().join("model.safetensors")).unwrap();
    put(&folder, "config.json", &config);
    let vocab: HashMap<_, _> = TOKENS.into_iter().zip(0..).collect();
    let model = json!({ "type": "WordLevel", "vocab": vocab, "unk_token": "[UNK]" });
    put(&folder, "tokenizer.json", &json!({ "pre_tokenizer": { "type": "Whitespace" }, "model": model }));
    (folder, reference(&config, VarBuilder::from_tensors(weights, DType::F32, &Device::Cpu)))
}

fn reference(config: &Value, weights: VarBuilder) -> Reference {
    let config = config.clone();
    match config["model_type"].as_str() {
        Some("bert") => {
            let model = bert::BertModel::load(weights, &serde_json::from_value(config).unwrap()).unwrap();
            Box::new(move |ids| model.forward(ids, &ids.zeros_like()?, None))
        }
        Some("distilbert") => {
            let config = serde_json::from_value(config).unwrap();
            let model = distilbert::DistilBertModel::load(weights.pp("distilbert"), &config).unwrap();
            Box::new(move |ids| model.forward(ids, &Tensor::zeros(1, DType::U8, &Device::Cpu)?))
        }
        _ => {
            let model =
                xlm_roberta::XLMRobertaModel::new(&serde_json::from_value(config).unwrap(), weights).unwrap();
            Box::new(move |ids| model.forward(ids, &ids.ones_like()?, &ids.zeros_like()?, None, None, None))
        }
    }
}

fn put(folder: &TempDir, name: &str, content: &Value) {
    let path = folder.path().join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, content.to_string()).unwrap();
}

fn build(folder: &Path, keywords: &[&str]) -> Result<Fixture, BuildError> {
    let model = Model::Named(folder.to_str().unwrap().to_owned());
    Fixture::build(keywords, &BuildOptions { model, ..BuildOptions::default() })
}

#[test]
fn the_transformer_agrees_with_candles_own_models() {
    for family in ["bert", "distilbert", "xlm-roberta"] {
        let (folder, reference) = tiny_model(family);
        let files = ModelFiles::read(folder.path()).unwrap();
        let ours = Transformer::load(&files.settings.config, &files.weights).unwrap();
        let text = |length| prop::collection::vec(2..TOKENS.len() as u32, length);
        let batch = (1..=16usize).prop_flat_map(move |length| prop::collection::vec(text(length), 1..4));
        proptest!(ProptestConfig::with_cases(16), |(texts in batch)| {
            let found = ours.forward(&texts.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
            let expected = reference(&Tensor::new(texts, &Device::Cpu)?)?;
            prop_assert!((found - expected)?.abs()?.max_all()?.to_scalar::<f32>()? < 1e-3, "{family}");
        });
    }
}

#[test]
fn pooling_and_the_prompt_are_the_models_own() {
    let (folder, reference) = tiny_model("bert");
    put(&folder, "config_sentence_transformers.json", &json!({ "prompts": { "query": "query " } }));
    let tokens = reference(&Tensor::new(&[[8u32, 4, 6]], &Device::Cpu).unwrap()).unwrap().get(0).unwrap();
    let positions = Tensor::new(&[[1f32], [2.0], [3.0]], &Device::Cpu).unwrap();
    for (flag, expected) in [
        ("mean_tokens", tokens.mean(0)),
        ("weightedmean_tokens", tokens.broadcast_mul(&positions).unwrap().mean(0)),
        ("cls_token", tokens.get(0)),
        ("lasttoken", tokens.get(2)),
        ("max_tokens", tokens.max(0)),
    ] {
        put(&folder, "1_Pooling/config.json", &json!({ format!("pooling_mode_{flag}"): true }));
        let expected = unit(expected.unwrap().to_vec1().unwrap());
        let encoders = float_and_quantized(folder.path().to_str().unwrap()).unwrap();
        for (encoder, likeness) in encoders.iter().zip([0.99999, 0.9995]) {
            assert!(dot(&encoder.encode(&["coffee shop"]).unwrap()[0], &expected) > likeness, "{flag}");
        }
    }
}

#[test]
fn offsets_fall_in_the_classes_that_mpnet_was_trained_with() {
    for apart in 1..130 {
        let logarithmic = 8.0 + (8.0 * (apart as f32 / 8.0).log(16.0) + 1e-4).floor();
        let class = if apart < 8 { apart } else { logarithmic.min(15.0) as usize };
        assert_eq!([offset_class(apart, 0), offset_class(0, apart)], [class, class + 16], "{apart}");
    }
}

#[test]
fn batches_give_the_same_vectors_as_single_texts() {
    let (_, encoder) = load(tiny_model("bert").0.path()).unwrap();
    let long = "car ".repeat(500);
    let texts = ["coffee shop", "cash", "", &long, "a bank", "car"];
    for (text, vector) in texts.iter().zip(encoder.encode_all(&texts, &ProgressBar::hidden()).unwrap()) {
        assert_eq!(encoder.encode(&[text]).unwrap(), [vector], "{text}");
    }
    assert!(encoder.encode(&[]).unwrap().is_empty());
}

#[test]
fn a_text_that_an_english_model_cannot_read_is_matched_by_its_words() {
    let (folder, _) = tiny_model("bert");
    let fixture = build(folder.path(), &["bank", "cafe", "약국"]).unwrap();
    let glossary = Glossary::open(&fixture.index).unwrap();
    let lexical = Arc::new(Lexical::new(&glossary));
    let model = open(&fixture.index, &glossary, lexical.clone()).unwrap().unwrap();
    let texts = ["cash", "은행", "coffee shop", "약국", "schraubenzieher", "dental"];
    let is_lexical = texts.map(|text| model.scores(text).unwrap() == lexical.scores(text).unwrap());
    assert_eq!(is_lexical, [false, true, false, true, true, false]);
    assert_eq!(model.scores_of_all(&texts).unwrap(), texts.map(|text| model.scores(text).unwrap()));
}

#[test]
fn an_index_carries_its_model() {
    let keywords = ["bank", "cafe", "car wash", "something undescribed"];
    let (folder, _) = tiny_model("bert");
    let [first, second] = [(); 2].map(|()| build(folder.path(), &keywords).unwrap());
    drop(folder);
    assert_eq!(first.index.manifest.build_id, second.index.manifest.build_id);
    assert!(first.index.manifest.files.keys().all(|name| name.starts_with("coordinator/")));
    assert_eq!(crate::matching::Matchers::open(&first.index).unwrap().default_mode(), Mode::Model);
    check_promises(&first, &keywords, &[Mode::Model]);
}

#[test]
fn a_broken_model_is_refused_with_the_way_out() {
    let sizes = |kind, layers, heads| json!({ "model_type": kind, "num_hidden_layers": layers, "num_attention_heads": heads, "hidden_act": "gelu" });
    let too_many_tokens = json!({ "model": { "type": "WordLevel", "vocab": { "?": 99 }, "unk_token": "?" } });
    let cases = [
        ("config.json", Some(sizes("gpt2", 2, 2)), "not a BERT-style model"),
        ("config.json", Some(sizes("bert", 3, 2)), "encoder.layer.2"),
        ("config.json", Some(sizes("bert", 2, 0)), "0 heads"),
        ("1_Pooling/config.json", Some(json!({ "pooling_mode_median_tokens": true })), "median"),
        ("1_Pooling/config.json", Some(json!({ "pooling_mode": "attention" })), "attention"),
        ("1_Pooling/config.json", Some(json!({ "pooling_mode": ["cls", "mean"] })), "only one of"),
        ("1_Pooling/config.json", Some(json!({ "pooling_mode_mean_tokens": false })), "only one of"),
        ("tokenizer.json", Some(json!([])), "tokenizer is unusable"),
        ("tokenizer.json", Some(too_many_tokens), "token 99"),
        ("model.safetensors", Some(json!("a Git LFS pointer")), "its weights"),
        ("model.safetensors", None, "no model.safetensors"),
    ];
    for (name, content, expected) in cases {
        let (folder, _) = tiny_model("bert");
        match content {
            Some(content) => put(&folder, name, &content),
            None => fs::remove_file(folder.path().join(name)).unwrap(),
        }
        let error = build(folder.path(), &["bank"]).err().unwrap().to_string();
        assert!(error.contains(expected) && error.contains("--model none"), "{error}");
    }
    let error = build(Path::new("./no/such/folder"), &["bank"]).err().unwrap().to_string();
    assert!(error.contains("neither a folder nor a name"), "{error}");
}
