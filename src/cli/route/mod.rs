//! `korsp route`.

mod geojson;
mod text;

use std::time::Duration;

use anyhow::{bail, ensure};

use super::query::{Format, MatchingArgs, Service, Source, Where, parse_need, wording};
use super::terminal::print_json;
use crate::api::{self, find_routes_response::Event};

#[derive(clap::Args)]
#[command(after_help = "Example:
  korsp route --index aachen.index --from 50.7753,6.0839 --round-trip \"get cash\" coffee pharmacy")]
pub struct Args {
    /// What to get done, up to 16: free text such as "get cash", or keywords:atm,bank for any of those
    #[arg(value_name = "NEED", value_parser = parse_need, required_unless_present = "to")]
    needs: Vec<api::Need>,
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
    /// Leave out routes that cost more than this, in the index's unit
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
    /// Find each leg's path and length; implied by --format geojson
    #[arg(long, visible_alias = "geometry")]
    include_geometry: bool,
    /// How to print the answer
    #[arg(long, default_value = "text")]
    format: Format,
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

pub fn run(args: &Args) -> anyhow::Result<()> {
    let service = args.source.open()?;
    print_routes(&service, &args.request(&service)?, args.format)
}

/// Prints each event of the answer as it arrives.
pub fn print_routes(
    service: &Service,
    request: &api::FindRoutesRequest,
    format: Format,
) -> anyhow::Result<()> {
    let mut printer: Box<dyn Printer> = match format {
        Format::Json => return service.find_routes(request, |response| print_json(&response)),
        Format::Text => Box::new(text::Text::new(request, service.describe()?)),
        Format::Geojson => Box::new(geojson::Geojson::new(request, service.describe()?)),
    };
    service.find_routes(request, |response| match &response.event {
        Some(Event::Interpretation(interpretation)) => printer.interpretation(interpretation),
        Some(Event::Route(route)) => printer.route(route),
        Some(Event::Summary(summary)) => printer.summary(summary),
        // A kind of event that a later server added.
        None => Ok(()),
    })
}

trait Printer {
    fn interpretation(&mut self, interpretation: &api::Interpretation) -> anyhow::Result<()>;
    fn route(&mut self, route: &api::Route) -> anyhow::Result<()>;
    fn summary(&mut self, summary: &api::Summary) -> anyhow::Result<()>;
}

/// The user's own words for some of a request's needs.
fn needs_named(request: &api::FindRoutesRequest, numbers: &[u32]) -> Vec<String> {
    let needs = numbers.iter().filter_map(|&number| request.needs.get(number as usize));
    needs.map(|need| wording::need(need).into_owned()).collect()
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
        Ok(api::FindRoutesRequest {
            destination: destination.or_else(|| self.round_trip.then(|| origin.clone())),
            origin: Some(origin),
            needs: self.needs.clone(),
            k: self.k.unwrap_or_default(),
            precedences: self.precedences()?,
            use_priorities: self.use_priorities,
            matching: self.matching.matching(),
            min_similarity: self.matching.min_similarity,
            algorithm: algorithm.into(),
            kor_sp,
            max_cost: self.max_cost,
            time_limit: self.time_limit.map(Into::into),
            include_geometry: self.include_geometry || self.format == Format::Geojson,
            ..Default::default()
        })
    }

    fn precedences(&self) -> anyhow::Result<Vec<api::Precedence>> {
        let mut precedences = Vec::new();
        for order in &self.order {
            let chain = order.split(',').map(|name| self.need_called(name.trim()));
            let chain = chain.collect::<anyhow::Result<Vec<_>>>()?;
            ensure!(chain.len() > 1, "--order {order:?}: name two or more needs, with commas between them");
            precedences
                .extend(chain.windows(2).map(|pair| api::Precedence { before: pair[0], after: pair[1] }));
        }
        Ok(precedences)
    }

    fn need_called(&self, name: &str) -> anyhow::Result<u32> {
        let by_text = self.needs.iter().position(|need| wording::need(need).eq_ignore_ascii_case(name));
        let by_position = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.needs.len());
        match by_text.or_else(by_position) {
            Some(need) => Ok(need as u32),
            None => bail!(
                "--order: {name:?} is neither a need's text nor its position, 1 to {}",
                self.needs.len()
            ),
        }
    }
}
