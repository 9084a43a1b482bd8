//! The limits on a request's repeated fields. A request far over them takes many times more memory
//! decoded than on the wire, so a server checks these before it lets one wait in a queue.

use super::Error;
use super::fields::at_most;
use crate::api;
use crate::search::MAX_NEEDS;

const MAX_PRECEDENCES: usize = 256;
const MAX_KEYWORDS: usize = 256;
const MAX_LOCATIONS: usize = 5_000;

pub trait Counted {
    fn check_counts(&self) -> Result<(), Error>;
}

impl Counted for api::FindRoutesRequest {
    fn check_counts(&self) -> Result<(), Error> {
        at_most("needs", self.needs.len(), MAX_NEEDS, "needs")?;
        for (number, need) in self.needs.iter().enumerate() {
            at_most(format_args!("needs[{number}].keywords"), need.keywords.len(), MAX_KEYWORDS, "keywords")?;
        }
        at_most("precedences", self.precedences.len(), MAX_PRECEDENCES, "precedences")
    }
}

impl Counted for api::FindNearestRequest {
    fn check_counts(&self) -> Result<(), Error> {
        let keywords = self.need.as_ref().map_or(0, |need| need.keywords.len());
        at_most("need.keywords", keywords, MAX_KEYWORDS, "keywords")
    }
}

impl Counted for api::ComputeDistancesRequest {
    fn check_counts(&self) -> Result<(), Error> {
        at_most("sources", self.sources.len(), MAX_LOCATIONS, "locations")?;
        at_most("targets", self.targets.len(), MAX_LOCATIONS, "locations")
    }
}
