//! The limits on repeated fields, for a request that is decoded already.

use std::fmt::Arguments;

use tonic::Status;

use super::Error;
use crate::api;
use crate::api::limits::{
    AT, AVOIDED, CONDITIONS, KEYWORDS, MATRIX_SIDE, NEEDS, PRECEDENCES, TooLong, VALUES,
};
use crate::search::MAX_NEEDS;

const _: () = assert!(NEEDS.most <= MAX_NEEDS);

#[doc(hidden)]
impl From<TooLong> for Error {
    fn from(TooLong { field, problem }: TooLong) -> Self {
        Self::invalid(field, problem)
    }
}

impl From<TooLong> for Status {
    fn from(list: TooLong) -> Self {
        Error::from(list).into()
    }
}

pub trait Counted {
    fn check_counts(&self) -> Result<(), Error>;
}

impl Counted for api::FindRoutesRequest {
    fn check_counts(&self) -> Result<(), Error> {
        NEEDS.check("needs", self.needs.len())?;
        for (number, need) in self.needs.iter().enumerate() {
            check_need(need, format_args!("needs[{number}]"))?;
        }
        PRECEDENCES.check("precedences", self.precedences.len())?;
        Ok(AVOIDED.check("avoid_places", self.avoid_places.len())?)
    }
}

impl Counted for api::FindNearestRequest {
    fn check_counts(&self) -> Result<(), Error> {
        if let Some(need) = &self.need {
            check_need(need, format_args!("need"))?;
        }
        Ok(AVOIDED.check("avoid_places", self.avoid_places.len())?)
    }
}

impl Counted for api::ComputeDistancesRequest {
    fn check_counts(&self) -> Result<(), Error> {
        MATRIX_SIDE.check("sources", self.sources.len())?;
        Ok(MATRIX_SIDE.check("targets", self.targets.len())?)
    }
}

fn check_need(need: &api::Need, field: Arguments) -> Result<(), Error> {
    KEYWORDS.check(format_args!("{field}.keywords"), need.keywords.len())?;
    AT.check(format_args!("{field}.at"), need.at.len())?;
    CONDITIONS.check(format_args!("{field}.conditions"), need.conditions.len())?;
    for (number, condition) in need.conditions.iter().enumerate() {
        VALUES.check(format_args!("{field}.conditions[{number}].values"), condition.values.len())?;
    }
    Ok(())
}
