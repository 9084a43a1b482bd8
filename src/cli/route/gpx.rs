//! Routes for a navigation device: a track for each, and a waypoint for each stop.

use super::printer::{Printer, needs_named, path};
use crate::api;
use crate::cli::query::gpx::Gpx;
use crate::cli::query::time::from_message;

pub struct Tracks<'a> {
    request: &'a api::FindRoutesRequest,
    about: api::DescribeIndexResponse,
    document: Gpx,
    has_routes: bool,
}

impl<'a> Tracks<'a> {
    pub fn new(request: &'a api::FindRoutesRequest, about: api::DescribeIndexResponse) -> Self {
        Self { request, about, document: Gpx::default(), has_routes: false }
    }
}

impl Printer for Tracks<'_> {
    fn route(&mut self, route: &api::Route) -> anyhow::Result<()> {
        self.document.track(&format!("Route {}", route.rank), path(route)?);
        self.has_routes = true;
        for (number, stop) in (1..).zip(&route.stops) {
            let Some(place) = &stop.place else { continue };
            let serves = needs_named(self.request, &stop.needs).join(", ");
            let description = format!("Route {}, stop {number}: {serves}", route.rank);
            self.document.waypoint(place, from_message(stop.arrival_time), &description);
        }
        Ok(())
    }

    fn summary(&mut self, _: &api::Summary) -> anyhow::Result<()> {
        self.document.print(&self.about)
    }

    fn failure(&mut self, _: &anyhow::Error) -> anyhow::Result<()> {
        if self.has_routes { self.document.print(&self.about) } else { Ok(()) }
    }
}
