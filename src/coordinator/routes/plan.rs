//! A `FindRoutesRequest`, checked and understood.

use std::time::Duration;

use crate::api;
use crate::coordinator::places::OwnPlace;
use crate::coordinator::timing::{self, Timing};
use crate::coordinator::{Coordinator, Counted, Error, fields, needs};
use crate::network::UNREACHABLE;
use crate::search::timed::Time;
use crate::search::{Atlas, Query, kor_sp};
use crate::shard::Lookup;

const DEFAULT_K: usize = 3;

pub struct Plan<'a> {
    /// It has no needs only if it has a destination.
    pub query: Query<'a>,
    pub method: Method<'a>,
    pub own_places: Vec<OwnPlace>,
    pub time_limit: Option<Duration>,
    pub interpretation: api::Interpretation,
}

pub enum Method<'a> {
    Optimal,
    KorSp(kor_sp::Options),
    /// `stop_cost` and `max_cost` are times here, and the query has neither.
    Timed {
        timing: Timing<'a>,
        stop_time: Time,
        deadline: Time,
    },
}

impl Coordinator {
    /// The cheap checks come first, so that a request over a limit is refused at once. The last step takes
    /// one round, for the labels of the ends and of named places.
    pub(super) fn plan(&self, request: &api::FindRoutesRequest, lookup: &Lookup) -> Result<Plan<'_>, Error> {
        request.check_counts()?;
        if request.needs.is_empty() && request.destination.is_none() {
            return Err(Error::invalid("needs", "give at least one need, or a destination"));
        }
        let named: Vec<_> = request
            .needs
            .iter()
            .enumerate()
            .map(|(number, need)| (need, format!("needs[{number}]")))
            .collect();
        for (need, field) in &named {
            needs::check(need, format_args!("{field}"))?;
        }
        let k = fields::k(request.k, DEFAULT_K, "routes")?;
        let mut precedences = fields::precedences(&request.precedences, &request.needs)?;
        let time_limit = fields::time_limit(request.time_limit)?;
        let min_difference = fields::share("min_difference", request.min_difference)?;
        let method = self.method(request, &named)?;
        let (below, stop_cost) = match method {
            Method::Timed { .. } => (UNREACHABLE, 0),
            _ => (
                fields::max_cost(request.max_cost, self.scale())?,
                fields::stop_cost(request.stop_cost, self.scale())?,
            ),
        };
        let comparison = self.comparison(request.matching, request.min_similarity)?;

        let origin = self.locate(request.origin.as_ref(), format_args!("origin"))?;
        let destination =
            request.destination.as_ref().map(|end| self.locate(Some(end), format_args!("destination")));
        let (destination, destination_snap) = destination.transpose()?.map(|end| (end.end, end.snap)).unzip();
        let mut atlas = Atlas::new(&self.catalog, &self.streets, origin.end, destination);
        let choices = self.choices(&named, &request.avoid_places, comparison, &mut atlas)?;
        if request.use_priorities {
            self.priorities.add(&choices.needs, &mut precedences);
        }

        let precedence = |&(before, after): &(usize, usize)| api::Precedence {
            before: before as u32,
            after: after as u32,
        };
        let interpretation = api::Interpretation {
            needs: choices.matches,
            precedences: precedences.iter().map(precedence).collect(),
            origin: origin.snap,
            destination: destination_snap.flatten(),
            build_id: self.index.manifest.build_id.clone(),
        };
        let query = Query::new(lookup, atlas, choices.needs, choices.avoided)?;
        let query = Query { precedences, k, below, stop_cost, min_difference, fixed: choices.fixed, ..query };
        Ok(Plan { query, method, own_places: choices.own_places, time_limit, interpretation })
    }

    fn method(
        &self,
        request: &api::FindRoutesRequest,
        needs: &[(&api::Need, String)],
    ) -> Result<Method<'_>, Error> {
        let is_kor_sp =
            fields::enumeration::<api::Algorithm>("algorithm", request.algorithm)? == api::Algorithm::KorSp;
        if is_kor_sp {
            check_for_kor_sp(request)?;
        }
        Ok(match self.timing(request.departure_time, request.unknown_hours, needs)? {
            Some(timing) => Method::Timed {
                timing,
                stop_time: timing::stop_time(request.stop_cost)?,
                deadline: timing::deadline(request.max_cost)?,
            },
            None if is_kor_sp => {
                let api::KorSpOptions { relaxed_dominance, replace_stops } =
                    request.kor_sp.unwrap_or_default();
                Method::KorSp(kor_sp::Options { relaxed_dominance, replace_stops })
            }
            None => Method::Optimal,
        })
    }
}

fn check_for_kor_sp(request: &api::FindRoutesRequest) -> Result<(), Error> {
    let beyond_the_paper = [
        ("departure_time", request.departure_time.is_some()),
        ("unknown_hours", request.unknown_hours != 0),
        ("stop_cost", request.stop_cost != 0.0),
        ("min_difference", request.min_difference != 0.0),
    ];
    match beyond_the_paper.into_iter().find(|&(_, is_set)| is_set) {
        Some((field, _)) => Err(Error::invalid(
            field,
            "is not part of ALGORITHM_KOR_SP; leave it out, or use ALGORITHM_OPTIMAL",
        )),
        None => Ok(()),
    }
}
