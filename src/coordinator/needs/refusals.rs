//! Telling why a need's text or keywords give it no place, and what to ask for instead.

use super::MAX_TEXT_CHARACTERS;
use crate::api;
use crate::coordinator::error::Quoted;
use crate::coordinator::{Coordinator, Error};
use crate::matching::{Mode, Obstacle, Reading, Refusal};

/// A status travels in headers, so it lists no more texts than this.
const MAX_LISTED: usize = 8;

impl Coordinator {
    pub(super) fn refused(&self, text: &str, reading: &Reading, refusal: &Refusal, need: &str) -> Error {
        let field = format_args!("{need}.text");
        let text = Quoted(text);
        match refusal {
            Refusal::Several(parts) => {
                let (count, parts) = (parts.len(), listed(parts));
                Error::invalid(field, format!("{text} names {count} errands; send each as a need: {parts}"))
            }
            Refusal::Either(parts) => {
                let parts = listed(parts);
                Error::invalid(
                    field,
                    format!("{text} names alternatives that are not one need; ask for one of {parts}"),
                )
            }
            Refusal::NoSubject => Error::invalid(
                field,
                format!("{text} says only what a place should or should not be; say what is needed too"),
            ),
            Refusal::NoSuchChain => {
                let kind = reading.ranking.first().map(|hit| Quoted(self.catalog.spelling(hit.0)));
                let remedy =
                    kind.map_or("ask for a kind of place".to_owned(), |kind| format!("ask for any {kind}"));
                Error::not_found(field, format!("the index has no {text}; {remedy} instead"))
            }
            Refusal::Part { part, rest, obstacle } => {
                let part = Quoted(part);
                let problem = match obstacle {
                    Obstacle::Unmet => format!("by the data, no place for this need fits {part}"),
                    Obstacle::Untestable => format!("the data cannot tell which places fit {part}"),
                    Obstacle::Hours => format!("set departure_time in place of {part}"),
                };
                let remedy = match rest.as_str() {
                    "" => "leave it out".to_owned(),
                    rest => format!("without it, the need is {}", Quoted(rest)),
                };
                Error::not_found(field, format!("{problem}; {remedy}"))
            }
        }
    }

    pub(super) fn unmatched(&self, need: &api::Need, mode: Mode, field: &str) -> Error {
        let (part, text, mode) = match need.keywords.first() {
            None => ("text", need.text.as_str(), mode),
            // Keywords have no limit of length, but suggesting takes time for each letter.
            Some(first) => {
                ("keywords", &first[..first.floor_char_boundary(MAX_TEXT_CHARACTERS)], Mode::Exact)
            }
        };
        let others = if need.keywords.len() > 1 { " or any of the others" } else { "" };
        let closest = self.interpreter.suggestions(text, mode).into_iter();
        let closest: Vec<_> = closest.map(|keyword| self.catalog.spelling(keyword)).collect();
        let remedy = match closest.as_slice() {
            [] => "try another word for it".to_owned(),
            some => format!("the closest keywords are {}", listed(some)),
        };
        let problem = format!("no keyword of the index matches {}{others}; {remedy}", Quoted(text));
        Error::not_found(format_args!("{field}.{part}"), problem)
    }
}

fn listed(texts: &[impl AsRef<str>]) -> String {
    let quoted: Vec<_> =
        texts.iter().take(MAX_LISTED).map(|text| Quoted(text.as_ref()).to_string()).collect();
    quoted.join(", ") + if texts.len() > MAX_LISTED { ", ..." } else { "" }
}
