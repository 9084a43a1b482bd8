//! A `FindRoutesRequest`, checked and understood.

use std::time::Duration;

use crate::api;
use crate::coordinator::locations::Located;
use crate::coordinator::{Coordinator, Counted, Error, fields, needs};
use crate::network::Cost;
use crate::search::{Need, kor_sp};

const DEFAULT_K: usize = 3;

pub struct Plan {
    pub origin: Located,
    pub destination: Option<Located>,
    /// Empty only if there is a destination.
    pub needs: Vec<Need>,
    pub precedences: Vec<(usize, usize)>,
    pub k: usize,
    pub below: Cost,
    pub time_limit: Option<Duration>,
    /// `None` for the optimal search.
    pub kor_sp: Option<kor_sp::Options>,
}

impl Coordinator {
    /// The cheap checks come first, so that a request over a limit is refused at once.
    pub(super) fn plan(&self, request: &api::FindRoutesRequest) -> Result<Plan, Error> {
        request.check_counts()?;
        if request.needs.is_empty() && request.destination.is_none() {
            return Err(Error::invalid("needs", "give at least one need, or a destination"));
        }
        for (number, need) in request.needs.iter().enumerate() {
            needs::check(need, format_args!("needs[{number}]"))?;
        }
        let k = fields::k(request.k, DEFAULT_K, "routes")?;
        let mut precedences = fields::precedences(&request.precedences, &request.needs)?;
        let below = fields::max_cost(request.max_cost, self.scale())?;
        let time_limit = fields::time_limit(request.time_limit)?;
        let kor_sp = match fields::enumeration("algorithm", request.algorithm)? {
            api::Algorithm::Unspecified | api::Algorithm::Optimal => None,
            api::Algorithm::KorSp => {
                let api::KorSpOptions { relaxed_dominance, replace_stops } =
                    request.kor_sp.unwrap_or_default();
                Some(kor_sp::Options { relaxed_dominance, replace_stops })
            }
        };
        let comparison = self.comparison(request.matching, request.min_similarity)?;

        let origin = self.locate(request.origin.as_ref(), format_args!("origin"))?;
        let destination =
            request.destination.as_ref().map(|end| self.locate(Some(end), format_args!("destination")));
        let destination = destination.transpose()?;
        let understand = |(number, need)| self.understand(need, comparison, format_args!("needs[{number}]"));
        let needs = tracing::info_span!("matching")
            .in_scope(|| request.needs.iter().enumerate().map(understand).collect::<Result<Vec<_>, _>>())?;
        if request.use_priorities {
            self.priorities.add(&needs, &mut precedences);
        }
        Ok(Plan { origin, destination, needs, precedences, k, below, time_limit, kor_sp })
    }

    pub(super) fn interpretation(&self, plan: &Plan) -> api::Interpretation {
        let precedence = |&(before, after): &(usize, usize)| api::Precedence {
            before: before as u32,
            after: after as u32,
        };
        api::Interpretation {
            needs: plan.needs.iter().map(|need| self.need_message(need)).collect(),
            precedences: plan.precedences.iter().map(precedence).collect(),
            origin: plan.origin.snap,
            destination: plan.destination.as_ref().and_then(|end| end.snap),
            build_id: self.index.manifest.build_id.clone(),
        }
    }
}
