//! What a need's text was taken to mean.

use super::{Matches, RUNNERS_UP};
use crate::catalog::Condition;
use crate::network::KeywordId;

/// It does not depend on any threshold, so a lower one can only add keywords.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    /// Keywords with their similarity, which is over 0, most similar first.
    pub ranking: Vec<(KeywordId, f64)>,
    /// What the text asks of a place besides its kind.
    pub conditions: Vec<Condition>,
    /// Why no keyword is accepted, however similar.
    pub refusal: Option<Refusal>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    /// The text names several errands. Each of these is one.
    Several(Vec<String>),
    /// The text names alternatives that no one list of keywords and conditions covers.
    Either(Vec<String>),
    /// The text is the name of a chain that the index lacks.
    NoSuchChain,
    /// The text has nothing but qualifiers and exclusions.
    NoSubject,
    /// A `part` of the text stands in the way, and `rest` is the need without it.
    Part { part: String, rest: String, obstacle: Obstacle },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The data says it of no place that serves the rest.
    Unmet,
    /// No data says such things.
    Untestable,
    /// A departure time is the way to ask for it.
    Hours,
}

impl Reading {
    pub fn matches(&self, min_similarity: f64) -> Matches {
        let is_accepted = |hit: &(_, f64)| self.refusal.is_none() && hit.1 >= min_similarity;
        let (accepted, rejected) = self.ranking.split_at(self.ranking.partition_point(is_accepted));
        Matches { accepted: accepted.to_vec(), rejected: rejected.iter().take(RUNNERS_UP).copied().collect() }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let texts = match &self.refusal {
            Some(Refusal::Several(parts) | Refusal::Either(parts)) => {
                parts.iter().map(|part| size_of::<String>() + part.len()).sum()
            }
            Some(Refusal::Part { part, rest, .. }) => part.len() + rest.len(),
            _ => 0,
        };
        let conditions: usize = self.conditions.iter().map(Condition::heap_bytes).sum();
        size_of::<Self>() + size_of_val(&*self.ranking) + conditions + texts
    }
}
