//! From a request's needs to the places that serve them.

mod conditions;

use std::fmt::{Arguments, Display};
use std::sync::Arc;

use super::error::Quoted;
use super::{Coordinator, Error, QUERY_LOG, fields};
use crate::api;
use crate::catalog::{Selection, Unmet};
use crate::matching::{MatchError, Matches, Mode};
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
        let matches = tracing::info_span!("matching").in_scope(|| self.matches(&request.text, comparison))?;
        Ok(api::MatchKeywordsResponse {
            accepted: self.keyword_messages(&matches.accepted),
            rejected: self.keyword_messages(&matches.rejected),
            ..Default::default()
        })
    }

    pub(super) fn comparison(&self, matching: i32, min_similarity: Option<f64>) -> Result<Comparison, Error> {
        let min_similarity = fields::min_similarity(min_similarity)?;
        let default = self.matchers.default_mode();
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
        let understand = |(need, field): &(&api::Need, String)| {
            let keywords = self.understand(need, comparison, format_args!("{field}"))?;
            let conditions: Vec<_> = need.conditions.iter().map(conditions::from_message).collect();
            let places = self.finder.select(keywords.iter().map(|keyword| keyword.0).collect(), &conditions);
            let places = places.map_err(|Unmet(position)| self.unmet(need, field, position))?;
            Ok(Understood { keywords, conditions: need.conditions.clone(), places })
        };
        needs.iter().map(understand).collect()
    }

    /// The keywords that serve a need which has passed [`check`]. There is at least one.
    fn understand(
        &self,
        need: &api::Need,
        comparison: Comparison,
        field: Arguments,
    ) -> Result<Vec<(KeywordId, f64)>, Error> {
        let mut keywords = Vec::new();
        if need.keywords.is_empty() {
            keywords = self.matches(&need.text, comparison)?.accepted;
        }
        for known in need.keywords.iter().filter_map(|keyword| self.matchers.exact(keyword)) {
            if !keywords.contains(&(known, 1.0)) {
                keywords.push((known, 1.0));
            }
        }
        if keywords.is_empty() { Err(self.unmatched(need, comparison.mode, field)) } else { Ok(keywords) }
    }

    pub(super) fn need_message(&self, need: &Understood) -> api::NeedMatch {
        api::NeedMatch {
            keywords: self.keyword_messages(&need.keywords),
            conditions: need.conditions.clone(),
            place_count: need.places.len() as u32,
        }
    }

    fn matches(&self, text: &str, Comparison { mode, min_similarity }: Comparison) -> Result<Matches, Error> {
        self.matchers.matches(text, mode, min_similarity).map_err(Error::internal)
    }

    fn unmatched(&self, need: &api::Need, mode: Mode, field: Arguments) -> Error {
        let (part, text, mode) = match need.keywords.first() {
            None => ("text", need.text.as_str(), mode),
            // Keywords have no limit of length, but suggesting takes time for each letter.
            Some(first) => {
                ("keywords", &first[..first.floor_char_boundary(MAX_TEXT_CHARACTERS)], Mode::Exact)
            }
        };
        let others = if need.keywords.len() > 1 { " or any of the others" } else { "" };
        let closest = self.matchers.suggestions(text, mode).into_iter();
        let closest: Vec<_> =
            closest.map(|keyword| Quoted(self.catalog.spelling(keyword)).to_string()).collect();
        let remedy = match closest.as_slice() {
            [] => "try another word for it".to_owned(),
            some => format!("the closest keywords are {}", some.join(", ")),
        };
        let problem = format!("no keyword of the index matches {}{others}; {remedy}", Quoted(text));
        Error::not_found(format_args!("{field}.{part}"), problem)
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
