//! The sweeps over k and beta, and the means that they give.

use anyhow::{Result, ensure};
use korsp::internals::network::{Cost, PlaceId, UNREACHABLE};

use crate::baselines::Answer;
use crate::city::{City, Errand};
use crate::contestants::{Contestant, Run};

pub const KS: [usize; 6] = [1, 10, 20, 30, 40, 50];
pub const DEFAULT_K: usize = 10;
pub const BETAS: [f64; 7] = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

pub struct Results {
    pub city: String,
    /// With exact keywords, for each of [`KS`].
    pub by_k: Vec<Trial>,
    /// With topics, for each of [`BETAS`].
    pub by_beta: Vec<Trial>,
}

/// All queries at one setting.
pub struct Trial {
    pub k: usize,
    pub beta: Option<f64>,
    pub keywords_per_need: f64,
    pub scores: Vec<Score>,
}

/// Means over the queries.
pub struct Score {
    pub contestant: Contestant,
    pub milliseconds: f64,
    pub routes_examined: f64,
    pub neighbor_queries: f64,
    pub capped: usize,
    /// `None` if any query was capped, because the rest would be the easy ones.
    pub quality: Option<Quality>,
}

pub struct Quality {
    /// Of all k routes, in the data's unit.
    pub cost: f64,
    /// By what share the cheapest route sent is dearer than the optimum, where that is not 0.
    pub excess: f64,
    /// The share of queries in which it is not.
    pub optimal: f64,
    /// The share of needs whose own keyword is at some stop of the cheapest route.
    pub literal: f64,
}

impl Results {
    pub fn measure(city: &City) -> Result<Self> {
        let with_topics = [Contestant::Optimal, Contestant::KorSp];
        Ok(Self {
            city: city.name.clone(),
            by_k: KS.iter().map(|&k| Trial::run(city, &Contestant::ALL, k, None)).collect::<Result<_>>()?,
            by_beta: BETAS
                .iter()
                .map(|&beta| Trial::run(city, &with_topics, DEFAULT_K, Some(beta)))
                .collect::<Result<_>>()?,
        })
    }
}

impl Trial {
    /// The first contestant is the optimal search, by which the others are judged.
    fn run(city: &City, contestants: &[Contestant], k: usize, beta: Option<f64>) -> Result<Self> {
        eprintln!(
            "{}: k = {k}{}",
            city.name,
            beta.map_or_else(String::new, |beta| format!(", beta = {beta}"))
        );
        let mut runs: Vec<Vec<Run>> = contestants.iter().map(|_| Vec::new()).collect();
        let mut accepted = Vec::new();
        for (number, errand) in city.errands.iter().enumerate() {
            let query = city.query(errand, k, beta)?;
            accepted.extend(query.needs.iter().map(|need| need.keywords.len() as f64));
            let optimal = contestants[0].run(city, &query, UNREACHABLE)?;
            let optima = costs(&optimal.answer);
            ensure!(!optimal.answer.capped, "the optimal search ran out of time on query {number}");
            runs[0].push(optimal);
            for (&contestant, runs) in contestants.iter().zip(&mut runs).skip(1) {
                let run = contestant.run(city, &query, optima[optima.len() - 1])?;
                let found = costs(&run.answer);
                let is_exact = contestant == Contestant::Pacer && !run.answer.capped;
                let is_sound =
                    if is_exact { found == optima } else { found.iter().all(|&cost| cost >= optima[0]) };
                ensure!(
                    is_sound,
                    "query {number}: {} found {found:?}, the optimal search {optima:?}",
                    contestant.name()
                );
                runs.push(run);
            }
        }
        let scores =
            contestants.iter().zip(&runs).map(|(&who, its)| Score::of(city, who, its, &runs[0])).collect();
        Ok(Self { k, beta, keywords_per_need: mean(accepted), scores })
    }

    pub fn score(&self, contestant: Contestant) -> Option<&Score> {
        self.scores.iter().find(|score| score.contestant == contestant)
    }
}

impl Score {
    fn of(city: &City, contestant: Contestant, runs: &[Run], optimal: &[Run]) -> Self {
        let capped = runs.iter().filter(|run| run.answer.capped).count();
        Self {
            contestant,
            milliseconds: mean(runs.iter().map(|run| run.time.as_secs_f64() * 1e3)),
            routes_examined: mean(runs.iter().map(|run| run.answer.routes_examined as f64)),
            neighbor_queries: mean(runs.iter().map(|run| run.answer.neighbor_queries as f64)),
            capped,
            quality: (capped == 0).then(|| Quality::of(city, runs, optimal)).flatten(),
        }
    }
}

impl Quality {
    fn of(city: &City, runs: &[Run], optimal: &[Run]) -> Option<Self> {
        let real = |cost| city.index.manifest.contents.cost_scale.to_real(cost);
        let cheapest = |runs: &[Run]| {
            runs.iter().map(|run| run.answer.routes.iter().min().cloned()).collect::<Option<Vec<_>>>()
        };
        let (best, optima) = (cheapest(runs)?, cheapest(optimal)?);
        let pairs = || best.iter().zip(&optima).map(|(best, optimum)| (real(best.0), real(optimum.0)));
        let literal = |(errand, (_, places)): (&Errand, &(Cost, Vec<PlaceId>))| {
            let is_offered =
                |keyword| places.iter().any(|&place| city.catalog.keywords(place).contains(keyword));
            mean(errand.keywords.iter().map(|keyword| f64::from(is_offered(keyword))))
        };
        Some(Self {
            cost: mean(runs.iter().map(|run| mean(costs(&run.answer).into_iter().map(real)))),
            excess: mean(
                pairs().filter(|&(_, optimum)| optimum > 0.0).map(|(best, optimum)| best / optimum - 1.0),
            ),
            optimal: mean(pairs().map(|(best, optimum)| f64::from(best == optimum))),
            literal: mean(city.errands.iter().zip(&best).map(literal)),
        })
    }
}

fn costs(answer: &Answer) -> Vec<Cost> {
    answer.routes.iter().map(|&(cost, _)| cost).collect()
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}
