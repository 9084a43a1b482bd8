//! Finds the cheapest order of some visits that has no spare stop.
//!
//! Under precedences, that depends on the order. With z before y, and places A = {x, y}, B = {z} and
//! C = {y}, the route A, B, C needs all three stops while B, A, C does not.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use arrayvec::ArrayVec;
use rustc_hash::FxHashSet;

use super::choices::Choice;
use super::orders::{Legs, Orders, Slot};
use super::ranking::Stops;
use crate::network::Cost;
use crate::search::{MAX_NEEDS, NeedSet, Precedences};

/// The budget ran out.
pub struct Stopped;

/// The beginning of a route.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Prefix {
    pub stops: Stops,
    served: NeedSet,
    /// For each stop, what would be served without it. Ascending, so that like prefixes compare equal.
    without: ArrayVec<NeedSet, MAX_NEEDS>,
}

impl Prefix {
    /// The whole route, unless it has a spare stop.
    pub fn along(path: &[Slot], visits: &[Choice], precedences: &Precedences) -> Option<Self> {
        let mut prefix = Self::default();
        path.iter().all(|&slot| prefix.extend(&visits[slot as usize - 1], precedences)).then_some(prefix)
    }

    /// False once a stop makes no difference to what is served, for then it never will again.
    fn extend(&mut self, visit: &Choice, precedences: &Precedences) -> bool {
        // Visits in a row to one place are one stop.
        if self.stops.last() == Some(&visit.place) {
            return true;
        }
        self.stops.push(visit.place);
        self.without.iter_mut().for_each(|served| *served = precedences.serve(*served, visit.offers));
        self.without.push(self.served);
        self.without.sort_unstable();
        self.served = precedences.serve(self.served, visit.offers);
        !self.without.contains(&self.served)
    }
}

/// A* over the orders, whose tails are exact but for spare stops. `is_spent` is given the bytes in use.
pub fn cheapest(
    (orders, legs): (&Orders, &Legs),
    (visits, precedences): (&[Choice], &Precedences),
    limit: Cost,
    is_spent: impl Fn(usize) -> bool,
) -> Result<Option<(Cost, Stops)>, Stopped> {
    let steps = &orders.steps;
    // Among equal estimates the step that is farthest along goes first.
    let mut queue = BinaryHeap::from([(Reverse(steps[0].tail), 0, Prefix::default())]);
    let mut seen = FxHashSet::default();
    while let Some((Reverse(estimate), at, prefix)) = queue.pop() {
        if at == steps.len() - 1 {
            return Ok(Some((estimate, prefix.stops)));
        }
        if !seen.insert((at, prefix.served, prefix.without.clone())) {
            continue;
        }
        if seen.len().is_multiple_of(256) && is_spent((seen.len() + queue.len()) * size_of::<Prefix>()) {
            return Err(Stopped);
        }
        for next in steps[at].successors() {
            let slot = steps[next].slot as usize;
            let estimate = estimate - steps[at].tail + legs[steps[at].slot as usize][slot] + steps[next].tail;
            let mut longer = prefix.clone();
            if estimate < limit && (slot == 0 || longer.extend(&visits[slot - 1], precedences)) {
                queue.push((Reverse(estimate), next, longer));
            }
        }
    }
    Ok(None)
}
