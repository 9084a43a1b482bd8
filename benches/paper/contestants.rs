//! The algorithms that are compared, and one timed run of each.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use anyhow::Result;
use korsp::internals::network::Cost;
use korsp::internals::search::kor_sp::{self, Options};
use korsp::internals::search::{self, Outcome, Query, Route};

use crate::baselines::{Answer, pacer, pruning_kosr};
use crate::city::{City, budget};

pub const TIME_CAP: Duration = Duration::from_secs(5);
pub const PACER_TIME_CAP: Duration = Duration::from_secs(1);

/// A run that is quicker than this is repeated, and the best of three times counts.
const QUICK: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contestant {
    Optimal,
    KorSp,
    OkorSp,
    PkorSp,
    RkorSp,
    PruningKosr,
    Pacer,
}

pub struct Run {
    pub answer: Answer,
    pub time: Duration,
}

impl Contestant {
    pub const ALL: [Self; 7] = [
        Self::Optimal,
        Self::KorSp,
        Self::OkorSp,
        Self::PkorSp,
        Self::RkorSp,
        Self::PruningKosr,
        Self::Pacer,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "Optimal",
            Self::KorSp => "KOR-SP",
            Self::OkorSp => "OKOR-SP",
            Self::PkorSp => "PKOR-SP",
            Self::RkorSp => "RKOR-SP",
            Self::PruningKosr => "PruningKOSR",
            Self::Pacer => "PACER",
        }
    }

    /// Only PACER is told `kth_cost`, that of the optimal search's last route, as its budget.
    pub fn run(self, city: &City, query: &Query, kth_cost: Cost) -> Result<Run> {
        let mut query = query.clone();
        match self {
            Self::PkorSp => city.priorities.add(&query.needs, &mut query.precedences),
            Self::Pacer => query.below = kth_cost + 1,
            _ => {}
        }
        let timed = || -> Result<Run> {
            let start = Instant::now();
            Ok(Run { answer: self.answer(city, &query)?, time: start.elapsed() })
        };
        let mut run = timed()?;
        if run.time < QUICK {
            run.time = run.time.min(timed()?.time).min(timed()?.time);
        }
        Ok(run)
    }

    fn answer(self, city: &City, query: &Query) -> Result<Answer> {
        let (lookup, budget) =
            (city.lookup(), budget(if self == Self::Pacer { PACER_TIME_CAP } else { TIME_CAP }));
        let mut routes = Vec::new();
        let mut keep = |route: Route| {
            routes.push((route.cost, route.stops.iter().map(|stop| stop.place).collect()));
            ControlFlow::Continue(())
        };
        let ending = match self {
            Self::PruningKosr => return Ok(pruning_kosr::search(&lookup, query, &budget)?),
            Self::Pacer => return Ok(pacer::search(&lookup, query, &budget)?),
            Self::Optimal => search::optimal(&lookup, query, &budget, &mut keep)?,
            Self::KorSp | Self::OkorSp | Self::PkorSp | Self::RkorSp => {
                let options =
                    Options { relaxed_dominance: self == Self::OkorSp, replace_stops: self == Self::RkorSp };
                kor_sp::search(&lookup, &city.tables, query, options, &budget, &mut keep)?
            }
        };
        Ok(Answer {
            routes,
            routes_examined: ending.routes_examined,
            neighbor_queries: ending.neighbor_queries,
            capped: matches!(ending.outcome, Outcome::LimitReached { .. }),
        })
    }
}
