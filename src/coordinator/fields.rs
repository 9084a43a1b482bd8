//! The defaults and limits of the requests' plain fields, as the proto's comments state them.

use std::fmt::Display;
use std::time::Duration;

use super::Error;
use super::error::Quoted;
use crate::api;
use crate::network::{Cost, CostScale, MAX_HOP, UNREACHABLE};
use crate::search::Precedences;

const MAX_K: usize = 1_000;
const DEFAULT_MIN_SIMILARITY: f64 = 0.5;

pub fn at_most(field: impl Display, given: usize, limit: usize, things: &str) -> Result<(), Error> {
    if given > limit {
        return Err(Error::invalid(field, format!("at most {limit} {things} are allowed, not {given}")));
    }
    Ok(())
}

pub fn k(given: u32, default: usize, things: &str) -> Result<usize, Error> {
    at_most("k", given as usize, MAX_K, things)?;
    Ok(if given == 0 { default } else { given as usize })
}

pub fn enumeration<Known: TryFrom<i32>>(field: &str, number: i32) -> Result<Known, Error> {
    let unknown = |_| Error::invalid(field, format!("{number} is not a value that this server knows"));
    Known::try_from(number).map_err(unknown)
}

pub fn min_similarity(given: Option<f64>) -> Result<f64, Error> {
    share("min_similarity", given.unwrap_or(DEFAULT_MIN_SIMILARITY))
}

pub fn share(field: &str, given: f64) -> Result<f64, Error> {
    match given {
        0.0..=1.0 => Ok(given),
        _ => Err(Error::invalid(field, format!("must be from 0 to 1, not {given:?}"))),
    }
}

/// Rounded to the step of the index's costs.
pub fn stop_cost(given: f64, scale: CostScale) -> Result<Cost, Error> {
    let most = scale.to_real(MAX_HOP);
    if !(0.0..=most).contains(&given) {
        return Err(Error::invalid(
            "stop_cost",
            format!("must be from 0 to {most} on this index, not {given:?}"),
        ));
    }
    Ok(scale.to_fixed(given))
}

/// The least cost that is too much.
pub fn max_cost(given: Option<f64>, scale: CostScale) -> Result<Cost, Error> {
    match given {
        None => Ok(UNREACHABLE),
        Some(cost @ 0.0..) => Ok(scale.just_above(cost)),
        Some(other) => Err(Error::invalid("max_cost", format!("must be 0 or more, not {other:?}"))),
    }
}

pub fn time_limit(given: Option<pbjson_types::Duration>) -> Result<Option<Duration>, Error> {
    let Some(given) = given else { return Ok(None) };
    match (u64::try_from(given.seconds), u32::try_from(given.nanos)) {
        (Ok(seconds), Ok(nanos @ ..1_000_000_000)) if (seconds, nanos) != (0, 0) => {
            Ok(Some(Duration::new(seconds, nanos)))
        }
        _ => Err(Error::invalid("time_limit", "must be a positive duration, or unset for the default")),
    }
}

fn name_of(need: &api::Need, number: usize) -> String {
    match need.keywords.first().unwrap_or(&need.text).as_str() {
        "" => format!("needs[{number}]"),
        words => Quoted(words).to_string(),
    }
}

/// The distinct pairs (before, after), in the order given. There are at most `MAX_NEEDS` needs.
pub fn precedences(given: &[api::Precedence], needs: &[api::Need]) -> Result<Vec<(usize, usize)>, Error> {
    let need_count = needs.len();
    let mut pairs = Vec::with_capacity(given.len());
    for (position, precedence) in given.iter().enumerate() {
        let pair = (precedence.before as usize, precedence.after as usize);
        for (end, need) in [("before", pair.0), ("after", pair.1)] {
            if need >= need_count {
                let problem =
                    format!("there is no need {need}; the request has {need_count}, numbered from 0");
                return Err(Error::invalid(format_args!("precedences[{position}].{end}"), problem));
            }
        }
        if pairs.contains(&pair) {
            continue;
        }
        if pair.0 == pair.1 || Precedences::new(need_count, &pairs).earlier(pair.0).contains(pair.1) {
            let [before, after] = [pair.0, pair.1].map(|number| name_of(&needs[number], number));
            let problem = format!("{before} before {after} closes a cycle; leave it out");
            return Err(Error::invalid(format_args!("precedences[{position}]"), problem));
        }
        pairs.push(pair);
    }
    Ok(pairs)
}
