//! `korsp route`.

mod geojson;
mod gpx;
mod printer;
mod stops;
mod text;

use std::time::Duration;

use anyhow::{Context, bail, ensure};
use printer::Printer;

use super::query::time::{When, to_message};
use super::query::{
    ChoiceArgs, Departure, Format, MatchingArgs, Needs, Service, Source, TimingArgs, Where, WrittenNeed,
};
use super::terminal::print_json;
use crate::api::{self, find_routes_response::Event};
use crate::hours::seconds_per_cost;

/// The most that the API allows for a timed route's `max_cost`.
const WEEK_SECONDS: f64 = 7.0 * 24.0 * 3_600.0;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  korsp route --index aachen.index --from 50.7753,6.0839 --round-trip \"get cash\" coffee pharmacy
  korsp route --index aachen.index --from 50.7753,6.0839 --leave 17:40 at:50.77,6.09 groceries pharmacy \\
      --window 1:18:00-18:15 --duration groceries:20m --only pharmacy:wheelchair=yes")]
pub struct Args {
    /// What to get done, up to 16: free text such as "get cash", keywords:atm,bank for any of those, or
    /// at:WHERE,WHERE... for any of those locations
    #[arg(value_name = "NEED", required_unless_present = "to")]
    needs: Vec<WrittenNeed>,
    /// Where to start: LAT,LON, vertex:ID or place:ID. A bare ID is a vertex or, failing that, a place
    #[arg(long, value_name = "WHERE", allow_hyphen_values = true)]
    from: Where,
    /// Where to end [default: at the last stop]
    #[arg(long, value_name = "WHERE", allow_hyphen_values = true)]
    to: Option<Where>,
    /// End at the start
    #[arg(long, conflicts_with = "to")]
    round_trip: bool,
    /// How many routes, up to 1000 [default: 3]
    #[arg(short, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    k: Option<u32>,
    /// Serve these needs in this order; name each by its text or its position from 1. May be repeated
    #[arg(long, value_name = "NEED,NEED...")]
    order: Vec<String>,
    /// Also keep the index's priorities, such as cash before spending
    #[arg(long)]
    use_priorities: bool,
    /// Leave out routes that cost more than this, in the index's unit; with --leave, in seconds
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    max_cost: Option<f64>,
    /// Stop searching after this long, such as 200ms, and print the best routes known [default: 5s]
    #[arg(long, value_name = "DURATION", value_parser = humantime::parse_duration)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    matching: MatchingArgs,
    /// How to search
    #[arg(long, value_name = "NAME", default_value = "optimal")]
    algorithm: Algorithm,
    /// With kor-sp: let routes that serve different needs dominate each other (OKOR-SP)
    #[arg(long)]
    relaxed_dominance: bool,
    /// With kor-sp: replace a stop by a place that the route passes anyway (RKOR-SP)
    #[arg(long)]
    replace_stops: bool,
    /// Find each leg's path and length; implied by --format geojson and gpx
    #[arg(long, visible_alias = "geometry")]
    include_geometry: bool,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten, next_help_heading = "Choosing places")]
    choices: ChoiceArgs,
    /// Add this for each stop, as for parking: a length of time such as 3m, or a number in the index's unit
    #[arg(long, value_name = "COST", value_parser = stop_cost, allow_negative_numbers = true)]
    stop_cost: Option<StopCost>,
    /// At least this share of a route's places, from 0 to 1, must be absent from each earlier route
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    min_difference: Option<f64>,
    #[command(flatten, next_help_heading = "Planning in time")]
    timing: TimingArgs,
    /// Leave out routes that end later than this
    #[arg(long, value_name = "WHEN", conflicts_with = "max_cost")]
    arrive_by: Option<When>,
    #[command(flatten)]
    source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Algorithm {
    /// The k cheapest routes, proven
    Optimal,
    /// The greedy search of Wang et al. 2019
    KorSp,
}

#[derive(Clone, Copy)]
enum StopCost {
    InIndexUnit(f64),
    Time(Duration),
}

fn stop_cost(text: &str) -> Result<StopCost, &'static str> {
    let as_time = |_| humantime::parse_duration(text).map(StopCost::Time);
    text.parse()
        .map(StopCost::InIndexUnit)
        .or_else(as_time)
        .map_err(|_| "expected a number, or a time such as 3m")
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let service = args.source.open()?;
    print_routes(&service, &args.request(&service)?, args.format)
}

/// Prints each event of the answer as it arrives.
fn print_routes(service: &Service, request: &api::FindRoutesRequest, format: Format) -> anyhow::Result<()> {
    let mut printer: Box<dyn Printer> = match format {
        Format::Json => return service.find_routes(request, |response| print_json(&response)),
        Format::Text => Box::new(text::Text::new(request, service.describe()?)),
        Format::Geojson => Box::new(geojson::Geojson::new(request, service.describe()?)),
        Format::Gpx => Box::new(gpx::Tracks::new(request, service.describe()?)),
    };
    let streamed = service.find_routes(request, |response| match &response.event {
        Some(Event::Interpretation(interpretation)) => printer.interpretation(interpretation),
        Some(Event::Route(route)) => printer.route(route),
        Some(Event::Summary(summary)) => printer.summary(summary),
        // A kind of event that a later server added.
        None => Ok(()),
    });
    // The failure of the stream is the one to report, should ending the document fail as well.
    streamed.inspect_err(|error| drop(printer.failure(error)))
}

impl Args {
    fn request(&self, service: &Service) -> anyhow::Result<api::FindRoutesRequest> {
        let Self { relaxed_dominance, replace_stops, .. } = *self;
        let (algorithm, kor_sp) = match self.algorithm {
            Algorithm::KorSp => {
                (api::Algorithm::KorSp, Some(api::KorSpOptions { relaxed_dominance, replace_stops }))
            }
            Algorithm::Optimal if relaxed_dominance || replace_stops => {
                bail!("--relaxed-dominance and --replace-stops need --algorithm kor-sp")
            }
            Algorithm::Optimal => (api::Algorithm::Optimal, None),
        };
        let origin = self.from.resolve(service, "--from")?;
        let destination = self.to.as_ref().map(|to| to.resolve(service, "--to")).transpose()?;
        let about = service.describe()?;
        let mut needs = Needs::several(&self.needs, service)?;
        self.choices.add_conditions(&mut needs)?;
        let is_timed = self.timing.is_given() || self.arrive_by.is_some();
        let departure = is_timed.then(|| self.timing.schedule(&mut needs, &about)).transpose()?;
        let deadline = self.arrive_by.zip(departure.as_ref());
        let time_allowed = deadline.map(|(when, departure)| seconds_until(when, departure)).transpose();
        Ok(api::FindRoutesRequest {
            destination: destination.or_else(|| self.round_trip.then(|| origin.clone())),
            origin: Some(origin),
            k: self.k.unwrap_or_default(),
            precedences: self.precedences(&needs)?,
            needs: needs.messages,
            use_priorities: self.use_priorities,
            matching: self.matching.matching(),
            min_similarity: self.matching.min_similarity,
            algorithm: algorithm.into(),
            kor_sp,
            max_cost: time_allowed.context("--arrive-by")?.or(self.max_cost),
            time_limit: self.time_limit.map(Into::into),
            include_geometry: self.include_geometry || matches!(self.format, Format::Geojson | Format::Gpx),
            departure_time: departure.map(|departure| to_message(departure.time)),
            unknown_hours: self.timing.unknown_hours(),
            stop_cost: self.stop_cost(&about.cost_unit)?,
            min_difference: self.min_difference.unwrap_or_default(),
            avoid_places: self.choices.avoided_places(),
        })
    }

    fn stop_cost(&self, cost_unit: &str) -> anyhow::Result<f64> {
        match self.stop_cost {
            None => Ok(0.0),
            Some(StopCost::InIndexUnit(cost)) => Ok(cost),
            Some(StopCost::Time(time)) => seconds_per_cost(cost_unit)
                .map(|seconds| time.as_secs_f64() / seconds)
                .context("--stop-cost: this index's costs are not times, so give a number in its own unit"),
        }
    }

    fn precedences(&self, needs: &Needs) -> anyhow::Result<Vec<api::Precedence>> {
        let need_called = |name: &str| {
            needs.called(name).map(|need| need as u32).with_context(|| {
                format!(
                    "--order: {:?} is neither a need's text nor its position, 1 to {}",
                    name.trim(),
                    self.needs.len()
                )
            })
        };
        let mut precedences = Vec::new();
        for order in &self.order {
            let chain = order.split(',').map(need_called).collect::<anyhow::Result<Vec<_>>>()?;
            ensure!(chain.len() > 1, "--order {order:?}: name two or more needs, with commas between them");
            precedences
                .extend(chain.windows(2).map(|pair| api::Precedence { before: pair[0], after: pair[1] }));
        }
        Ok(precedences)
    }
}

fn seconds_until(deadline: When, Departure { clock, time }: &Departure) -> anyhow::Result<f64> {
    let seconds = clock.next(deadline, *time)?.duration_since(*time).as_secs_f64();
    ensure!(seconds >= 0.0, "that is before the departure, {}", clock.in_full(*time));
    ensure!(seconds <= WEEK_SECONDS, "that is over 7 days after the departure, {}", clock.in_full(*time));
    Ok(seconds)
}
