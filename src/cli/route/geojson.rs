//! Routes for a map: a line for each, followed by a point for each of its stops.

use anyhow::Context;
use serde_json::json;

use super::{Printer, needs_named};
use crate::api;
use crate::cli::query::geojson::FeatureCollection;
use crate::coordinator::decode_polyline;

pub struct Geojson<'a> {
    request: &'a api::FindRoutesRequest,
    about: api::DescribeIndexResponse,
    features: FeatureCollection,
}

impl<'a> Geojson<'a> {
    pub fn new(request: &'a api::FindRoutesRequest, about: api::DescribeIndexResponse) -> Self {
        Self { request, about, features: FeatureCollection::default() }
    }
}

impl Printer for Geojson<'_> {
    /// Nothing is printed before this, so a refused request leaves no half document.
    fn interpretation(&mut self, _: &api::Interpretation) -> anyhow::Result<()> {
        self.features = FeatureCollection::begin(&self.about)?;
        Ok(())
    }

    fn route(&mut self, route: &api::Route) -> anyhow::Result<()> {
        let legs = route.legs.iter().map(decode_polyline).collect::<Option<Vec<_>>>();
        let properties = json!({
            "rank": route.rank,
            "cost": route.cost,
            "proven": route.proven,
            "length_meters": route.legs.iter().map(|leg| leg.length_meters).sum::<Option<f64>>(),
        });
        self.features.line(legs.context("the server sent a malformed polyline")?.concat(), properties)?;
        for (number, (stop, leg)) in (1..).zip(route.stops.iter().zip(&route.legs)) {
            let serves = needs_named(self.request, &stop.needs);
            let properties =
                json!({"rank": route.rank, "stop": number, "serves": serves, "leg_cost": leg.cost});
            self.features.place(stop.place.as_ref(), properties)?;
        }
        Ok(())
    }

    fn summary(&mut self, summary: &api::Summary) -> anyhow::Result<()> {
        self.features.end(Some(summary))
    }
}
