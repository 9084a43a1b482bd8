//! Routes for people to read.

use super::{Printer, needs_named};
use crate::api;
use crate::cli::query::wording;
use crate::cli::terminal::say;

pub struct Text<'a> {
    request: &'a api::FindRoutesRequest,
    about: api::DescribeIndexResponse,
    routes: usize,
}

impl<'a> Text<'a> {
    pub fn new(request: &'a api::FindRoutesRequest, about: api::DescribeIndexResponse) -> Self {
        Self { request, about, routes: 0 }
    }

    fn cost(&self, cost: f64) -> String {
        wording::cost(cost, &self.about.cost_unit)
    }

    fn why_no_route(&self, summary: &api::Summary) -> String {
        let unreachable = needs_named(self.request, &summary.unreachable_needs);
        match self.request.max_cost {
            _ if !unreachable.is_empty() => {
                let onwards =
                    if self.request.destination.is_some() { " with a way on to the end" } else { "" };
                format!("No route: no place can be reached{onwards} for: {}.", unreachable.join(", "))
            }
            Some(most) => format!("No route costs {} or less.", self.cost(most)),
            None if self.request.needs.is_empty() => {
                "No route: the end cannot be reached from the start.".into()
            }
            None => "No route serves all of these needs.".into(),
        }
    }
}

impl Printer for Text<'_> {
    fn interpretation(&mut self, interpretation: &api::Interpretation) -> anyhow::Result<()> {
        let request = self.request;
        say!("From   {}", wording::location(request.origin.as_ref(), interpretation.origin))?;
        if request.destination == request.origin {
            say!("To     the start again")?;
        } else {
            say!("To     {}", wording::location(request.destination.as_ref(), interpretation.destination))?;
        }
        for (asked, understood) in request.needs.iter().zip(&interpretation.needs) {
            say!("Need   {}", wording::need_as_understood(asked, understood))?;
        }
        for &api::Precedence { before, after } in &interpretation.precedences {
            say!("Order  {}", needs_named(request, &[before, after]).join(", then "))?;
        }
        say!()
    }

    fn route(&mut self, route: &api::Route) -> anyhow::Result<()> {
        self.routes += 1;
        let length = match route.legs.iter().map(|leg| leg.length_meters).sum::<Option<f64>>() {
            Some(meters) => format!(", {:.1} km", meters / 1_000.0),
            None => String::new(),
        };
        let proof = if route.proven { "proven" } else { "unproven" };
        say!("Route {}: {}{length} ({proof})", route.rank, self.cost(route.cost))?;
        let arrival = |number: usize| match route.stops.get(number) {
            Some(api::Stop { place, needs, .. }) => {
                format!("{}: {}", wording::place(place.as_ref()), needs_named(self.request, needs).join(", "))
            }
            None => "the end".to_owned(),
        };
        let legs = route.legs.iter().enumerate().map(|(number, leg)| (self.cost(leg.cost), arrival(number)));
        wording::print_cost_table(&legs.collect::<Vec<_>>())?;
        say!()
    }

    fn summary(&mut self, summary: &api::Summary) -> anyhow::Result<()> {
        let time = summary.stats.and_then(|stats| stats.total_time).unwrap_or_default();
        let milliseconds = time.seconds as f64 * 1e3 + f64::from(time.nanos) / 1e6;
        let found = format!("{} in {milliseconds:.1} ms", wording::count(self.routes, "route"));
        match (summary.outcome(), self.request.max_cost) {
            (api::Outcome::LimitReached, _) => {
                let bound = self.cost(summary.lower_bound());
                say!("{found}, when the time or memory limit was reached. No other costs less than {bound}.")
            }
            _ if self.routes == 0 => say!("{}", self.why_no_route(summary)),
            (api::Outcome::Exhausted, Some(most)) => {
                say!("{found}; no more were found within {}.", self.cost(most))
            }
            (api::Outcome::Exhausted, None) if !self.request.needs.is_empty() => {
                say!("{found}; no more were found.")
            }
            _ => say!("{found}."),
        }?;
        wording::print_attribution(&self.about)
    }
}
