//! Needs with known answers, and how well a mode answers them.

use std::path::Path;

use anyhow::{Context, Result};
use korsp::internals::builder;
use korsp::internals::catalog::Catalog;
use korsp::internals::index::{Index, IndexWriter};
use korsp::internals::matching::{BuildOptions, Interpreter, Mode, Model};
use korsp::internals::network::{KeywordId, Network, Place};
use serde::Deserialize;

/// Model-written and model-labelled. Most avoid the words of the descriptions, which makes them hard.
pub const SAMPLE_NEEDS: &str = include_str!("needs.jsonl");
const SAMPLE_KEYWORDS: &str = include_str!("keywords.txt");

#[derive(Deserialize)]
pub struct Case {
    pub text: String,
    /// Those that serve the need. If there are none, it should be refused.
    keywords: Vec<String>,
}

pub fn parse(lines: &str) -> Result<Vec<Case>> {
    let case = |(line, number)| serde_json::from_str(line).with_context(|| format!("line {number}"));
    lines.lines().zip(1..).map(case).collect()
}

/// An index with one place for each keyword that the sample needs were labelled against.
pub fn sample_index(out: &Path, model: &str) -> Result<Index> {
    let place = |keyword: &str| Place {
        id: keyword.to_owned(),
        keywords: vec![keyword.to_owned()],
        ..Place::default()
    };
    let places = SAMPLE_KEYWORDS.lines().map(place).collect();
    let network = Network { vertex_names: vec!["here".to_owned()], places, ..Network::default() };
    let matching = BuildOptions { model: Model::Named(model.to_owned()), ..BuildOptions::default() };
    let options = builder::Options { matching, ..builder::Options::default() };
    Ok(builder::build(network, &options, IndexWriter::create(out)?)?.index)
}

/// Shares from 0 to 1, at the default threshold.
#[derive(Debug)]
pub struct Accuracy {
    /// Of the needs that can be served, those whose most similar keyword is right,
    pub top: f64,
    /// and those where it is accepted too.
    pub accepted: f64,
    /// Of all accepted keywords, the right ones.
    pub precision: f64,
    /// Of the needs that cannot be served, those with nothing accepted.
    pub refused: f64,
}

pub fn accuracy(
    interpreter: &Interpreter,
    catalog: &Catalog,
    mode: Mode,
    cases: &[Case],
) -> Result<Accuracy> {
    let [mut top, mut accepted, mut precision, mut refused] = [const { Vec::new() }; 4];
    for case in cases {
        let found = interpreter.matches(&case.text, mode, 0.5)?;
        let is_right =
            |hit: &(KeywordId, f64)| case.keywords.iter().any(|right| right == catalog.spelling(hit.0));
        precision.extend(found.accepted.iter().map(is_right));
        if case.keywords.is_empty() {
            refused.push(found.accepted.is_empty());
        } else {
            top.push(found.accepted.first().or(found.rejected.first()).is_some_and(is_right));
            accepted.push(found.accepted.first().is_some_and(is_right));
        }
    }
    let share =
        |tries: Vec<bool>| tries.iter().filter(|&&won| won).count() as f64 / tries.len().max(1) as f64;
    let [top, accepted, precision, refused] = [top, accepted, precision, refused].map(share);
    Ok(Accuracy { top, accepted, precision, refused })
}
