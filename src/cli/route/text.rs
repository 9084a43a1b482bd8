//! Routes for people to read.

use jiff::SignedDuration;

use super::printer::{Printer, needs_named};
use super::stops;
use crate::api;
use crate::cli::query::time::{from_message, seconds};
use crate::cli::query::{Departure, wording};
use crate::cli::terminal::say;
use crate::hours::seconds_per_cost;

pub struct Text<'a> {
    request: &'a api::FindRoutesRequest,
    about: api::DescribeIndexResponse,
    departure: Option<Departure>,
    routes: usize,
}

impl<'a> Text<'a> {
    pub fn new(request: &'a api::FindRoutesRequest, about: api::DescribeIndexResponse) -> Self {
        Self { request, departure: Departure::of(request.departure_time, &about), about, routes: 0 }
    }

    fn cost(&self, cost: f64) -> String {
        wording::cost(cost, if self.departure.is_some() { "seconds" } else { &self.about.cost_unit })
    }

    /// Such as `by 19:00`, for a timed request.
    fn deadline(&self) -> Option<String> {
        let departure = self.departure.as_ref()?;
        let Some(most) = self.request.max_cost else { return Some("within 24 hours".to_owned()) };
        let end = departure.time.checked_add(SignedDuration::try_from_secs_f64(most).ok()?).ok()?;
        Some(format!("by {}", departure.tell(end)))
    }

    fn why_no_route(&self, summary: &api::Summary) -> String {
        let unreachable = needs_named(self.request, &summary.unreachable_needs).join(", ");
        let closed = needs_named(self.request, &summary.closed_needs).join(", ");
        match (self.deadline(), self.request.max_cost) {
            _ if !unreachable.is_empty() => {
                let onwards =
                    if self.request.destination.is_some() { " with a way on to the end" } else { "" };
                format!("No route: no place can be reached{onwards} for: {unreachable}.")
            }
            (Some(deadline), _) if !closed.is_empty() => {
                format!(
                    "No route ends {deadline}: every place is closed, or too far to visit in time, for: {closed}."
                )
            }
            (Some(deadline), _) if self.request.needs.len() > 1 => {
                format!("No route ends {deadline}: the visits do not all fit.")
            }
            (Some(deadline), _) => format!("No route ends {deadline}."),
            (None, Some(most)) => format!("No route costs {} or less.", self.cost(most)),
            (None, None) if self.request.needs.is_empty() => {
                "No route: the end cannot be reached from the start.".into()
            }
            (None, None) => "No route serves all of these needs.".into(),
        }
    }

    /// What a leg arrives at.
    fn arrival(&self, route: &api::Route, leg: usize) -> String {
        match (route.stops.get(leg), &self.departure) {
            (Some(stop), None) => stops::untimed(self.request, stop),
            (Some(stop), Some(departure)) => {
                let stop_seconds =
                    self.request.stop_cost * seconds_per_cost(&self.about.cost_unit).unwrap_or(1.0);
                stops::timed(self.request, stop, departure, stop_seconds)
            }
            (None, departure) => match departure.as_ref().zip(from_message(route.arrival_time)) {
                Some((departure, end)) => format!("{}  the end", departure.tell(end)),
                None => "the end".to_owned(),
            },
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
        if let Some(Departure { clock, time }) = &self.departure {
            say!("Leave  {}", clock.in_full(*time))?;
        }
        if let Some(deadline) = self.deadline().filter(|_| request.max_cost.is_some()) {
            say!("Arrive {deadline}")?;
        }
        for (asked, understood) in request.needs.iter().zip(&interpretation.needs) {
            say!("Need   {}", wording::need_as_understood(asked, understood, self.departure.as_ref()))?;
        }
        for &api::Precedence { before, after } in &interpretation.precedences {
            say!("Order  {}", needs_named(request, &[before, after]).join(", then "))?;
        }
        if request.stop_cost > 0.0 {
            say!("Stops  {} each", wording::cost(request.stop_cost, &self.about.cost_unit))?;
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
        let ending = stops::ending(route, self.departure.as_ref());
        say!("Route {}: {}{length}{ending} ({proof})", route.rank, self.cost(route.cost))?;
        let legs = route
            .legs
            .iter()
            .enumerate()
            .map(|(number, leg)| (self.cost(leg.cost), self.arrival(route, number)));
        wording::print_cost_table(&legs.collect::<Vec<_>>())?;
        say!()
    }

    fn summary(&mut self, summary: &api::Summary) -> anyhow::Result<()> {
        let milliseconds = 1e3 * seconds(summary.stats.and_then(|stats| stats.total_time));
        let found = format!("{} in {milliseconds:.1} ms", wording::count(self.routes, "route"));
        match (summary.outcome(), self.request.max_cost) {
            (api::Outcome::LimitReached, _) => {
                let bound = self.cost(summary.lower_bound());
                say!("{found}, when the time or memory limit was reached. No other costs less than {bound}.")
            }
            _ if self.routes == 0 => say!("{}", self.why_no_route(summary)),
            (api::Outcome::Exhausted, _) if self.request.min_difference > 0.0 => {
                say!("{found}; no more were found that differ enough.")
            }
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
