//! Latent Dirichlet allocation, by zero-order collapsed variational Bayes (CVB0).
//!
//! Unlike Gibbs sampling it keeps a distribution over topics for each word of a document, so identical
//! documents cost no more than one, and chance enters only at the start.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::SEED;
use super::corpus::Corpus;
use crate::matching::vectors::add;

const SWEEPS: usize = 40;
/// The Dirichlet priors on a document's topics and on a topic's words.
const DOCUMENT_PRIOR: f32 = 0.2;
const WORD_PRIOR: f32 = 0.01;

/// For each word in turn, the mean topic distribution of the documents that it occurs in.
pub fn train(corpus: &Corpus, topics: usize) -> Vec<f32> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let mut counts = Counts { of_word: vec![0.0; corpus.words.len() * topics], of_topic: vec![0.0; topics] };
    // One row for each distinct word of each document.
    let mut beliefs = Vec::new();
    for document in &corpus.documents {
        for &(word, repeats) in &document.words {
            let mut belief: Vec<f32> = (0..topics).map(|_| random.random::<f32>() + 0.01).collect();
            make_distribution(&mut belief);
            counts.add(word, &belief, document.copies * repeats);
            beliefs.append(&mut belief);
        }
    }
    let all_words_prior = WORD_PRIOR * corpus.words.len() as f32;
    let (mut in_document, mut change) = (vec![0.0; topics], vec![0.0; topics]);
    for _ in 0..SWEEPS {
        let mut rest = beliefs.as_mut_slice();
        for document in &corpus.documents {
            let rows;
            (rows, rest) = rest.split_at_mut(document.words.len() * topics);
            in_document.fill(0.0);
            for (&(_, repeats), belief) in document.words.iter().zip(rows.chunks_exact(topics)) {
                add(&mut in_document, belief, repeats);
            }
            for (&(word, repeats), belief) in document.words.iter().zip(rows.chunks_exact_mut(topics)) {
                let of_word = &counts.of_word[word * topics..][..topics];
                for topic in 0..topics {
                    // Each count leaves out the occurrence at hand. Rounding may take it below zero.
                    let others = |count: f32| (count - belief[topic]).max(0.0);
                    change[topic] = (others(in_document[topic]) + DOCUMENT_PRIOR)
                        * (others(of_word[topic]) + WORD_PRIOR)
                        / (others(counts.of_topic[topic]) + all_words_prior);
                }
                make_distribution(&mut change);
                for (change, belief) in change.iter_mut().zip(belief) {
                    (*change, *belief) = (*change - *belief, *change);
                }
                add(&mut in_document, &change, repeats);
                counts.add(word, &change, document.copies * repeats);
            }
        }
    }
    mean_of_documents(corpus, &beliefs, topics)
}

/// A word's own topics would not do. Where there are topics to spare, some word gets one to itself, and
/// would then be unlike the very words that it occurs with.
fn mean_of_documents(corpus: &Corpus, beliefs: &[f32], topics: usize) -> Vec<f32> {
    let mut of_word = vec![0.0; corpus.words.len() * topics];
    let mut beliefs = beliefs.chunks_exact(topics);
    for document in &corpus.documents {
        let mut distribution = vec![0.0; topics];
        for (&(_, repeats), belief) in document.words.iter().zip(&mut beliefs) {
            add(&mut distribution, belief, repeats);
        }
        make_distribution(&mut distribution);
        for &(word, repeats) in &document.words {
            add(&mut of_word[word * topics..], &distribution, document.copies * repeats);
        }
    }
    of_word.chunks_exact_mut(topics).for_each(make_distribution);
    of_word
}

/// How many occurrences each topic is expected to account for.
struct Counts {
    of_word: Vec<f32>,
    of_topic: Vec<f32>,
}

impl Counts {
    fn add(&mut self, word: usize, belief: &[f32], occurrences: f32) {
        add(&mut self.of_word[word * belief.len()..], belief, occurrences);
        add(&mut self.of_topic, belief, occurrences);
    }
}

fn make_distribution(weights: &mut [f32]) {
    let share = weights.iter().sum::<f32>().recip();
    weights.iter_mut().for_each(|weight| *weight *= share);
}
