//! `ListKeywords` and `ListAttributes`: what an index can be asked for.

use std::cmp::Reverse;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Coordinator, Error, fields};
use crate::api;
use crate::network::{KeywordId, PlaceId};

const MAX_PAGE: usize = 1_000;
const VALUES_SHOWN: usize = 10;
/// Conditions can only name short values, and long ones would swell the reply.
const MAX_VALUE_BYTES: usize = 256;

/// Each list is counted when it is first asked for.
#[derive(Default)]
pub struct Listings {
    keywords: OnceLock<Vec<api::KeywordCount>>,
    attributes: OnceLock<Vec<api::AttributeCount>>,
}

impl Coordinator {
    /// Answers `ListKeywords`.
    pub fn list_keywords(
        &self,
        request: &api::ListKeywordsRequest,
    ) -> Result<api::ListKeywordsResponse, Error> {
        let all = self.listings.keywords.get_or_init(|| self.count_keywords());
        let keywords = page(all, request.offset, request.limit)?;
        Ok(api::ListKeywordsResponse { keywords, total_count: all.len() as u32 })
    }

    /// Answers `ListAttributes`.
    pub fn list_attributes(
        &self,
        request: &api::ListAttributesRequest,
    ) -> Result<api::ListAttributesResponse, Error> {
        let all = self.listings.attributes.get_or_init(|| self.count_attributes());
        let attributes = page(all, request.offset, request.limit)?;
        Ok(api::ListAttributesResponse { attributes, total_count: all.len() as u32 })
    }

    fn count_keywords(&self) -> Vec<api::KeywordCount> {
        let keywords = (0..self.index.manifest.contents.keyword_count).map(KeywordId::at);
        let counts =
            keywords.map(|keyword| (self.catalog.spelling(keyword), self.catalog.place_count(keyword)));
        let message =
            |(keyword, place_count): (&str, u32)| api::KeywordCount { keyword: keyword.into(), place_count };
        commonest_first(counts).into_iter().map(message).collect()
    }

    fn count_attributes(&self) -> Vec<api::AttributeCount> {
        let mut place_counts = FxHashMap::<&str, u32>::default();
        let mut value_counts = FxHashMap::<&str, FxHashMap<&str, u32>>::default();
        for place in (0..self.catalog.size()).map(PlaceId::at) {
            for (attribute, list) in self.catalog.attributes(place) {
                *place_counts.entry(attribute).or_default() += 1;
                // A condition tests each part of a list, so each is a value.
                let mut values =
                    Vec::from_iter(list.split(';').map(str::trim).filter(|part| !part.is_empty()));
                values.sort_unstable();
                values.dedup();
                let counts = value_counts.entry(attribute).or_default();
                values.into_iter().for_each(|value| *counts.entry(value).or_default() += 1);
            }
        }
        let message = |(attribute, place_count): (&str, u32)| {
            let counts = &value_counts[attribute];
            let short = counts.iter().filter(|(value, _)| value.len() <= MAX_VALUE_BYTES);
            let shown =
                commonest_first(short.map(|(&value, &count)| (value, count))).into_iter().take(VALUES_SHOWN);
            api::AttributeCount {
                attribute: attribute.into(),
                place_count,
                values: shown
                    .map(|(value, place_count)| api::ValueCount { value: value.into(), place_count })
                    .collect(),
                value_count: counts.len() as u32,
            }
        };
        commonest_first(place_counts).into_iter().map(message).collect()
    }
}

/// Equals are in alphabetical order, so that every server of an index cuts the same pages.
fn commonest_first<'a>(counts: impl IntoIterator<Item = (&'a str, u32)>) -> Vec<(&'a str, u32)> {
    let mut counts = Vec::from_iter(counts);
    counts.sort_unstable_by_key(|&(text, count)| (Reverse(count), text));
    counts
}

fn page<T: Clone>(all: &[T], offset: u32, limit: u32) -> Result<Vec<T>, Error> {
    fields::at_most("limit", limit as usize, MAX_PAGE, "entries")?;
    let limit = if limit == 0 { MAX_PAGE } else { limit as usize };
    Ok(all.iter().skip(offset as usize).take(limit).cloned().collect())
}
