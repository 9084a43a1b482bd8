//! Finds the cheapest order of some visits that has no spare stop.
//!
//! Under precedences, that depends on the order. With z before y, and places A = {x, y}, B = {z} and
//! C = {y}, the route A, B, C needs all three stops while B, A, C does not.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use arrayvec::ArrayVec;
use rustc_hash::FxHashSet;

use super::choices::Choice;
use super::orders::Orders;
use super::slots::{ENDS, Path, Slot};
use super::visits::Visits;
use crate::network::Cost;
use crate::search::budget::Stopped;
use crate::search::{MAX_NEEDS, NeedSet, Precedences};

pub fn has_no_spare_stop(path: &[Slot], visits: &[Choice], precedences: &Precedences) -> bool {
    let mut prefix = Prefix::default();
    precedences.ordered().is_empty() || path.iter().all(|&slot| prefix.extend(slot, visits, precedences))
}

/// Leaves out visits, first to last, for as long as the rest serve every need.
pub fn without_spare_stops(mut path: Path, visits: &[Choice], precedences: &Precedences) -> Path {
    for slot in path.clone() {
        let others =
            path.iter().filter(|&&other| other != slot).map(|&other| visits[other as usize - 1].offers);
        if others.fold(NeedSet::EMPTY, |served, offers| precedences.serve(served, offers))
            == precedences.all()
        {
            path.retain(|other| *other != slot);
        }
    }
    path
}

/// The beginning of a route.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    path: Path,
    served: NeedSet,
    /// For each stop, what would be served without it. Ascending, so that like prefixes compare equal.
    without: ArrayVec<NeedSet, MAX_NEEDS>,
}

impl Prefix {
    /// False once a stop makes no difference to what is served, for then it never will again.
    fn extend(&mut self, slot: Slot, visits: &[Choice], precedences: &Precedences) -> bool {
        let visit = &visits[slot as usize - 1];
        let is_same_stop = self.path.last().is_some_and(|&last| visits[last as usize - 1].spot == visit.spot);
        self.path.push(slot);
        if is_same_stop {
            return true;
        }
        self.without.iter_mut().for_each(|served| *served = precedences.serve(*served, visit.offers));
        self.without.push(self.served);
        self.without.sort_unstable();
        self.served = precedences.serve(self.served, visit.offers);
        !self.without.contains(&self.served)
    }
}

/// A* over the orders, whose tails are exact but for spare stops. `check` is given the bytes in use.
pub fn cheapest(
    orders: &Orders,
    visits: &Visits,
    precedences: &Precedences,
    limit: Cost,
    check: impl Fn(usize) -> Result<(), Stopped>,
) -> Result<Option<Path>, Stopped> {
    let (steps, legs) = (orders.steps(), visits.legs());
    // Among equal estimates the step that is farthest along goes first.
    let mut queue = BinaryHeap::from([(Reverse(steps[0].tail), 0, Prefix::default())]);
    let mut seen = FxHashSet::default();
    while let Some((Reverse(estimate), at, prefix)) = queue.pop() {
        if at == steps.len() - 1 {
            return Ok(Some(prefix.path));
        }
        if !seen.insert((at, prefix.served, prefix.without.clone())) {
            continue;
        }
        if seen.len().is_multiple_of(256) {
            check((seen.len() + queue.len()) * size_of::<Prefix>())?;
        }
        for next in steps[at].successors() {
            let slot = steps[next].slot;
            let estimate =
                estimate - steps[at].tail + legs[steps[at].slot as usize][slot as usize] + steps[next].tail;
            let mut longer = prefix.clone();
            if estimate < limit && (slot == ENDS || longer.extend(slot, visits.choices(), precedences)) {
                queue.push((Reverse(estimate), next, longer));
            }
        }
    }
    Ok(None)
}
