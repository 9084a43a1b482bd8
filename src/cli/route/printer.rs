//! What the formats of `korsp route` have in common.

use anyhow::Context;

use crate::api;
use crate::cli::query::wording;
use crate::coordinator::decode_polyline;

/// Is handed the events of one answer in order, and last either the summary or a failure.
pub trait Printer {
    fn interpretation(&mut self, _: &api::Interpretation) -> anyhow::Result<()> {
        Ok(())
    }

    fn route(&mut self, route: &api::Route) -> anyhow::Result<()>;

    fn summary(&mut self, summary: &api::Summary) -> anyhow::Result<()>;

    /// The routes that have arrived are right, so a document that holds them is finished all the same.
    fn failure(&mut self, _: &anyhow::Error) -> anyhow::Result<()> {
        Ok(())
    }
}

/// The user's own words for some of a request's needs.
pub fn needs_named(request: &api::FindRoutesRequest, numbers: &[u32]) -> Vec<String> {
    let needs = numbers.iter().filter_map(|&number| request.needs.get(number as usize));
    needs.map(|need| wording::need(need).into_owned()).collect()
}

/// As `[longitude, latitude]`.
pub fn path(route: &api::Route) -> anyhow::Result<Vec<[f64; 2]>> {
    let legs = route.legs.iter().map(decode_polyline).collect::<Option<Vec<_>>>();
    Ok(legs.context("the server sent a malformed polyline")?.concat())
}
