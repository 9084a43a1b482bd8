//! What every part of the search reads.

use crate::search::{Budget, Nearby, Precedences};

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub nearby: &'a Nearby<'a>,
    pub precedences: &'a Precedences,
    pub budget: &'a Budget<'a>,
}
