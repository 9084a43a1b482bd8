//! Routes for a map: a line for each, followed by a point for each of its stops.

use anyhow::Context;
use serde_json::{json, to_value};

use super::printer::{Printer, needs_named, path};
use crate::api;
use crate::cli::query::geojson::FeatureCollection;
use crate::cli::query::time::seconds;

pub struct Geojson<'a> {
    request: &'a api::FindRoutesRequest,
    about: api::DescribeIndexResponse,
    /// Set while the document is begun and not ended.
    features: Option<FeatureCollection>,
}

impl<'a> Geojson<'a> {
    pub fn new(request: &'a api::FindRoutesRequest, about: api::DescribeIndexResponse) -> Self {
        Self { request, about, features: None }
    }
}

impl Printer for Geojson<'_> {
    /// Nothing is printed before this, so a refused request leaves no half document.
    fn interpretation(&mut self, _: &api::Interpretation) -> anyhow::Result<()> {
        self.features = Some(FeatureCollection::begin(&self.about)?);
        Ok(())
    }

    fn route(&mut self, route: &api::Route) -> anyhow::Result<()> {
        let features = self.features.as_mut().context("the server sent a route out of turn")?;
        let mut properties = json!({
            "rank": route.rank,
            "cost": route.cost,
            "proven": route.proven,
            "length_meters": route.legs.iter().map(|leg| leg.length_meters).sum::<Option<f64>>(),
        });
        if route.arrival_time.is_some() {
            properties["arrival_time"] = to_value(route.arrival_time)?;
            properties["wait_seconds"] = json!(seconds(route.wait));
        }
        features.line(path(route)?, properties)?;
        for (number, (stop, leg)) in (1..).zip(route.stops.iter().zip(&route.legs)) {
            let serves = needs_named(self.request, &stop.needs);
            let mut properties =
                json!({"rank": route.rank, "stop": number, "serves": serves, "leg_cost": leg.cost});
            if let Some(access) = stop.access {
                properties["walk_meters"] = json!(access.distance_meters);
            }
            if let (Some(first), Some(last)) = (stop.visits.first(), stop.visits.last()) {
                properties["arrival_time"] = to_value(stop.arrival_time)?;
                properties["start_time"] = to_value(first.start_time)?;
                properties["end_time"] = to_value(last.end_time)?;
                properties["closing_time"] = to_value(stop.closing_time)?;
                properties["hours_assumed"] = json!(stop.hours_assumed);
            }
            features.place(stop.place.as_ref(), properties)?;
        }
        Ok(())
    }

    fn summary(&mut self, summary: &api::Summary) -> anyhow::Result<()> {
        let summary = to_value(summary)?;
        self.features.take().map_or(Ok(()), |features| features.end(Some(("summary", summary))))
    }

    fn failure(&mut self, error: &anyhow::Error) -> anyhow::Result<()> {
        let message = json!(format!("{error:#}"));
        self.features.take().map_or(Ok(()), |features| features.end(Some(("error", message))))
    }
}
