//! From a request's needs to the places that serve them.

mod conditions;
mod refusals;

use std::fmt::{Arguments, Display};
use std::sync::Arc;

use super::{Coordinator, Error, QUERY_LOG, fields};
use crate::api;
use crate::catalog::{MAX_CONDITIONS, Selection, Unmet};
use crate::matching::{MatchError, Mode, Reading, Refusal};
use crate::network::KeywordId;

const MAX_TEXT_CHARACTERS: usize = 256;

/// How a request wants its texts compared with keywords.
#[derive(Clone, Copy)]
pub struct Comparison {
    mode: Mode,
    min_similarity: f64,
}

/// A need that was given by text or keywords.
#[derive(Clone, Debug)]
pub struct Understood {
    /// At least one, each with its similarity.
    pub keywords: Vec<(KeywordId, f64)>,
    /// Those given, and then those read from the text.
    pub conditions: Vec<api::Condition>,
    /// Those that have a keyword and meet every condition. At least one.
    pub places: Arc<Selection>,
}

impl Coordinator {
    /// Answers `MatchKeywords`.
    pub fn match_keywords(
        &self,
        request: &api::MatchKeywordsRequest,
    ) -> Result<api::MatchKeywordsResponse, Error> {
        tracing::debug!(target: QUERY_LOG, ?request);
        check_text(&request.text, "text")?;
        let comparison = self.comparison(request.matching, request.min_similarity)?;
        let reading = tracing::info_span!("matching")
            .in_scope(|| self.interpreter.read(&request.text, comparison.mode))
            .map_err(Error::internal)?;
        let matches = reading.matches(comparison.min_similarity);
        Ok(api::MatchKeywordsResponse {
            accepted: self.keyword_messages(&matches.accepted),
            rejected: self.keyword_messages(&matches.rejected),
            conditions: reading.conditions.iter().map(conditions::message).collect(),
            parts: match &reading.refusal {
                Some(Refusal::Several(parts)) => parts.clone(),
                _ => Vec::new(),
            },
        })
    }

    pub(super) fn comparison(&self, matching: i32, min_similarity: Option<f64>) -> Result<Comparison, Error> {
        let min_similarity = fields::min_similarity(min_similarity)?;
        let default = self.interpreter.default_mode();
        let mode = match fields::enumeration("matching", matching)? {
            api::Matching::Unspecified => default,
            api::Matching::Exact => Mode::Exact,
            api::Matching::Lexical => Mode::Lexical,
            api::Matching::Topics => Mode::Topics,
            api::Matching::Model if default == Mode::Model => Mode::Model,
            api::Matching::Model => return Err(Error::unsupported("matching", MatchError::NoModel)),
        };
        Ok(Comparison { mode, min_similarity })
    }

    /// Each need has passed [`check`], has no `at`, and comes with the name of its field.
    pub(super) fn understand_all(
        &self,
        needs: &[(&api::Need, String)],
        comparison: Comparison,
    ) -> Result<Vec<Understood>, Error> {
        let by_text = needs.iter().filter(|(need, _)| need.keywords.is_empty());
        let texts: Vec<_> = by_text.map(|(need, _)| need.text.as_str()).collect();
        let mut readings =
            self.interpreter.read_all(&texts, comparison.mode).map_err(Error::internal)?.into_iter();
        let understand = |(need, field): &(&api::Need, String)| {
            let reading = if need.keywords.is_empty() { readings.next() } else { None };
            self.select(need, reading.as_deref(), comparison, field)
        };
        needs.iter().map(understand).collect()
    }

    /// `reading` is that of the need's text, if it has one.
    fn select(
        &self,
        need: &api::Need,
        reading: Option<&Reading>,
        comparison: Comparison,
        field: &str,
    ) -> Result<Understood, Error> {
        let (keywords, read) = match reading {
            Some(reading @ Reading { refusal: Some(refusal), .. }) => {
                return Err(self.refused(&need.text, reading, refusal, field));
            }
            Some(reading) => (reading.matches(comparison.min_similarity).accepted, &reading.conditions[..]),
            None => (self.known_keywords(&need.keywords), &[][..]),
        };
        if keywords.is_empty() {
            return Err(self.unmatched(need, comparison.mode, field));
        }
        // The text's own come first, so that a given condition is blamed only if the text has places.
        let given = need.conditions.iter().map(conditions::from_message);
        let all: Vec<_> = read.iter().cloned().chain(given).collect();
        let counted = "conditions, with those in the text,";
        fields::at_most(format_args!("{field}.conditions"), all.len(), MAX_CONDITIONS, counted)?;
        let places = self.interpreter.finder().select(keywords.iter().map(|hit| hit.0).collect(), &all);
        let places = places.map_err(|Unmet(position)| match position.checked_sub(read.len()) {
            Some(given) => self.unmet(need, field, given),
            None => conditions::unmet_in_text(&read[position], field),
        })?;
        let conditions =
            need.conditions.iter().cloned().chain(read.iter().map(conditions::message)).collect();
        Ok(Understood { keywords, conditions, places })
    }

    fn known_keywords(&self, spellings: &[String]) -> Vec<(KeywordId, f64)> {
        let mut keywords = Vec::new();
        for known in spellings.iter().filter_map(|keyword| self.interpreter.exact(keyword)) {
            if !keywords.contains(&(known, 1.0)) {
                keywords.push((known, 1.0));
            }
        }
        keywords
    }

    pub(super) fn need_message(&self, need: &Understood) -> api::NeedMatch {
        api::NeedMatch {
            keywords: self.keyword_messages(&need.keywords),
            conditions: need.conditions.clone(),
            place_count: need.places.len() as u32,
        }
    }

    fn keyword_messages(&self, keywords: &[(KeywordId, f64)]) -> Vec<api::KeywordMatch> {
        let message = |&(keyword, similarity)| api::KeywordMatch {
            keyword: self.catalog.spelling(keyword).to_owned(),
            similarity,
            place_count: self.catalog.place_count(keyword),
        };
        keywords.iter().map(message).collect()
    }
}

/// Whether a need is well formed. Apart from matching, so that a bad request costs no model's time.
pub fn check(need: &api::Need, field: Arguments) -> Result<(), Error> {
    match (need.text.is_empty(), need.keywords.len(), need.at.len()) {
        (false, 0, 0) => check_text(&need.text, format_args!("{field}.text"))?,
        (true, 1.., 0) | (true, 0, 1..) => {}
        _ => return Err(Error::invalid(field, "set exactly one of text, keywords and at")),
    }
    conditions::check(&need.conditions, field)
}

fn check_text(text: &str, field: impl Display) -> Result<(), Error> {
    if text.trim().is_empty() {
        return Err(Error::invalid(field, "is blank; say what is needed, such as \"get cash\""));
    }
    fields::at_most(field, text.chars().count(), MAX_TEXT_CHARACTERS, "characters")
}
