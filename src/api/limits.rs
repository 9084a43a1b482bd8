//! The limits on the requests' repeated fields, as the proto's comments state them. A request far over
//! them takes many times more memory decoded than on the wire, so a server checks them before it decodes.

use std::fmt::Display;

pub const NEEDS: ListLimit = ListLimit { most: 16, things: "needs" };
pub const PRECEDENCES: ListLimit = ListLimit { most: 256, things: "precedences" };
pub const KEYWORDS: ListLimit = ListLimit { most: 256, things: "keywords" };
pub const AT: ListLimit = ListLimit { most: 1_000, things: "locations" };
pub const CONDITIONS: ListLimit = ListLimit { most: 16, things: "conditions" };
pub const VALUES: ListLimit = ListLimit { most: 64, things: "values" };
pub const AVOIDED: ListLimit = ListLimit { most: 10_000, things: "places" };
pub const MATRIX_SIDE: ListLimit = ListLimit { most: 5_000, things: "locations" };
const ANY_OTHER: ListLimit = ListLimit { most: 1 << 16, things: "elements" };

#[derive(Clone, Copy, Debug)]
pub struct ListLimit {
    pub most: usize,
    things: &'static str,
}

impl ListLimit {
    /// For a repeated field, by the names in the proto.
    pub fn of(message: &str, field: &str) -> Self {
        match (message, field) {
            ("FindRoutesRequest", "needs") => NEEDS,
            ("FindRoutesRequest", "precedences") => PRECEDENCES,
            ("FindRoutesRequest" | "FindNearestRequest", "avoid_places") => AVOIDED,
            ("ComputeDistancesRequest", "sources" | "targets") => MATRIX_SIDE,
            ("Need", "keywords") => KEYWORDS,
            ("Need", "at") => AT,
            ("Need", "conditions") => CONDITIONS,
            ("Condition", "values") => VALUES,
            _ => ANY_OTHER,
        }
    }

    pub fn check(self, field: impl Display, length: usize) -> Result<(), TooLong> {
        let Self { most, things } = self;
        if length <= most {
            return Ok(());
        }
        let problem = format!("at most {most} {things} are allowed, not {length}");
        Err(TooLong { field: field.to_string(), problem })
    }
}

pub struct TooLong {
    pub field: String,
    pub problem: String,
}
